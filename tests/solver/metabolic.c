/* Metabolic models in each of their formats, and the names by which a program is changed. The toy
 * cell is also examples/cell.lp, which is the reference for its envelope. */
#include "tests/solver/programs.h"

#include <string.h>

static const char *const cells[] = {EXAMPLE("cell.xml"), DATA("metabolic/fbc-1.xml"),
                                    DATA("metabolic/kinetic-laws.xml"),
                                    DATA("metabolic/cobra.json")};

static hw_program *read_file(const char *path)
{
    hw_program *program;
    const hw_options options = listening_options();
    ASSERT_OK(hw_program_read(path, &options, &program, &error));
    ck_assert_str_eq(last_warnings(), "");
    return program;
}

/* The text has no name, so its content must tell the format. */
static hw_status read_text(const char *text, hw_program **program, hw_error *error)
{
    const hw_options options = listening_options();
    return hw_program_read_memory(text, strlen(text), NULL, &options, program, error);
}

/* Frees the program. */
static hw_polyhedron *envelope(hw_program *program, const char *first, const char *second)
{
    hw_polyhedron *image;
    hw_options options = hw_default_options();
    options.preimages = true;
    ASSERT_OK(hw_program_select(program, 2, (const char *const[]){first, second}, &error));
    ASSERT_OK(hw_project(program, &options, &image, &error));
    hw_program_free(program);
    return image;
}

/* Frees both. */
static void assert_same_vertices(hw_polyhedron *image, hw_polyhedron *reference)
{
    ck_assert_uint_gt(reference->vertex_count, 2);
    ck_assert_uint_eq(image->vertex_count, reference->vertex_count);
    for (size_t v = 0; v < reference->vertex_count; v++)
        ck_assert_int_ge(find_vertex(image, polyhedron_generator(reference, v), 1e-9), 0);
    hw_polyhedron_free(image);
    hw_polyhedron_free(reference);
}

/* Frees the program. */
static void assert_optimum(hw_program *program, const char *optimum)
{
    hw_polyhedron *image;
    hw_options options = hw_default_options();
    options.exact = true;
    ASSERT_OK(hw_solve(program, &options, &image, &error));
    ck_assert_uint_eq(image->ambient, 1);
    ck_assert_uint_eq(image->line_count, 0);
    ck_assert_str_eq(hw_polyhedron_exact(image, HW_PART_VERTICES, 0), optimum);
    hw_polyhedron_free(image);
    hw_program_free(program);
}

START_TEST(each_format_gives_the_envelope_of_the_cell)
{
    assert_same_vertices(envelope(read_file(cells[_i]), "BIOMASS_toy", "R_EX_ac_e"),
                         envelope(read_file(EXAMPLE("cell.lp")), "growth", "acetate"));
    assert_optimum(read_file(cells[_i]), "5");
}
END_TEST

START_TEST(new_bounds_change_the_medium)
{
    hw_program *model = read_file(cells[_i]), *reference = read_file(EXAMPLE("cell.lp"));
    ASSERT_OK(hw_program_set_named_bounds(model, "EX_o2_e", -2, 0, &error));
    ASSERT_OK(hw_program_set_named_bounds(model, "ATPM", 5, INFINITY, &error));
    ASSERT_OK(hw_program_set_named_bounds(reference, "oxygen", 0, 2, &error));
    ASSERT_OK(hw_program_set_named_bounds(reference, "energy", 5, 1e30, &error));
    hw_polyhedron *image = envelope(model, "BIOMASS_toy", "EX_ac_e");
    ck_assert_int_ge(find_vertex(image, (const double[]){19.0 / 6, 35.0 / 6}, 1e-9), 0);
    assert_same_vertices(image, envelope(reference, "growth", "acetate"));
}
END_TEST

