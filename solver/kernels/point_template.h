/* The vector loops over the points of a hull. kernels.h says what each computes, and template.h
 * includes this file. Each has a body that gets loops of its own for the plane and for space. */

#define KERNEL_BODY KERNEL_TARGET __attribute__((always_inline)) static inline

/* Coordinate k of a point in each lane. */
KERNEL_BODY KERNEL(reals) KERNEL(gather)(const double *const *points, size_t k)
{
#if KERNEL_BYTES == 64
    return (KERNEL(reals)){points[0][k], points[1][k], points[2][k], points[3][k],
                           points[4][k], points[5][k], points[6][k], points[7][k]};
#elif KERNEL_BYTES == 32
    return (KERNEL(reals)){points[0][k], points[1][k], points[2][k], points[3][k]};
#else
    return (KERNEL(reals)){points[0][k], points[1][k]};
#endif
}

/* A bit for each lane whose point is in the core. One that is not a number never is. */
KERNEL_BODY unsigned KERNEL(in_core)(const struct core *core, const double *const *points, size_t n,
                                     bool is_box)
{
    KERNEL(reals) u[MOST_SCREENED_AXES], square = {0};
    KERNEL(words) inside = ~(KERNEL(words)){0};
#pragma GCC unroll 3
    for (size_t k = 0; k < n; k++) {
        u[k] = KERNEL(gather)(points, k) - core->centre[k];
#pragma GCC unroll 2
        for (size_t j = 0; !is_box && j < k; j++)
            u[k] -= u[j] * core->shape[k][j];
        u[k] *= core->shape[k][k];
        square += u[k] * u[k];
        inside &= (KERNEL(words))(u[k] * u[k] < 1);
    }
    return KERNEL(true_lanes)(is_box ? inside : (KERNEL(words))(square < 1));
}

KERNEL_BODY size_t KERNEL(scan_core)(const struct core *given, const double *points, size_t count,
                                     uint32_t *outside, size_t n, bool is_box)
{
    const struct core core = *given;
    size_t found = 0, i = 0;
    for (; i + LANES <= count; i += LANES) {
        const double *lanes[LANES];
        unsigned inside = 0;
        __builtin_prefetch(points + (i + POINTS_AHEAD < count ? i + POINTS_AHEAD : i) * n);
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] = points + (i + lane) * n;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane += KERNEL_WIDTH)
            inside |= KERNEL(in_core)(&core, lanes + lane, n, is_box) << lane;
        if (inside == (1 << LANES) - 1)
            continue;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            outside[found] = (uint32_t)(i + lane);
            found += ~inside >> lane & 1;
        }
    }
    while (i < count)
        outside[found++] = (uint32_t)i++;
    return found;
}

KERNEL_TARGET static size_t KERNEL(outside_core)(const struct core *core, const double *points,
                                                 size_t count, uint32_t *outside)
{
    if (core->n == 2)
        return core->is_box ? KERNEL(scan_core)(core, points, count, outside, 2, true)
                            : KERNEL(scan_core)(core, points, count, outside, 2, false);
    if (core->n == 3)
        return core->is_box ? KERNEL(scan_core)(core, points, count, outside, 3, true)
                            : KERNEL(scan_core)(core, points, count, outside, 3, false);
    return KERNEL(scan_core)(core, points, count, outside, core->n, core->is_box);
}

KERNEL_BODY size_t KERNEL(scan_planes)(const struct core *core, const double *points,
                                       uint32_t *places, size_t count, size_t n)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i += KERNEL_WIDTH) {
        const double *lanes[KERNEL_WIDTH];
        KERNEL(reals) u[MOST_SCREENED_AXES];
        KERNEL(words) inside = ~(KERNEL(words)){0};
        for (size_t lane = 0; lane < KERNEL_WIDTH; lane++)
            lanes[lane] = points + places[i + lane < count ? i + lane : i] * n;
#pragma GCC unroll 3
        for (size_t k = 0; k < n; k++)
            u[k] = KERNEL(gather)(lanes, k) - core->centre[k];
#pragma GCC unroll 2
        for (size_t p = 0; p < core->plane_count; p++) {
            KERNEL(reals) level = {0};
#pragma GCC unroll 3
            for (size_t k = 0; k < n; k++)
                level = k ? level + u[k] * core->planes[p * n + k] : u[k] * core->planes[p * n];
            inside &= (KERNEL(words))(level < 1);
        }
        const unsigned bits = KERNEL(true_lanes)(inside);
        for (size_t lane = 0; lane < KERNEL_WIDTH && i + lane < count; lane++) {
            places[found] = places[i + lane];
            found += ~bits >> lane & 1;
        }
    }
    return found;
}

