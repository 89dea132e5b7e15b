#include "tests/solver/programs.h"

static void set_random_cone(uint64_t *random, size_t q, hw_program *program)
{
    double vectors[9 * MOST_COLUMNS];
    const size_t count = (size_t)random_between(random, 1, (int)q + 3);
    const int least = random_between(random, 0, 3) ? 1 : -2;
    for (size_t i = 0; i < count * q; i++)
        vectors[i] = random_between(random, i % q ? -2 : least, 2);
    ASSERT_OK(hw_program_set_cone(program, count, vectors, random_between(random, 0, 1), &error));
}

hw_program *random_program(int seed, bool wild, int spread, double *units)
{
    uint64_t random = seeded(seed), scaling = seeded(-seed);
    const int q = 2 + seed % 5, size = seed % 3 ? 2 : 9;
    const size_t n = (size_t)random_between(&random, q > 3 ? q - 1 : 2, q > 4 ? 6 : 7);
    double column_units[MOST_COLUMNS], row[MOST_COLUMNS];
    hw_program *program;
    ASSERT_OK(hw_program_create(n, seed % 2 ? HW_MAXIMIZE : HW_MINIMIZE, &program, &error));
    for (size_t j = 0; j < n; j++) {
        const double lower = random_between(&random, -1, 0),
                     upper = lower + random_between(&random, j > 0, 3);
        column_units[j] = pow(10, random_between(&scaling, -spread, spread));
        const int open = wild ? random_between(&random, 0, 3 + seed % 7) : 3;
        ASSERT_OK(hw_program_set_bounds(program, j, open == 0 ? -INFINITY : lower * column_units[j],
                                        open < 3 ? INFINITY : upper * column_units[j], &error));
    }
    for (int i = -random_between(&random, 0, wild ? 7 : 4); i < q; i++) {
        const double unit =
            i >= 0 && !units ? 1 : pow(10, random_between(&scaling, -spread, spread));
        for (size_t j = 0; j < n; j++)
            row[j] = random_between(&random, -size, size) * unit / column_units[j];
        const double side = random_between(&random, -1, 2) * unit;
        const int type = random_between(&random, 0, 5);
        if (i < 0)
            ASSERT_OK(hw_program_add_row(program, n, NULL, row,
                                         type > 1 ? -INFINITY : side - 2 * type * unit, side,
                                         &error));
        else
            ASSERT_OK(hw_program_add_objective(program, n, NULL, row, &error));
        if (i >= 0 && units)
            units[i] = unit;
    }
    if (wild && seed % 4)
        set_random_cone(&random, (size_t)q, program);
    return program;
}

hw_polyhedron *image_of(const hw_program *program, enum image_kind kind, bool primal, double eps,
                        const enum regime *regime)
{
    hw_polyhedron *image;
    hw_options options = hw_default_options();
    options.algorithm = primal ? HW_ALGORITHM_PRIMAL : HW_ALGORITHM_DUAL;
    options.eps = eps;
    ASSERT_OK(image_compute(program, kind, &options, regime, &image, &error));
    return image;
}

hw_program *round_program(int seed, int rows, bool open)
{
    uint64_t random = seeded(seed);
    hw_program *program;
    ASSERT_OK(hw_program_create(3, seed / 2 % 2 ? HW_MAXIMIZE : HW_MINIMIZE, &program, &error));
    for (int i = 0; i < rows; i++) {
        double row[] = {random_normal(&random), random_normal(&random), random_normal(&random)};
        normalize(row, 3);
        if (open && row[0] + row[1] + row[2] > -0.3)
            continue;
        ASSERT_OK(hw_program_add_row(program, 3, NULL, row, -INFINITY, 1, &error));
    }
    for (size_t k = 0; k < 3; k++)
        ASSERT_OK(hw_program_add_objective(
            program, 1, &k, &(double){seed < 4 ? 1 : pow(5, (double)k - 1)}, &error));
    return program;
}