START_TEST(a_preimage_has_the_names_of_the_reactions)
{
    hw_polyhedron *image = envelope(read_file(EXAMPLE("cell.xml")), "BIOMASS_toy", "EX_ac_e"),
                  *copy;
    char *json = polyhedron_text(image, HW_FORMAT_JSON);
    ASSERT_OK(hw_polyhedron_read_memory(json, strlen(json), "a.json", &copy, &error));
    const char *const *names;
    ck_assert_uint_eq(hw_polyhedron_preimage_variables(copy, &names), 7);
    ck_assert_str_eq(names[1], "R_EX_o2_e");
    const int best = find_vertex(copy, (const double[]){5, 2}, 1e-9);
    ck_assert_int_ge(best, 0);
    ck_assert_double_eq_tol(hw_polyhedron_preimages(copy)[7 * best + 1], -6, 1e-9);
    free(json);
    hw_polyhedron_free(copy);
    hw_polyhedron_free(image);
}
END_TEST

/* `in` makes A, and `out` takes it away. */
#define SBML(level, body) "<sbml level='" level "'><model>" body "</model></sbml>"
#define LIST(kind, body) "<listOf" kind ">" body "</listOf" kind ">"
#define SPECIES LIST("Species", "<species id='A'/><species id='A_b'/>")
#define TERM(species, size) "<speciesReference species='" species "' stoichiometry='" size "'/>"
#define LAW(lower, upper, cost)                                                                    \
    "<kineticLaw>" LIST("Parameters", "<parameter id='LOWER_BOUND' value='" lower "'/>"            \
                                      "<parameter id='UPPER_BOUND' value='" upper "'/>"            \
                                      "<parameter id='OBJECTIVE_COEFFICIENT' value='" cost         \
                                      "'/>") "</kineticLaw>"
#define REACTIONS(attributes, in, out)                                                             \
    LIST("Reactions",                                                                              \
         "<reaction id='in' " attributes ">" in                                                    \
         "</reaction><reaction id='out'>" LIST("Reactants", TERM("A", "1")) out "</reaction>")
#define MAKES(size) LIST("Products", TERM("A", size))
#define OLD(in) SBML("2", SPECIES REACTIONS("", in, LAW("-INF", "INF", "1")))
#define GOAL(id, type, size)                                                                       \
    "<objective id='" id "' type='" type "'>" LIST(                                                \
        "FluxObjectives", "<fluxObjective reaction='out' coefficient='" size "'/>") "</objective>"
#define GOALS(active, body)                                                                        \
    "<listOfObjectives activeObjective='" active "'>" body "</listOfObjectives>"
#define MOST GOALS("a", GOAL("a", "maximize", "1"))
#define BOUND(operation, value)                                                                    \
    "<fluxBound reaction='in' operation='" operation "' value='" value "'/>"
#define FBC_1(attributes, bounds, goals)                                                           \
    SBML("3", goals LIST("FluxBounds", bounds) REACTIONS(attributes, MAKES("1"), "") SPECIES)
#define FBC_2(value, more)                                                                         \
    SBML("3", SPECIES LIST("Parameters", "<parameter id='p' value='" value "'/>")                  \
                  REACTIONS("upperFluxBound='p'", MAKES("1") LAW("0", "1", "1"), "") MOST more)
#define APPLY(operation, operands) "<apply><" operation "/>" operands "</apply>"
#define SETS(id, formula)                                                                          \
    "<assignmentRule variable='" id "'><math>" formula "</math></assignmentRule>"
#define RULES(rules) FBC_2("7", LIST("Rules", rules))
#define COBRA(reaction)                                                                            \
    "{\"reactions\": [{\"id\": \"in\", " reaction "}, {\"id\": \"A\", \"metabolites\": {\"A\": "   \
    "-1}, \"lower_bound\": \"-inf\", \"upper_bound\": 1e30, \"objective_coefficient\": 1}],"       \
    "\"metabolites\": [{\"id\": \"A\"}]}"
#define UP_TO_3 "\"lower_bound\": 0, \"upper_bound\": 3"

