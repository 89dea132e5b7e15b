/* What the tests share. */
#ifndef TESTS_SUPPORT_SUPPORT_H
#define TESTS_SUPPORT_SUPPORT_H

#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/geometry/polyhedron.h"

#include <check.h>
#include <stdlib.h>

/* Paths in the source tree. */
#define DATA(name) SOURCE_DIR "/tests/data/" name
#define EXAMPLE(name) SOURCE_DIR "/examples/" name

#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        hw_error error = {0};                                                                      \
        ck_assert_msg((call) == HW_OK, "%s", error.message);                                       \
    } while (0)

#define ASSERT_CLOSE(actual, expected, relative)                                                   \
    ck_assert_double_eq_tol(actual, expected, (relative)*fabs((double)(expected)))

#define ASSERT_HAS(text, part)                                                                     \
    ck_assert_msg(strstr(text, part) != NULL, "'%s' is not in '%s'", part, text)

/* A looped test runs once for each row of a table, or for each seed; Check reports which failed. */
#define ADD_TABLE(tests, test, table) tcase_add_loop_test(tests, test, 0, (int)COUNT_OF(table))
#define ADD_SEEDS(tests, test, count) tcase_add_loop_test(tests, test, 0, seeds_to_run(count))

/* The count, unless the environment variable MOST_SEEDS is less. */
int seeds_to_run(int count);

/* Reports tests that cannot run on this machine, in place of adding them. */
void skip_tests(const char *which_and_why);

/* Each file of tests adds its own. */
void number_tests(TCase *tests);
void cgroup_tests(TCase *tests);
void machine_tests(TCase *tests);
void precision_tests(TCase *tests);
void table_tests(TCase *tests);
void point_format_tests(TCase *tests);
void measure_tests(TCase *tests);
void mesh_tests(TCase *tests);
void write_tests(TCase *tests);
void cdd_file_tests(TCase *tests);
void gzip_tests(TCase *tests);
void binding_tests(TCase *tests);
void cone_tests(TCase *tests);
void locale_tests(TCase *tests);
void invariance_tests(TCase *tests);
void kernel_tests(TCase *tests);
void loose_bound_tests(TCase *tests);
void presolve_tests(TCase *tests);
void factor_tests(TCase *tests);
void reoptimizer_tests(TCase *tests);
void vlp_tests(TCase *tests);
void image_tests(TCase *tests);
void format_tests(TCase *tests);
void dialect_tests(TCase *tests);
void metabolic_tests(TCase *tests);
void calculus_tests(TCase *tests);
void query_tests(TCase *tests);
void resume_tests(TCase *tests);
void integer_tests(TCase *tests);
void exact_tests(TCase *tests);
void certificate_tests(TCase *tests);
void verify_tests(TCase *tests);
void hull_tests(TCase *tests);
void large_hull_tests(TCase *tests);
void hull_eps_tests(TCase *tests);
void convert_tests(TCase *tests);
void rounded_tests(TCase *tests);
void hull_stop_tests(TCase *tests);
void hull_vertices_tests(TCase *tests);
void language_tests(TCase *tests);
void control_tests(TCase *tests);
void antimony_tests(TCase *tests);
void settings_tests(TCase *tests);
void sbml_tests(TCase *tests);
void simulate_tests(TCase *tests);
void callback_tests(TCase *tests);
void motion_tests(TCase *tests);
void real_models_tests(TCase *tests);
void facts_tests(TCase *tests);
void law_tests(TCase *tests);
void orbit_tests(TCase *tests);
void paper_tests(TCase *tests);
void patch_tests(TCase *tests);
void flow_tests(TCase *tests);
void census_tests(TCase *tests);
void trajectory_stop_tests(TCase *tests);
void picture_tests(TCase *tests);
void region_picture_tests(TCase *tests);
void drawing_tests(TCase *tests);
void saved_tests(TCase *tests);
void phase_tests(TCase *tests);
void enclosure_tests(TCase *tests);
void bound_tests(TCase *tests);
void attain_tests(TCase *tests);
void reactor_tests(TCase *tests);
void growth_tests(TCase *tests);
void design_tests(TCase *tests);

static inline uint64_t seeded(int seed)
{
    return scramble((uint64_t)seed);
}

/* From `low` to `high`, both included. */
static inline int random_between(uint64_t *random, int low, int high)
{
    return low + (int)(random_next(random) % (uint64_t)(high - low + 1));
}

double random_normal(uint64_t *random);
/* A random orthogonal n x n matrix. */
void random_rotation(uint64_t *random, size_t n, double *matrix);

/* Writes a temporary file, which the next call or the end of the test removes. */
const char *temporary_bytes(const void *bytes, size_t size);
const char *temporary_text(const char *text);

/* Options whose warnings are appended to last_warnings(). */
hw_options listening_options(void);
const char *last_warnings(void);

/* The index of the vertex within `tolerance` of a point, in each coordinate; -1 if there is none.
 */
int find_vertex(const hw_polyhedron *polyhedron, const double *point, double tolerance);

/* The Euclidean distance from a point to a polytope in up to three dimensions, by trying each
 * vertex, each pair and each triple of each facet. */
double distance_to_polytope(const hw_polyhedron *polytope, const double *point);

size_t edge_count(const hw_polyhedron *polyhedron);

/* The caller frees the text. */
char *polyhedron_text(const hw_polyhedron *polyhedron, hw_format format);

#endif
