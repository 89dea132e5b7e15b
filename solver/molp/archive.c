/* Stores the archive in parallel arrays that are indexed by label. The basis of a point is kept
 * so that a later weighted sum can start near its optimum, and its x for the option `preimages`. */
#include "solver/molp/archive.h"

#include "lib/base/dense.h"

#include <stdlib.h>

void archive_free(struct archive *archive)
{
    free(archive->vectors.at);
    free(archive->kinds.at);
    free(archive->bases);
    free(archive->preimages.at);
    free(archive->planes.at);
}

static hw_status make_room(struct archive *archive)
{
    const size_t count = archive->kinds.count + 1;
    TRY(RESERVE(archive->vectors.at, archive->vectors.capacity, count * archive->n));
    TRY(RESERVE(archive->bases, archive->basis_capacity, count * archive->basis_bytes));
    return RESERVE(archive->preimages.at, archive->preimages.capacity,
                   count * archive->preimage_size);
}

static hw_status enter(struct archive *archive, enum entry_kind kind)
{
    TRY(indices_push(&archive->kinds, kind));
    archive->vectors.count += archive->n;
    archive->preimages.count += archive->preimage_size;
    archive->point_count += kind < FOUND_RAY;
    return HW_OK;
}

hw_status archive_add_solution(struct archive *archive, bool ray, uint32_t *label)
{
    *label = (uint32_t)archive->kinds.count;
    TRY(make_room(archive));
    double *y = archive->vectors.at + archive->vectors.count;
    TRY(scalar_image(archive->scalar, ray, y));
    TRY(check_solution(archive->check, ray));
    if (ray && norm_max(y, archive->n) == 0)
        return scalar_failure(
            archive->scalar,
            "a weighted sum is unbounded in a direction that changes no objective");
    if (archive->basis_bytes)
        scalar_save_basis(archive->scalar, archive->bases + *label * archive->basis_bytes);
    if (archive->preimage_size)
        scalar_preimage(archive->scalar, ray, archive->preimages.at + archive->preimages.count);
    return enter(archive, ray ? FOUND_RAY : FOUND_POINT);
}

hw_status archive_add_given(struct archive *archive, enum entry_kind kind, const double *vector)
{
    TRY(make_room(archive));
    copy_vector(archive->vectors.at + archive->vectors.count, vector, archive->n);
    zero_vector(archive->preimages.at + archive->preimages.count, archive->preimage_size);
    return enter(archive, kind);
}

hw_status archive_add_plane(struct archive *archive, const double *weights, double value)
{
    TRY(numbers_append(&archive->planes, weights, archive->n));
    return numbers_append(&archive->planes, &value, 1);
}

const uint8_t *archive_basis(const struct archive *archive, uint32_t label)
{
    const bool kept = archive->basis_bytes && archive->kinds.at[label] == FOUND_POINT;
    return kept ? archive->bases + label * archive->basis_bytes : NULL;
}