static const struct {
    const char *text, *optimum, *warning;
} meanings[] = {
    {OLD(MAKES("0.1") LAW("0", "3", "0")), "3/10", NULL},
    {OLD(MAKES("1.00000000000000000001") LAW("0", "1", "0")),
     "100000000000000000001/100000000000000000000", NULL},
    {OLD(LIST("Reactants", TERM("A", "1")) MAKES("3") LAW("0", "3", "0")), "6", NULL},
    {OLD(LIST("Reactants", TERM("A_b", "1")) MAKES("1") LAW("0", "3", "0")), "3", "end in _b"},
    {OLD(LIST("Products", "<specieReference specie='A' stoichiometry='2' denominator='7'/>")
             LAW("0", "3", "0")),
     "6/7", NULL},
    {OLD("<notes><reaction id='in'/></notes>" MAKES("1") LAW("0", "3", "2")), "9", NULL},
    {FBC_1("", BOUND("lessEqual", "4") BOUND("less", "2") BOUND("lessEqual", "3"), MOST), "2",
     "'in' lacks a bound (2 in all)"},
    {FBC_1("", BOUND("equal", "-4"),
           GOALS("b", GOAL("a", "maximize", "1") GOAL("b", "minimize", "2"))),
     "-8", "'out' lacks a bound (1 in all)"},
    {FBC_1("reversible='false'", "", GOALS("a", GOAL("a", "minimize", "1"))), "0", "lacks a bound"},
    {RULES(SETS("p", APPLY("divide", "<ci> q </ci><cn>3</cn>")) SETS(
         "q",
         APPLY("minus", "<cn type='e-notation'>2<sep/>1</cn>" APPLY("minus", "<cn>0.5</cn>")))),
     "41/6", "lacks a bound"},
    {RULES(SETS("p", APPLY("plus", "<cn>1</cn><cn>2</cn>" APPLY("times", "<cn>3</cn><cn>4</cn>")))),
     "15", "lacks a bound"},
    {RULES(SETS("p", "") SETS("unused", "<pi/>")), "7", "lacks a bound"},
    {OLD(LIST("Products",
              "<speciesReference species='A'><stoichiometryMath><math><cn "
              "type='rational'>2<sep/>7</cn></math></stoichiometryMath></speciesReference>")
             LAW("0", "3", "0")),
     "6/7", NULL},
    {FBC_2("7", ""), "7", "'out' lacks a bound"},
    {COBRA("\"metabolites\": {\"A\": 0.1}, " UP_TO_3), "3/10", NULL},
};

START_TEST(a_model_has_the_optimum_that_it_states)
{
    hw_program *program;
    ASSERT_OK(read_text(meanings[_i].text, &program, &error));
    if (meanings[_i].warning)
        ASSERT_HAS(last_warnings(), meanings[_i].warning);
    else
        ck_assert_str_eq(last_warnings(), "");
    assert_optimum(program, meanings[_i].optimum);
}
END_TEST