KERNEL_TARGET static size_t KERNEL(outside_planes)(const struct core *core, const double *points,
                                                   uint32_t *places, size_t count)
{
    return core->n == 2   ? KERNEL(scan_planes)(core, points, places, count, 2)
           : core->n == 3 ? KERNEL(scan_planes)(core, points, places, count, 3)
                          : KERNEL(scan_planes)(core, points, places, count, core->n);
}

KERNEL_BODY KERNEL(reals) KERNEL(size_of)(KERNEL(reals) values)
{
    return (KERNEL(reals))((KERNEL(words))values & INT64_MAX);
}

/* The round-off is that of cone_round_off(). A lane without a facet repeats the first of its block,
 * which has decided a point before it. */
KERNEL_BODY void KERNEL(lay_out)(const struct new_facets *facets, double *restrict blocks,
                                 size_t size)
{
    for (size_t first = 0; first < facets->count; first += LANES, blocks += (size + 2) * LANES)
        for (size_t lane = 0; lane < LANES; lane += KERNEL_WIDTH) {
            const double *records[KERNEL_WIDTH];
            KERNEL(reals) noise = {0}, height = {0};
#pragma GCC unroll 8
            for (size_t i = 0; i < KERNEL_WIDTH; i++) {
                const size_t c = first + ((lane + i) & -(size_t)(first + lane + i < facets->count));
                records[i] = facets->records + 2 * size * facets->slots[c];
            }
#pragma GCC unroll 5
            for (size_t k = 0; k < size; k++) {
                const KERNEL(reals) g = KERNEL(gather)(records, k);
                KERNEL(store)(blocks + k * LANES + lane, g);
                noise += KERNEL(size_of)(g) * facets->noise[k];
                height += g * facets->centre[k];
            }
            height = KERNEL(size_of)(height) * facets->thin_share;
            const KERNEL(reals) error = KERNEL(gather)(records, size) * (double)size,
                                round_off =
                                    KERNEL(pick)((KERNEL(words))(noise < height), noise, height);
            KERNEL(store)(blocks + size * LANES + lane, error - round_off);
            KERNEL(store)(blocks + (size + 1) * LANES + lane, -error - round_off);
        }
}

KERNEL_TARGET static void KERNEL(lay_out_facets)(const struct new_facets *facets, double *blocks)
{
    if (facets->size == 4)
        KERNEL(lay_out)(facets, blocks, 4);
    else
        KERNEL(lay_out)(facets, blocks, facets->size);
}

KERNEL_BODY uint32_t KERNEL(owner_of)(const double *blocks, size_t facets, const double *point,
                                      size_t size)
{
    for (size_t first = 0; first < facets; first += LANES, blocks += (size + 2) * LANES) {
        unsigned possibly = 0, surely = 0;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane += KERNEL_WIDTH) {
            KERNEL(reals) sum = KERNEL(load)(blocks + lane) * point[0];
#pragma GCC unroll 4
            for (size_t k = 1; k < size; k++)
                sum += KERNEL(load)(blocks + k * LANES + lane) * point[k];
            possibly |= KERNEL(true_lanes)(
                            (KERNEL(words))(sum < KERNEL(load)(blocks + size * LANES + lane)))
                        << lane;
            surely |= KERNEL(true_lanes)(
                          (KERNEL(words))(sum < KERNEL(load)(blocks + (size + 1) * LANES + lane)))
                      << lane;
        }
        if (__builtin_expect(possibly && !surely, 0))
            return (uint32_t)facets + OWNER_UNDECIDED;
        if (first + LANES >= facets)
            return (uint32_t)(first + (size_t)__builtin_ctz(surely | 1U << (facets - first)));
        if (surely)
            return (uint32_t)(first + (size_t)__builtin_ctz(surely));
    }
    return (uint32_t)facets + OWNER_NONE;
}

KERNEL_BODY void KERNEL(own)(const struct point_source *given, const double *blocks, size_t facets,
                             const uint32_t *points, size_t count, uint32_t *restrict owners,
                             double *point, size_t size)
{
    const struct point_source source = *given;
    for (size_t i = 0; i < count; i++) {
        source_prefetch(&source, points, i, count);
        source_load(&source, points[i], size, point);
        owners[i] = KERNEL(owner_of)(blocks, facets, point, size);
    }
}

KERNEL_TARGET static void KERNEL(find_owners)(const struct point_source *source,
                                              const double *blocks, size_t facets,
                                              const uint32_t *points, size_t count,
                                              uint32_t *owners, double *scratch)
{
    double point[6];
    if (source->size == 4)
        KERNEL(own)(source, blocks, facets, points, count, owners, point, 4);
    else if (source->size == 5)
        KERNEL(own)(source, blocks, facets, points, count, owners, point, 5);
    else if (source->size == 6)
        KERNEL(own)(source, blocks, facets, points, count, owners, point, 6);
    else
        KERNEL(own)(source, blocks, facets, points, count, owners, scratch, source->size);
}

#undef KERNEL_BODY
