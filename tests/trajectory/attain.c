#include "tests/trajectory/models.h"

#define VAN_DE_VUSSE "species A B C D|A -> B, 1|B -> C, 1|2 A -> D, 10|start A = 1|"

enum { MOST_STATE = 4, MOST_RECIPE = 64 };

static hw_region *region_of(const hw_model *model, const char *maximize, bool tanks, double eps)
{
    hw_options options = hw_default_options();
    hw_region *region;
    options.maximize = maximize;
    options.stirred_tanks = tanks;
    options.eps = eps;
    ASSERT_OK(hw_attain(model, &options, &region, &error));
    return region;
}

/* Of coordinate k over the vertices, times the sign. */
static double extreme(const hw_polyhedron *body, size_t k, double sign)
{
    double most = -INFINITY;
    for (size_t v = 0; v < body->vertex_count; v++)
        most = larger(most, sign * polyhedron_generator(body, v)[k]);
    return sign * most;
}

static double greatest(const hw_polyhedron *body, size_t k)
{
    return extreme(body, k, 1);
}

static const struct {
    const char *source;
    double volume;
    bool at_once;
} known[] = {
    {EXAMPLE("trott.model"), 2.0967368, false},
    {VAN_DE_VUSSE "project A B", 0.0532144, false},
    {DATA("models/series.model"), 1.0 / 3, true},
    {EXAMPLE("smilansky.model"), 9.3662, true},
    /* The path B = -A log A of two reactions with one rate constant, over its chord. */
    {"A -> B, 1|B -> 0, 1|start A = 1", 0.25, true},
    /* B grows at the rate 1 - B until A runs out at t = 1. Then it decays, down the edge A = 0. */
    {"A -> B; 1|B -> 0, 1|start A = 1", 0.36787944, true},
};

