/* A polyhedron in both of its descriptions. */
#ifndef LIB_GEOMETRY_POLYHEDRON_H
#define LIB_GEOMETRY_POLYHEDRON_H

#include "lib/base/lists.h"
#include "lib/base/texts.h"

enum { PART_COUNT = HW_PART_VOLUME + 1 };

struct hw_polyhedron {
    const char *command; /* that made it; a string literal */
    hw_outcome outcome;
    size_t ambient, dimension; /* the second is SIZE_MAX while it is not known */
    double error_bound, volume;
    size_t vertex_count, ray_count, line_count, facet_count, equation_count;
    double *generators;      /* vertices, then rays, then lines */
    double *facets;          /* rows (a, b) for a.y <= b */
    double *equations;       /* rows (a, b) for a.y = b */
    struct lists incidence;  /* for each facet, its vertices and rays */
    double *areas;           /* for each facet, its volume; or NULL */
    double *centroid_offset; /* from the mean of the vertices to the centroid; or NULL */
    size_t *indices;         /* for each vertex, the point that it is; or NULL */
    /* What results of linear programs have besides. Each array may be NULL. */
    uint64_t problem;  /* the fingerprint of the program, or 0 */
    double *direction; /* along which the error bound is measured */
    double *preimages, *multipliers;
    size_t preimage_size, multiplier_size;
    const char **preimage_variables; /* the names of the program's columns */
    bool has_fluxes;                 /* as its preimages: the program was a metabolic model */
    struct arena preimage_names;     /* holds those */
    /* A stopped run may keep the facets of its inner approximation, to go on from. They are the
     * first `confirmed` of `facets`, and the rows (a, b, depth) of `open`. The set reaches no
     * further than that depth beyond them; it is -1 where that is not known. */
    size_t confirmed;
    struct numbers open;
    bool is_exact;
    bool vertices_only;   /* its facets were not computed */
    bool is_integer_hull; /* of the outcomes of a program with integer columns */
    bool is_mere_claim;   /* a list of generators, or a result whose arrays do not fit together */
    struct texts exact[PART_COUNT];
    struct lists stated_edges; /* those of the file that it was read from */
    double *stated_measures;   /* likewise, the centroid and the surface area, with NaN for none */
    struct indices stated_boundary; /* likewise */
    const char **variables;         /* or NULL */
    struct arena names;             /* holds `variables` */
};

/* The empty set, or NULL. */
hw_polyhedron *polyhedron_create(size_t ambient);

/* A copy of a full-dimensional polytope that has `indices` and no names. */
hw_status polytope_copy(const hw_polyhedron *polytope, hw_polyhedron **copy);

/* Makes a full-dimensional polyhedron its product with a space of `count` dimensions. */
hw_status polyhedron_add_lines(hw_polyhedron *polyhedron, size_t count);

/* The name of an array that does not fit the others in a result that was read, or NULL. */
const char *polyhedron_inconsistent_key(const hw_polyhedron *polyhedron);

/* Refuses a mere claim. */
hw_status polyhedron_require_whole(const hw_polyhedron *polyhedron, hw_error *error);

/* Refuses all but a polytope of full dimension, as that which alone has `what`. */
hw_status polyhedron_require_solid(const hw_polyhedron *polyhedron, const char *what,
                                   hw_error *error);

/* Refuses that, and a result that has only its vertices. */
hw_status polyhedron_require_facets(const hw_polyhedron *polyhedron, hw_error *error);

/* Sets the outcome to match. */
void polyhedron_set_error_bound(hw_polyhedron *polyhedron, double bound);

/* Makes a result that is right to round-off, or the empty set, the partial result of a stop. */
void polyhedron_set_stopped(hw_polyhedron *polyhedron);

/* Whether it is bounded and not empty, and has its facets and their incidence. */
static inline bool polyhedron_is_polytope(const hw_polyhedron *polyhedron)
{
    return polyhedron->outcome != HW_INFEASIBLE && !polyhedron->is_mere_claim &&
           !polyhedron->ray_count && !polyhedron->line_count &&
           polyhedron->facet_count >= polyhedron->dimension &&
           polyhedron->incidence.count == polyhedron->facet_count;
}

static inline bool polyhedron_is_solid(const hw_polyhedron *polyhedron)
{
    return polyhedron_is_polytope(polyhedron) && polyhedron->dimension == polyhedron->ambient;
}

static inline size_t polyhedron_generator_count(const hw_polyhedron *polyhedron)
{
    return polyhedron->vertex_count + polyhedron->ray_count;
}

static inline double *polyhedron_generator(const hw_polyhedron *polyhedron, size_t index)
{
    return polyhedron->generators + index * polyhedron->ambient;
}

static inline double *polyhedron_facet(const hw_polyhedron *polyhedron, size_t index)
{
    return polyhedron->facets + index * (polyhedron->ambient + 1);
}

#endif
