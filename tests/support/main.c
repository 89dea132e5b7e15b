/* CK_RUN_SUITE=hull runs one suite. */
#include "tests/support/support.h"

enum { SECONDS_FOR_A_TEST = 60 };
/* The exit status that Automake takes for a test that was skipped. */
enum { EXIT_SKIPPED = 77 };

static bool suite_is_chosen, any_skipped;

void skip_tests(const char *which_and_why)
{
    if (!suite_is_chosen)
        return;
    printf("SKIP: %s\n", which_and_why);
    fflush(stdout);
    any_skipped = true;
}

int main(void)
{
    static const struct {
        const char *name;
        void (*add)(TCase *tests);
    } suites[] = {{"number", number_tests},
                  {"precision", precision_tests},
                  {"cgroup", cgroup_tests},
                  {"machine", machine_tests},
                  {"table", table_tests},
                  {"points", point_format_tests},
                  {"measure", measure_tests},
                  {"mesh", mesh_tests},
                  {"write", write_tests},
                  {"cdd_file", cdd_file_tests},
                  {"gzip", gzip_tests},
                  {"binding", binding_tests},
                  {"locale", locale_tests},
                  {"invariance", invariance_tests},
                  {"loose_bounds", loose_bound_tests},
                  {"cone", cone_tests},
                  {"kernel", kernel_tests},
                  {"presolve", presolve_tests},
                  {"factor", factor_tests},
                  {"reoptimizer", reoptimizer_tests},
                  {"vlp", vlp_tests},
                  {"image", image_tests},
                  {"format", format_tests},
                  {"dialect", dialect_tests},
                  {"metabolic", metabolic_tests},
                  {"calculus", calculus_tests},
                  {"query", query_tests},
                  {"resume", resume_tests},
                  {"integer", integer_tests},
                  {"exact", exact_tests},
                  {"certificate", certificate_tests},
                  {"verify", verify_tests},
                  {"hull", hull_tests},
                  {"vertices", hull_vertices_tests},
                  {"large_hull", large_hull_tests},
                  {"hull_eps", hull_eps_tests},
                  {"convert", convert_tests},
                  {"rounded", rounded_tests},
                  {"hull_stop", hull_stop_tests},
                  {"language", language_tests},
                  {"control", control_tests},
                  {"antimony", antimony_tests},
                  {"settings", settings_tests},
                  {"sbml", sbml_tests},
                  {"simulate", simulate_tests},
                  {"callback", callback_tests},
                  {"motion", motion_tests},
                  {"real_models", real_models_tests},
                  {"facts", facts_tests},
                  {"laws", law_tests},
                  {"orbit", orbit_tests},
                  {"paper", paper_tests},
                  {"patch", patch_tests},
                  {"flow", flow_tests},
                  {"census", census_tests},
                  {"trajectory_stop", trajectory_stop_tests},
                  {"picture", picture_tests},
                  {"region_picture", region_picture_tests},
                  {"drawing", drawing_tests},
                  {"saved", saved_tests},
                  {"phases", phase_tests},
                  {"reactors", reactor_tests},
                  {"growth", growth_tests},
                  {"design", design_tests},
                  {"enclosure", enclosure_tests},
                  {"bound", bound_tests},
                  {"attain", attain_tests}};
    const char *chosen = getenv("CK_RUN_SUITE");
    SRunner *runner = srunner_create(NULL);
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        Suite *suite = suite_create(suites[i].name);
        TCase *tests = tcase_create(suites[i].name);
        tcase_set_timeout(tests, SECONDS_FOR_A_TEST);
        suite_is_chosen = !chosen || strcmp(chosen, suites[i].name) == 0;
        suites[i].add(tests);
        suite_add_tcase(suite, tests);
        srunner_add_suite(runner, suite);
    }
    srunner_run_all(runner, CK_ENV);
    const int run = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (run == 0)
        return any_skipped ? EXIT_SKIPPED : EXIT_FAILURE;
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