static const char *const faults[][2] = {
    {OLD(MAKES("1,5") LAW("0", "3", "0")), "'1,5' is not a finite number"},
    {OLD(MAKES("1") LAW("NaN", "3", "0")), "lower bound of the reaction 'in' must be a number"},
    {OLD(MAKES("1") LAW("INF", "INF", "0")), "infinite on the wrong side"},
    {OLD(LIST("Products", TERM("B", "1"))), "no species 'B'"},
    {OLD(TERM("A", "1")), "<speciesReference> cannot stand here"},
    {OLD(LIST("Products", "<speciesRef species='A'/>")), "<speciesRef> cannot stand here"},
    {SBML("2", SPECIES SPECIES), "has the id 'A' already"},
    {SBML("2", SPECIES), "no reactions"},
    {SBML("2", SPECIES REACTIONS("", MAKES("1"), "")), "has no flux bounds"},
    {FBC_1("", BOUND("atMost", "4"), MOST), "not 'atMost'"},
    {FBC_1("lowerFluxBound='q'", "", MOST), "no parameter 'q'"},
    {FBC_1("reversible='yes'", "", MOST), "neither true nor false"},
    {FBC_1("", "", GOALS("b", GOAL("a", "maximize", "1"))), "no objective 'b'"},
    {FBC_1("", "", GOALS("a", GOAL("a", "most", "1"))), "not 'most'"},
    {RULES("<rateRule variable='p'/>"), "'p' changes with time"},
    {RULES(SETS("p", "<ci>p</ci>")), "depends on itself"},
    {RULES(SETS("p", "<ci>A</ci>")), "may hold only numbers"},
    {RULES(SETS("p", APPLY("exp", "<cn>1</cn>"))), "may hold only numbers"},
    {RULES(SETS("p", APPLY("divide", "<cn>1</cn><cn>0</cn>"))), "divides by zero"},
    {RULES(SETS("p", APPLY("minus", "<infinity/>"))), "infinite on the wrong side"},
    {RULES(SETS("p", "<cn>1</cn><cn>2</cn>")), "more than one expression"},
    {FBC_2("7", LIST("Submodels", "<submodel/>")), "must be flattened"},
    {FBC_2("7", "<userDefinedConstraint/>"), "user-defined constraints"},
    {"<sbml level='3'><model>\n<listOfReactions>", "ends inside the <listOfReactions> of line 2"},
    {COBRA("\"metabolites\": {\"B\": 1}, " UP_TO_3), "the metabolite 'B'"},
    {COBRA("\"metabolites\": {\"A\": null}, " UP_TO_3), "coefficient of 'A' in the reaction 'in'"},
    {COBRA("\"metabolites\": [], " UP_TO_3), "'in' needs \"metabolites\""},
    {COBRA("\"metabolites\": {}, \"lower_bound\": 0"), "as its \"upper_bound\""},
    {"{\"metabolites\": [{\"id\": \"A\"}, {\"id\": \"A\"}]}", "two metabolites have the id 'A'"},
    {"{\"metabolites\": [], \"reactions\": [{}]}", "entry 1 of \"reactions\" has no \"id\""},
    {"{\"metabolites\": [", "not a COBRA model in JSON"},
    {"MATLAB 5.0 MAT-file, Platform: posix", "convert the model to SBML"},
};

START_TEST(a_fault_is_refused_with_its_cause)
{
    hw_program *program;
    hw_error error;
    ck_assert_int_ne(read_text(faults[_i][0], &program, &error), HW_OK);
    ck_assert_ptr_null(program);
    ASSERT_HAS(error.message, faults[_i][1]);
}
END_TEST

static const struct {
    const char *id, *name;
} spellings[] = {
    {"R_EX_glc__40__e__41__", "EX_glc(e)"},
    {"R_EX_glc_LPAREN_e_RPAREN_", "EX_glc(e)"},
    {"R_EX_glc__D_e", "EX_glc__D_e"},
    {"EX_glc(e)", "R_EX_glc__40__e__41__"},
    {"A", "A"}, /* which is a metabolite too */
};

START_TEST(a_reaction_is_named_as_modellers_write_it)
{
    char text[400];
    hw_program *program;
    snprintf(text, sizeof text,
             "{\"metabolites\": [{\"id\": \"A\"}], \"reactions\": [{\"id\": \"%s\", "
             "\"metabolites\": {}, \"lower_bound\": -7, \"upper_bound\": 0}]}",
             spellings[_i].id);
    ASSERT_OK(read_text(text, &program, &error));
    ASSERT_OK(hw_program_select(program, 1, &spellings[_i].name, &error));
    assert_optimum(program, "-7");
}
END_TEST

