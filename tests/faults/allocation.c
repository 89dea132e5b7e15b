/* Makes each allocation of the library fail in turn. The linker sends its calls here. */
#include "config.h"

#include "tests/support/support.h"

enum { MOST_BLOCKS = 1 << 16, MOST_TRIALS = 150 };

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

static void *blocks[MOST_BLOCKS];
static size_t block_count, calls, total_calls, failing = SIZE_MAX;

static void forget(const void *block)
{
    for (size_t i = block_count; block && i-- > 0;)
        if (blocks[i] == block) {
            blocks[i] = blocks[--block_count];
            return;
        }
}

static void *note(void *block)
{
    if (block_count == MOST_BLOCKS)
        abort();
    blocks[block_count] = block;
    block_count += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return calls++ == failing ? NULL : note(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return calls++ == failing ? NULL : note(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (calls++ == failing)
        return NULL;
    forget(block);
    return note(__real_realloc(block, size));
}

void __wrap_free(void *block)
{
    forget(block);
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static const struct job {
    const char *command, *path;
    double eps;
    size_t max_vertices;
    bool exact, integer;
    hw_algorithm algorithm;
    hw_format format;
    bool bound, triangulated, preimages;
    const char *maximize, *subject_to[2];
    const char *second; /* the other operand of a question */
} jobs[] = {
    {"hull", DATA("points/lattice-box.txt"), .format = HW_FORMAT_OFF, .triangulated = true},
    {"hull", DATA("files/tetrahedron.obj"), .format = HW_FORMAT_STL},
    {"hull", DATA("files/coloured.off"), .exact = true, .format = HW_FORMAT_OBJ},
    {"hull", DATA("files/tetrahedron.ply")},
    {"hull", DATA("files/tetrahedron.stl"), .exact = true},
    {"hull", DATA("saved/labelled.csv"), .exact = true},
    {"hull", DATA("points/cube-7d.txt")},
    {"hull", EXAMPLE("two-triangles-100.txt"), 0.1, .algorithm = HW_ALGORITHM_PRIMAL},
    {"hull", EXAMPLE("two-triangles-100.txt"), 0.1},
    {"hull", EXAMPLE("two-triangles-100.txt"), 0.01, .max_vertices = 12},
    {"hull", DATA("points/lattice-box.txt"), .max_vertices = 1},
    {"project", EXAMPLE("zonotope.vlp"), 1},
    {"solve", EXAMPLE("diet.vlp"), .format = HW_FORMAT_PLY},
    {"solve", EXAMPLE("diet.vlp"), .algorithm = HW_ALGORITHM_PRIMAL},
    {"solve", DATA("programs/with-a-line.vlp"), .exact = true},
    {"solve", DATA("programs/constants.mop")},
    {"solve", DATA("programs/numbered-cards.mps")},
    {"solve", DATA("programs/named-objective.mps")},
    {"solve", DATA("programs/negative-weight.lp")},
    {"project", EXAMPLE("zonotope.vlp"), .triangulated = true},
    {"project", EXAMPLE("cell.lp")},
    {"solve", EXAMPLE("depots.lp"), .integer = true},
    {"solve", DATA("programs/penalty.lp")},
    {"solve", EXAMPLE("cell.xml"), .preimages = true},
    {"solve", DATA("metabolic/fbc-1.xml")},
    {"solve", DATA("metabolic/kinetic-laws.xml")},
    {"solve", DATA("metabolic/cobra.json"), .format = HW_FORMAT_CSV, .preimages = true},
    {"project", DATA("saved/square.ine")},
    {"project", DATA("programs/turned-cone.ine")},
    {"project", DATA("saved/solved-1.json")},
    {"vertices", DATA("points/cube-7d.txt")},
    {"vertices", DATA("points/cube-7d.txt"), .exact = true},
    {"reduce", DATA("programs/late-linearity.ine"), .format = HW_FORMAT_INE},
    {"reduce", DATA("saved/solved-1.json")},
    {"reduce", EXAMPLE("two-triangles-100.txt"), .format = HW_FORMAT_CSV},
    {"locate", DATA("programs/late-linearity.ine"), .second = DATA("programs/from-lrs.ext")},
    {"locate", DATA("programs/shadow.ine"), .second = DATA("programs/hull-keyword.ext")},
    {"locate", DATA("programs/from-lrs.ext"), .exact = true,
     .second = DATA("programs/hull-keyword.ext")},
    {"contains", DATA("programs/late-linearity.ine"), .exact = true,
     .second = DATA("programs/shadow.ine")},
    {"contains", DATA("programs/late-linearity.ine"), .second = DATA("programs/shadow.ine")},
    {"contains", DATA("programs/from-lrs.ext"), .second = DATA("programs/late-linearity.ine")},
    {"contains", DATA("programs/shadow.ine"), .second = DATA("programs/from-lrs.ext")},
    {"trajectory", EXAMPLE("van-de-vusse.model"), 1e-2},
    {"trajectory", EXAMPLE("trott.model"), 1e-2},
    {"trajectory", DATA("real-models/fading-catalyst.model"), 1e-2},
    {"trajectory", DATA("real-models/forced-cycle.model"), 1e-1},
    {"trajectory", DATA("dosing.model"), 1e-1},
    {"simulate", DATA("real-models/deep-trough.model")},
    {"model", DATA("uptake.ant")},
    {"attain", DATA("models/series.model"), 0.1},
    {"attain", DATA("reactors/van-de-vusse-plane.model"), 0.1, .bound = true},
    {"attain", DATA("reactors/inhibited.model"), 0.1, .bound = true,
     .maximize = "-c^2 - residence_time", .subject_to = {"c <= 4.5"}},
    {"attain", DATA("models/series.model"), 0.1, .format = HW_FORMAT_SVG},
    {"attain", DATA("models/cleavage.model"), 0.1, .format = HW_FORMAT_HTML},
    {"reread", EXAMPLE("trott.model"), 1e-1},
    {"reread", DATA("models/series.model"), 0.1, .bound = true, .maximize = "B"},
    {"model", EXAMPLE("temperature.model")},
    {"model", EXAMPLE("weakly-reversible.model")},
#ifdef LIBSBML_FILE
    {"model", DATA("sbml/two-tanks.xml")},
    {"simulate", DATA("sbml/dosing.xml")},
#endif
};

static bool is(const struct job *job, const char *command)
{
    return strcmp(job->command, command) == 0;
}

static hw_status write_boundary(const hw_polyhedron *solid, FILE *stream, hw_error *error)
{
    double area;
    size_t count;
    hw_status status = hw_polyhedron_measure(solid, NULL, NULL, &area, NULL, error);
    if (status == HW_OK)
        status = hw_polyhedron_triangulate(solid, NULL, &count, NULL, NULL, NULL, error);
    if (status == HW_OK)
        fprintf(stream, "%zu simplices of the area %.17g\n", count, area);
    return status;
}

static hw_status run_polyhedral(const struct job *job, const hw_options *options, FILE *stream,
                                hw_error *error)
{
    hw_table *table = NULL;
    hw_program *program = NULL;
    hw_polyhedron *result = NULL;
    hw_status status = is(job, "hull") || is(job, "vertices")
                           ? hw_table_read(job->path, options, &table, error)
                           : hw_program_read(job->path, options, &program, error);
    if (status == HW_OK)
        status = table
                     ? hw_hull_of_table(table, options, &result, error)
                     : (is(job, "solve") ? hw_solve : hw_project)(program, options, &result, error);
    if (status == HW_OK)
        status = hw_polyhedron_write(result, job->format, stream, error);
    if (status == HW_OK && job->triangulated)
        status = write_boundary(result, stream, error);
    hw_polyhedron_free(result);
    hw_program_free(program);
    hw_table_free(table);
    return status;
}

static hw_status run_question(const struct job *job, const hw_options *options, FILE *stream,
                              hw_error *error)
{
    hw_representation *set = NULL, *inner = NULL;
    hw_table *points = NULL;
    hw_location *location = NULL;
    hw_reduction *reduction = NULL;
    bool answer = false;
    hw_status status = hw_representation_read(job->path, options, &set, error);
    if (status == HW_OK && job->second)
        status = is(job, "locate") ? hw_table_read(job->second, options, &points, error)
                                   : hw_representation_read(job->second, options, &inner, error);
    if (status == HW_OK)
        status = points  ? hw_locate(set, points, options, &location, error)
                 : inner ? hw_contains(set, inner, options, &answer, error)
                         : hw_reduce(set, options, &reduction, error);
    if (status == HW_OK && !inner)
        status = location ? hw_location_write(location, job->format, stream, error)
                          : hw_reduction_write(reduction, job->format, stream, error);
    fputs(answer ? "yes" : "no", stream);
    hw_reduction_free(reduction);
    hw_location_free(location);
    hw_table_free(points);
    hw_representation_free(inner);
    hw_representation_free(set);
    return status;
}

/* Replaces whichever result there is by what its JSON gives, and draws that. */
static hw_status reread(hw_convex_trajectory **body, hw_region **region, hw_error *error)
{
    const bool is_region = *region != NULL;
    char *text;
    size_t size;
    hw_drawing *drawing = NULL;
    FILE *stream = open_memstream(&text, &size);
    hw_status status = is_region ? hw_region_write(*region, HW_FORMAT_JSON, stream, error)
                                 : hw_convex_trajectory_write(*body, HW_FORMAT_JSON, stream, error);
    fclose(stream);
    hw_region_free(*region);
    hw_convex_trajectory_free(*body);
    *region = NULL;
    *body = NULL;
    if (status == HW_OK)
        status = is_region ? hw_region_read_memory(text, size, NULL, region, error)
                           : hw_convex_trajectory_read_memory(text, size, NULL, body, error);
    if (status == HW_OK)
        status = hw_picture_draw(&(hw_picture){.trajectory = *body, .region = *region}, 0, NULL,
                                 &drawing, error);
    hw_drawing_free(drawing);
    free(text);
    return status;
}

static hw_status run_model(const struct job *job, const hw_options *options, FILE *stream,
                           hw_error *error)
{
    hw_model *model = NULL;
    hw_convex_trajectory *body = NULL;
    hw_region *region = NULL;
    hw_model_facts *facts = NULL;
    hw_model_contents *contents = NULL;
    hw_status status = hw_model_read(job->path, options, &model, error);
    if (status == HW_OK)
        status = is(job, "model")    ? hw_model_describe(model, &facts, error)
                 : options->maximize ? hw_attain(model, options, &region, error)
                                     : hw_trajectory(model, options, &body, error);
    if (status == HW_OK && is(job, "reread"))
        status = reread(&body, &region, error);
    if (status == HW_OK && facts)
        status = hw_model_list_contents(model, &contents, error);
    hw_model_contents_free(contents);
    if (status == HW_OK && (job->format == HW_FORMAT_SVG || job->format == HW_FORMAT_HTML))
        status = hw_picture_write(&(hw_picture){.region = region}, job->format, stream, error);
    else if (status == HW_OK)
        status = facts    ? hw_model_facts_write(facts, job->format, stream, error)
                 : region ? hw_region_write(region, job->format, stream, error)
                          : hw_convex_trajectory_write(body, job->format, stream, error);
    hw_model_facts_free(facts);
    hw_region_free(region);
    hw_convex_trajectory_free(body);
    hw_model_free(model);
    return status;
}

static hw_status run_simulation(const struct job *job, const hw_options *options, FILE *stream,
                                hw_error *error)
{
    hw_model *model = NULL;
    hw_time_course *course = NULL;
    hw_status status = hw_model_read(job->path, options, &model, error);
    if (status == HW_OK)
        status = hw_model_set_time(model, 0, 2, error);
    if (status == HW_OK)
        status = hw_simulate(model, 10, options, &course, error);
    if (status == HW_OK)
        status = hw_time_course_write(course, job->format, stream, error);
    hw_time_course_free(course);
    hw_model_free(model);
    return status;
}

/* Returns what the job wrote, or NULL if it ran out of memory and said so. */
static char *run(const struct job *job, size_t failure)
{
    hw_options options = hw_default_options();
    hw_error error;
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    options.threads = 1;
    options.eps = job->eps;
    options.max_vertices = job->max_vertices;
    options.exact = job->exact;
    options.integer = job->integer;
    options.preimages = job->preimages;
    options.vertices_only = is(job, "vertices");
    options.bound = options.stirred_tanks = job->bound;
    options.algorithm = job->algorithm;
    options.maximize = job->maximize ? job->maximize : is(job, "attain") ? "B" : NULL;
    options.subject_to = *job->subject_to ? job->subject_to : NULL;
    calls = block_count = 0;
    failing = failure;
    const hw_status status = (is(job, "simulate")                ? run_simulation
                              : job->second || is(job, "reduce") ? run_question
                              : is(job, "model") || strstr(job->path, ".model")
                                  ? run_model
                                  : run_polyhedral)(job, &options, stream, &error);
    const size_t leaked = block_count;
    failing = SIZE_MAX;
    fclose(stream);
    if (failure == SIZE_MAX)
        total_calls = calls;
    ck_assert_msg(leaked == 0, "%zu blocks leak when call %zu fails", leaked, failure);
    ck_assert_msg(status == HW_OK || (status == HW_ERROR_MEMORY && strstr(error.message, "memory")),
                  "when call %zu fails: %s", failure, error.message);
    if (status == HW_OK)
        return text;
    free(text);
    return NULL;
}

/* The variable ALL_FAULTS asks for every call, in place of a sample. */
START_TEST(a_failed_allocation_is_reported_and_leaks_nothing)
{
    char *whole = run(&jobs[_i], SIZE_MAX);
    const size_t total = total_calls, stride = getenv("ALL_FAULTS") ? 1 : 1 + total / MOST_TRIALS;
    size_t reported = 0;
    for (size_t failure = 0; failure < total; failure += stride) {
        char *text = run(&jobs[_i], failure);
        ck_assert_msg(!text || strcmp(text, whole) == 0, "call %zu changes the result", failure);
        reported += !text;
        free(text);
    }
    ck_assert_uint_gt(reported, total / stride / 2);
    free(whole);
}
END_TEST

int main(void)
{
    Suite *suite = suite_create("allocation");
    TCase *tests = tcase_create("allocation");
    tcase_set_timeout(tests, 600);
    ADD_TABLE(tests, a_failed_allocation_is_reported_and_leaks_nothing, jobs);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
