/* The archive: all the points, rays and supporting half-spaces of the image that the scalar
 * problems have found so far, in the user's units. Every stage reads it and adds to it. */
#ifndef SOLVER_MOLP_ARCHIVE_H
#define SOLVER_MOLP_ARCHIVE_H

#include "solver/lp/feasibility.h"

enum entry_kind {
    FOUND_POINT, /* with its basis and its x, where those are kept */
    GIVEN_POINT, /* from a checkpoint, or computed from facets */
    FOUND_RAY,
    GIVEN_RAY, /* from the ordering cone or a checkpoint; its x is zero */
};

/* Points and rays are known by their place in it, which is their label. */
struct archive {
    struct scalar *scalar;
    struct feasibility_check *check; /* of each solution that is added */
    size_t n;                        /* the number of objectives */
    struct numbers vectors;
    struct indices kinds;
    size_t point_count;
    size_t basis_bytes, preimage_size; /* 0 for what is not kept */
    uint8_t *bases;
    size_t basis_capacity;
    struct numbers preimages;
    struct numbers planes; /* rows (w, value) with w.y >= value on the image */
};

void archive_free(struct archive *archive);

/* Adds the image of the current solution of the scalar problem, or its ray. */
hw_status archive_add_solution(struct archive *archive, bool ray, uint32_t *label);
hw_status archive_add_given(struct archive *archive, enum entry_kind kind, const double *vector);
hw_status archive_add_plane(struct archive *archive, const double *weights, double value);

/* The basis of a point, or NULL. */
const uint8_t *archive_basis(const struct archive *archive, uint32_t label);

static inline const double *archive_vector(const struct archive *archive, size_t label)
{
    return archive->vectors.at + label * archive->n;
}

static inline bool archive_is_ray(const struct archive *archive, size_t label)
{
    return archive->kinds.at[label] >= FOUND_RAY;
}

static inline size_t archive_plane_count(const struct archive *archive)
{
    return archive->planes.count / (archive->n + 1);
}

static inline const double *archive_plane(const struct archive *archive, size_t index)
{
    return archive->planes.at + index * (archive->n + 1);
}

#endif