static const char *const misspellings[][3] = {
    {EXAMPLE("cell.xml"), "EX_glc", "no reaction is named 'EX_glc': did you mean 'EX_glc_e'"},
    {EXAMPLE("cell.xml"), "-biomass", "did you mean 'BIOMASS_toy'?"},
    {EXAMPLE("cell.xml"), "R_FREM", "did you mean 'R_FERM'"},
    {EXAMPLE("cell.xml"), "glc", "is a metabolite, whose balance is always 0"},
    {EXAMPLE("cell.xml"), "zzzzzz", "the first reaction is 'R_EX_glc_e'"},
    {EXAMPLE("cell.lp"), "enrgy", "did you mean 'energy'?"},
    {EXAMPLE("cell.lp"), "R_glucose", "no row or column is named 'R_glucose'"},
    {EXAMPLE("diet.vlp"), "row:99", "'row:99' is none of the program's"},
};

START_TEST(a_misspelt_name_gets_suggestions)
{
    hw_program *program = read_file(misspellings[_i][0]);
    hw_error error;
    ck_assert_int_eq(hw_program_select(program, 1, &misspellings[_i][1], &error), HW_ERROR_INPUT);
    ASSERT_HAS(error.message, misspellings[_i][2]);
    hw_program_free(program);
}
END_TEST

START_TEST(a_name_with_all_the_words_is_suggested_first)
{
    hw_program *program;
    hw_error refusal;
    ASSERT_OK(
        read_text("max\n EX_glcn_e + EX_glc__D_e\nst\n EX_glcr_e <= 1\nend\n", &program, &error));
    hw_program_select(program, 1, (const char *const[]){"EX_glc_e"}, &refusal);
    ASSERT_HAS(refusal.message, "did you mean 'EX_glc__D_e', 'EX_glcn_e' or 'EX_glcr_e'?");
    hw_program_free(program);
}
END_TEST

START_TEST(a_name_of_both_a_row_and_a_column_must_say_which)
{
    hw_program *program;
    hw_error refusal;
    ASSERT_OK(read_text("max\n x\nst\n x: 2 x <= 10\nend\n", &program, &error));
    ck_assert_int_eq(hw_program_set_named_bounds(program, "x", 0, 4, &refusal), HW_ERROR_INPUT);
    ASSERT_HAS(refusal.message, "write 'row:x' or 'column:x'");
    ck_assert_int_eq(hw_program_set_named_bounds(program, "row:x", 1, 0, NULL), HW_ERROR_INPUT);
    ck_assert_int_eq(hw_program_set_named_bounds(program, "row:x", NAN, 0, NULL), HW_ERROR_INPUT);
    ASSERT_OK(hw_program_set_named_bounds(program, _i ? "row:x" : "column:x", 0, 4, &error));
    assert_optimum(program, _i ? "2" : "4");
}
END_TEST

START_TEST(a_split_column_has_its_twin)
{
    hw_program *program = read_file(DATA("metabolic/split.lp"));
    ck_assert_pstr_eq(hw_program_reverse_twin(program, "-EX_a"), "EX_a_reverse_0be96");
    ck_assert_pstr_eq(hw_program_reverse_twin(program, "EX_a_reverse_0be96"), "EX_a");
    ck_assert_ptr_null(hw_program_reverse_twin(program, "net"));
    ck_assert_ptr_null(hw_program_reverse_twin(program, "EX"));
    hw_program_free(program);
}
END_TEST

void metabolic_tests(TCase *tests)
{
    ADD_TABLE(tests, each_format_gives_the_envelope_of_the_cell, cells);
    ADD_TABLE(tests, new_bounds_change_the_medium, cells);
    tcase_add_test(tests, a_preimage_has_the_names_of_the_reactions);
    ADD_TABLE(tests, a_model_has_the_optimum_that_it_states, meanings);
    ADD_TABLE(tests, a_fault_is_refused_with_its_cause, faults);
    ADD_TABLE(tests, a_reaction_is_named_as_modellers_write_it, spellings);
    ADD_TABLE(tests, a_misspelt_name_gets_suggestions, misspellings);
    tcase_add_test(tests, a_name_with_all_the_words_is_suggested_first);
    tcase_add_loop_test(tests, a_name_of_both_a_row_and_a_column_must_say_which, 0, 2);
    tcase_add_test(tests, a_split_column_has_its_twin);
}