START_TEST(regions_have_their_known_volumes)
{
    hw_model *model = model_of(known[_i].source);
    hw_region *region = region_of(model, NULL, false, 0);
    ck_assert(region->converged);
    ck_assert_int_eq(region->rounds == 1, known[_i].at_once);
    ASSERT_CLOSE(region->body->volume, known[_i].volume, 1e-3);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

/* B is a thousand times smaller than A.  */
START_TEST(eps_is_a_distance_on_unequal_axes)
{
    const double eps = 1e-4;
    hw_model *model = model_of("species A B|A' = -A - 20*A^2|B' = 0.01*A - B|start A = 1");
    hw_region *fine = region_of(model, NULL, false, 0),
              *coarse = region_of(model, NULL, false, eps);
    double farthest = 0;
    for (size_t v = 0; v < fine->body->vertex_count; v++)
        farthest = larger(farthest,
                          distance_to_polytope(coarse->body, polyhedron_generator(fine->body, v)));
    ck_assert(coarse->converged);
    ck_assert_double_le(farthest, coarse->body->error_bound);
    ck_assert_double_le(coarse->body->error_bound, eps);
    ck_assert_uint_le(coarse->body->vertex_count, 8);
    ASSERT_CLOSE(greatest(coarse->body, 1), greatest(fine->body, 1), 1e-4);
    hw_region_free(fine);
    hw_region_free(coarse);
    hw_model_free(model);
}
END_TEST

/* A tank gives its reported point back only if that is a steady state. Each model here keeps all
 * that its rates depend on. */
static void replay_step(const hw_model *model, const hw_step *step, double states[][MOST_STATE],
                        double *x)
{
    double f[MOST_STATE];
    zero_vector(x, model->n);
    for (size_t i = 0; i < step->input_count; i++)
        add_multiple(x, step->weights[i],
                     step->action == HW_ACTION_START ? model->points.at + step->inputs[i] * model->n
                                                     : states[step->inputs[i]],
                     model->n);
    if (step->action == HW_ACTION_REACT)
        integrate(model, x, step->time, 20000);
    if (step->action != HW_ACTION_TANK)
        return;
    for (size_t k = 0; k < model->kept_count; k++)
        x[model->kept[k]] = step->point[k];
    field_of(model, x, f);
    for (size_t j = 0; j < model->n; j++)
        x[j] = states[step->inputs[0]][j] + step->time * f[j];
}

static const struct {
    const char *source, *maximize;
    bool tanks;
    double eps, value;
    const char *actions; /* start, react, mix or tank; NULL for any */
} optima[] = {
    {VAN_DE_VUSSE "project A B", "B", false, 0, 0.0976422, "str"},
    {VAN_DE_VUSSE "project A B C", "B", false, 3e-3, 0.0976422, "str"},
    {DATA("models/series.model"), "B", false, 0, 0.5, "sr"},
    {DATA("models/series.model"), "-(A - 0.6)^2 - (B - 0.1)^2 + 1", false, 0, 1, NULL},
    {DATA("models/autocatalytic.model"), "B", true, 0, 0.8496577, "str"},
    {"A -> B, 1|start A = 1|start A = 3", "A + 2*B", false, 0, 6, NULL},
};

START_TEST(a_recipe_leads_to_its_optimum)
{
    hw_model *model = model_of(optima[_i].source);
    hw_region *region = region_of(model, optima[_i].maximize, optima[_i].tanks, optima[_i].eps);
    double states[MOST_RECIPE][MOST_STATE];
    char actions[MOST_RECIPE + 1] = "";
    ASSERT_CLOSE(region->value, optima[_i].value, 2e-6);
    ck_assert(region->step_count > 0 && region->step_count <= MOST_RECIPE);
    for (size_t s = 0; s < region->step_count; s++) {
        const hw_step *step = hw_region_step(region, s);
        actions[s] = "srmt"[step->action];
        replay_step(model, step, states, states[s]);
        for (size_t k = 0; k < model->kept_count; k++)
            ck_assert_double_eq_tol(states[s][model->kept[k]], step->point[k], 1e-7);
    }
    if (optima[_i].actions)
        ck_assert_str_eq(actions, optima[_i].actions);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

static const struct {
    const char *source;
    double eps, time;
} closed[] = {
    {EXAMPLE("trott.model"), 1e-3, 0.03},
    {VAN_DE_VUSSE "project A B", 0, 4},
    {VAN_DE_VUSSE "project A B C", 1e-3, 4},
    {EXAMPLE("weakly-reversible.model"), 0, 0.1},
};

START_TEST(no_trajectory_from_the_boundary_leaves_by_more_than_the_tolerance)
{
    hw_model *model = model_of(closed[_i].source);
    hw_region *region = region_of(model, NULL, false, closed[_i].eps);
    const hw_polyhedron *body = region->body;
    const size_t n = body->ambient;
    uint64_t random = seeded(_i);
    double furthest = 0;
    ck_assert(region->converged);
    ck_assert_double_le(body->error_bound, closed[_i].eps ? closed[_i].eps : 3e-4);
    for (int start = 0; start < 200; start++) {
        const size_t facet = random_next(&random) % body->facet_count;
        double x[MOST_STATE] = {0}, total = 0;
        for (size_t i = 0; i < lists_size(&body->incidence, facet); i++) {
            const double weight = random_unit(&random);
            add_multiple(x, weight,
                         polyhedron_generator(body, lists_at(&body->incidence, facet)[i]), n);
            total += weight;
        }
        scale_vector(x, 1 / total, n);
        for (int leg = 1; leg <= 20; leg++) {
            integrate(model, x, closed[_i].time * leg / 210, 200);
            for (size_t f = 0; f < body->facet_count; f++)
                furthest = larger(furthest, dot(polyhedron_facet(body, f), x, n) -
                                                polyhedron_facet(body, f)[n]);
        }
    }
    ck_assert_double_le(furthest, body->error_bound);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

/* Regions that no single trajectory shows, with the greatest value of their last coordinate. */
static const struct {
    const char *source;
    double eps, value, accuracy;
} reaching[] = {
    /* A tank on a branch that begins past a fold, and then plug flow. */
    {DATA("reactors/cubic.model"), 0, 3.8963, 1e-4},
    {DATA("reactors/trambouze.model"), 0, 0.471574, 1e-4},
};

START_TEST(the_body_reaches_what_only_mixing_does)
{
    hw_model *model = model_of(reaching[_i].source);
    hw_region *region = region_of(model, NULL, false, reaching[_i].eps);
    ck_assert(region->converged);
    ASSERT_CLOSE(greatest(region->body, region->body->ambient - 1), reaching[_i].value,
                 reaching[_i].accuracy);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

/* Fed slowly, either reactant can steer all of the other into C or into waste. So the region is the
 * tetrahedron of A = 1, B = 1, C = 1/2 and the origin, however poor the selectivity of a mixture.
 */
static const char *const side_reactions[] = {
    "A + B -> C, 1|2 B -> 0, 1",
    "A + B -> C, 1|2 B -> 0, 10000",
    "A + B -> C; A*B^0.3|A + B -> 0; A^0.5*B^1.8",
    "A + B -> C; A*B^0.5|A + B -> 0; 30*A^0.5*B",
};

START_TEST(two_feeds_fill_their_stoichiometric_tetrahedron)
{
    char text[128];
    snprintf(text, sizeof text, "%s|start A = 1|start B = 1", side_reactions[_i]);
    hw_model *model = model_of(text);
    hw_region *region = region_of(model, NULL, false, 0);
    ck_assert(region->converged);
    ASSERT_CLOSE(region->body->volume, 1.0 / 12, 5e-4);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

/* Each uses up its first species in a finite time, and makes that much of the last. */
static const struct {
    const char *source;
    double product;
} used_up[] = {
    {"A -> B; 2|start A = 3", 3},           {"A -> 2 B; sqrt(A)|start A = 1", 2},
    {"A -> B; A^0.1|start A = 1", 1},       {"A + B -> C; B|start A = 1, B = 2", 1},
    {"A -> B; 1|B -> C; 3|start A = 1", 1}, {"species A B|B -> A; -1|start A = 1", 1},
};

START_TEST(a_reaction_stops_when_a_reactant_is_used_up)
{
    hw_model *model = model_of(used_up[_i].source);
    hw_region *region = region_of(model, NULL, false, 0);
    const hw_polyhedron *body = region->body;
    ck_assert(region->converged);
    for (size_t k = 0; k < body->ambient; k++)
        ck_assert_double_ge(extreme(body, k, -1), 0);
    ck_assert_double_le(extreme(body, 0, -1), 1e-4);
    ASSERT_CLOSE(greatest(body, body->ambient - 1), used_up[_i].product, 1e-4);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

START_TEST(what_is_used_up_as_fast_as_it_is_made_adds_no_dimension)
{
    hw_model *model = model_of("A -> B, 1|B -> C; 2|C -> 0, 1|start A = 1");
    hw_region *region = region_of(model, "B", false, 0);
    ck_assert_double_eq_tol(region->value, 0, 1e-9);
    ck_assert_int_eq(hw_polyhedron_dimension(region->body), 2);
    ASSERT_CLOSE(region->body->volume, 0.25, 1e-4);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

START_TEST(a_span_of_time_gets_a_warning_and_changes_nothing)
{
    hw_model *model = model_of("A -> B, 1|start A = 1|time 0 .. 0.1");
    const hw_options options = listening_options();
    hw_region *region;
    ASSERT_OK(hw_attain(model, &options, &region, &error));
    ASSERT_HAS(last_warnings(), "residence_time");
    ASSERT_CLOSE(greatest(region->body, 1), 1, 1e-4);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

/* At first order plug flow is fastest, so the region lies above the curve time = -log A. */
START_TEST(the_residence_time_is_a_ray_of_a_converged_region)
{
    hw_model *model = model_of("A -> 0, 1|start A = 1|project A residence_time");
    hw_region *region = region_of(model, NULL, false, 0);
    const hw_polyhedron *body = region->body;
    ck_assert(region->converged);
    ck_assert_uint_eq(body->ray_count, 1);
    ck_assert_double_eq(polyhedron_generator(body, body->vertex_count)[0], 0);
    ck_assert_double_lt(extreme(body, 0, -1), 1e-3);
    for (size_t v = 0; v < body->vertex_count; v++) {
        const double *vertex = polyhedron_generator(body, v);
        ck_assert_double_eq_tol(vertex[0], exp(-vertex[1]), 1e-4);
    }
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

START_TEST(isolated_tanks_count_only_when_asked_for)
{
    hw_model *model = model_of(DATA("models/autocatalytic.model"));
    hw_region *region = region_of(model, NULL, false, 0);
    ck_assert_uint_eq(region->body->vertex_count, 1);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

static const char *const unbounded[] = {"A -> 2 A, 1|start A = 1", "x' = 1|y' = -y|start y = 1",
                                        "x' = x^2|start x = 1",
                                        "x' = x/10 - y|y' = x + y/10|start x = 1"};

START_TEST(an_unbounded_region_says_so)
{
    hw_model *model = model_of(unbounded[_i]);
    hw_region *region = region_of(model, NULL, false, 0);
    ck_assert(!region->converged && isinf(region->body->error_bound));
    ASSERT_HAS(region->reason, "unbounded");
    ck_assert_uint_ge(region->body->vertex_count, 2);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

static bool refuse(void *context, const hw_progress *progress)
{
    return context && progress;
}

START_TEST(a_stopped_region_holds_what_was_reached)
{
    hw_model *model = model_of(EXAMPLE("van-de-vusse.model"));
    hw_options options = hw_default_options();
    hw_region *region;
    options.progress = refuse;
    ASSERT_OK(hw_attain(model, &options, &region, &error));
    ASSERT_HAS(region->reason, "stopped");
    /* It has at least the feed's trajectory, on which B rises to 0.0777. */
    ck_assert_double_gt(greatest(region->body, 1), 0.07);
    hw_region_free(region);
    hw_model_free(model);
}
END_TEST

static const struct {
    const char *source, *maximize, *message;
} refused[] = {
    {"x(t) = t|time 0 .. 1", NULL, "without dynamics"},
    {"A -> B, 1|start A = 1", "Q", "expression to maximise"},
    {"A -> B, 1|start A = 1", "log(-1 - A)", "not finite"},
};

START_TEST(a_senseless_question_is_refused)
{
    hw_model *model = model_of(refused[_i].source);
    hw_options options = hw_default_options();
    hw_region *region;
    hw_error error;
    options.maximize = refused[_i].maximize;
    ck_assert_int_eq(hw_attain(model, &options, &region, &error), HW_ERROR_INPUT);
    ASSERT_HAS(error.message, refused[_i].message);
    hw_model_free(model);
}
END_TEST

START_TEST(kept_coordinates_have_a_velocity_only_if_it_is_their_own)
{
    hw_model *own = model_of("A + B -> C, 2|start A = 1, B = 3|project A"),
             *other = model_of(VAN_DE_VUSSE "project B");
    double velocity;
    ASSERT_OK(hw_model_velocity(own, &(double){0.5}, &velocity, &error));
    ASSERT_CLOSE(velocity, -2 * 0.5 * 2.5, 1e-12);
    ck_assert_int_eq(hw_model_velocity(other, &(double){0.05}, &velocity, NULL),
                     HW_ERROR_UNSUPPORTED);
    hw_model_free(own);
    hw_model_free(other);
}
END_TEST

/* The unstable tanks of this network lie on the edge B = 0, and plug flow from below it runs away.
 */
START_TEST(a_tank_never_holds_less_than_nothing)
{
    hw_model *model = model_of("A + B -> 2 B, 1|B -> C, 0.3|start A = 1, B = 0.01");
    hw_region *stable = region_of(model, NULL, false, 1e-2),
              *all = region_of(model, NULL, true, 1e-2);
    ck_assert_int_eq(hw_polyhedron_dimension(all->body), 2);
    ASSERT_CLOSE(all->body->volume, stable->body->volume, 1e-2);
    hw_region_free(all);
    hw_region_free(stable);
    hw_model_free(model);
}
END_TEST

void attain_tests(TCase *tests)
{
    ADD_TABLE(tests, regions_have_their_known_volumes, known);
    tcase_add_test(tests, eps_is_a_distance_on_unequal_axes);
    ADD_TABLE(tests, a_recipe_leads_to_its_optimum, optima);
    ADD_TABLE(tests, no_trajectory_from_the_boundary_leaves_by_more_than_the_tolerance, closed);
    ADD_TABLE(tests, the_body_reaches_what_only_mixing_does, reaching);
    ADD_TABLE(tests, two_feeds_fill_their_stoichiometric_tetrahedron, side_reactions);
    ADD_TABLE(tests, a_reaction_stops_when_a_reactant_is_used_up, used_up);
    tcase_add_test(tests, what_is_used_up_as_fast_as_it_is_made_adds_no_dimension);
    tcase_add_test(tests, a_span_of_time_gets_a_warning_and_changes_nothing);
    tcase_add_test(tests, the_residence_time_is_a_ray_of_a_converged_region);
    tcase_add_test(tests, isolated_tanks_count_only_when_asked_for);
    tcase_add_test(tests, a_tank_never_holds_less_than_nothing);
    ADD_TABLE(tests, an_unbounded_region_says_so, unbounded);
    tcase_add_test(tests, a_stopped_region_holds_what_was_reached);
    ADD_TABLE(tests, a_senseless_question_is_refused, refused);
    tcase_add_test(tests, kept_coordinates_have_a_velocity_only_if_it_is_their_own);
}
