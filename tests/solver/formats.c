/* The formats of programs give the same program, and refuse what is malformed. */
#include "tests/solver/programs.h"

/* Each text is one program: minimise (x + 2 y + 10, 3 x + y) with 4 <= x + y <= 9, 1 <= x <= 6 and
 * y >= -1. A bar ends a line. */
static const char *const programs[] = {
    "NAME|ROWS| N COST| N WASTE| G DEMAND|COLUMNS| X COST 1 WASTE 3| X DEMAND 1| Y COST 2 WASTE 1|"
    " Y DEMAND 1|RHS| R DEMAND 4 COST -10|RANGES| R DEMAND 5|BOUNDS| LO B X 1| UP B X 6| LO B Y "
    "-1|ENDATA",
    "* fixed, with blanks in its names|NAME          A B|ROWS| N  COST| N  WASTE| E  DE "
    "MAND|COLUMNS|"
    "    X 1       COST      1              WASTE     3|    X 1       DE MAND   1|"
    "    Y         COST      2              WASTE     1|    Y         DE MAND   1|RHS|"
    "              DE MAND   9              COST      -10|RANGES|              DE MAND   -5|BOUNDS|"
    " LO           X 1       1| UP           X 1       6| LO           Y         -1|ENDATA",
    "name|objsense min|rows| n COST 2 1 0 0| n WASTE 1 1 0 0| l DEMAND|columns|X COST 1|X WASTE "
    "3|X DEMAND 1|"
    "Y\tCOST\t2|Y WASTE 1 DEMAND 1|rhs|DEMAND 9|COST -1e1|ranges|DEMAND 5|bounds|lo X 1|up X 6|"
    "mi Y|lo Y -1|up Y 1e30|endata",
    "\\ a remark|Minimize multi-objectives| COST: Priority=2 Weight=1 AbsTol=0 RelTol=0|  X + 2 Y "
    "+ 10|"
    " WASTE: Priority=1 Weight=1 AbsTol=0 RelTol=0|  3 X + Y|Subject To| low: X + Y >= 4| X|  + Y "
    "<= 9|Bounds|"
    " 1 <= X <= 6| Y >= -1|End",
    "\\* GLPK *\\|min COST: 0.5X + 2*Y + 10 + .5 X WASTE: + 3 X - - Y|s.t.| -4 >= -X - Y >= "
    "-9|bounds| Y free| -1 <= Y <= +inf| X>=1| 6>=X|end",
    "p vlp min 1 3 2 2 5|a 1 1 1|a 1 2 1|o 1 1 1|o 1 2 2|o 1 3 10|o 2 1 3|o 2 2 1|i 1 d 4 9|j 1 d "
    "1 6|j 2 l -1|j 3 s 1|e",
    "title|V-representation|begin|5 3 rational|1 17 6|1 27 11 2 44 42|1 14 17|1 13 14|end",
    "H-representation|begin|***** 3 integer|-40 2 1|65 -2 -1|5/2 -1/2 1 20 1 -2|-25 3 "
    "-1|end|maximize 1 2 3",
};

static hw_status try_program(const char *text, const hw_options *options, hw_program **program,
                             hw_error *error)
{
    char *lines = strdup(text);
    for (char *bar = lines; (bar = strchr(bar, '|'));)
        *bar = '\n';
    const hw_status status = hw_program_read(temporary_text(lines), options, program, error);
    free(lines);
    return status;
}

static hw_polyhedron *image_and_free(hw_program *program, enum image_kind kind)
{
    hw_polyhedron *image = image_of(program, kind, false, 0, NULL);
    hw_program_free(program);
    return image;
}

START_TEST(each_format_gives_the_same_polygon)
{
    static const double corners[][2] = {{13, 14}, {14, 17}, {17, 6}, {22, 21}, {27, 11}};
    hw_program *program;
    ASSERT_OK(try_program(programs[_i], NULL, &program, &error));
    hw_polyhedron *image = image_and_free(program, PROJECTION);
    ck_assert_uint_eq(image->vertex_count, COUNT_OF(corners));
    for (size_t v = 0; v < COUNT_OF(corners); v++)
        ck_assert_int_ge(find_vertex(image, corners[v], 1e-12), 0);
    ck_assert(_i > 4 ? !image->variables : strcmp(image->variables[1], "WASTE") == 0);
    hw_polyhedron_free(image);
}
END_TEST

START_TEST(rows_and_columns_become_objectives_by_name)
{
    hw_program *program;
    ASSERT_OK(try_program(programs[_i], NULL, &program, &error));
    ck_assert_int_eq(hw_program_select(program, 1, (const char *[]){"nothing"}, NULL),
                     HW_ERROR_INPUT);
    ASSERT_OK(hw_program_select(program, 2, (const char *[]){"COST", "-Y"}, &error));
    hw_polyhedron *image = image_and_free(program, UPPER_IMAGE);
    ck_assert(image->vertex_count == 3 && strcmp(image->variables[1], "-Y") == 0);
    ck_assert_int_ge(find_vertex(image, (const double[]){27, -8}, 1e-12), 0);
    hw_polyhedron_free(image);
}
END_TEST

static const char *const integers[] = {
    "ROWS| N Z|COLUMNS| M 'MARKER' 'INTORG'| X Z 1| M 'MARKER' 'INTEND'|BOUNDS| UP B X 1|ENDATA",
    "OBJSENSE| MAX|ROWS| N Z|COLUMNS| X Z 1|BOUNDS| BV B X|ENDATA",
    "max X|binary| X|end",
    "min X|st| X <= 1|generals| X|end",
};

START_TEST(integer_variables_are_refused_unless_relaxed)
{
    hw_options options = hw_default_options();
    hw_program *program;
    hw_error fault;
    ck_assert_int_eq(try_program(integers[_i], &options, &program, &fault), HW_ERROR_UNSUPPORTED);
    ASSERT_HAS(fault.message, "--relax");
    ASSERT_HAS(fault.message, "--integer");
    options.relax = true;
    ASSERT_OK(try_program(integers[_i], &options, &program, &error));
    ck_assert_int_eq(hw_program_sense(program), _i == 1 || _i == 2 ? HW_MAXIMIZE : HW_MINIMIZE);
    hw_polyhedron *image = image_and_free(program, PROJECTION);
    ck_assert_double_eq(image->volume, 1);
    hw_polyhedron_free(image);
}
END_TEST

static const char *const faults[][2] = {
    {"ROWS| N Z|COLUMNS| X Y 1|ENDATA", ":4: the row 'Y' is not declared"},
    {"ROWS| N Z| L Z|ENDATA", ":3: the row 'Z' is declared twice"},
    {"ROWS| N Z|COLUMNS| X Z 1| X Z 2|ENDATA",
     ":5: the entry of 'X' in the row 'Z' is given twice"},
    {"ROWS| N Z|COLUMNS| X Z one|ENDATA", ":4: 'one' is not a finite number"},
    {"ROWS| N Z|COLUMNS| X Z 1", "ends early"},
    {"ROWS| N Z|COLUMNS| X Z 1|BOUNDS| UP B Y 1|ENDATA", ":6: the column 'Y'"},
    {"ROWS| N Z|COLUMNS| X Z 1|QUADOBJ| X X 1|ENDATA", ":5: the section QUADOBJ is not linear"},
    {"min x|st| x + y <= z|end", ":3: a number is expected, not 'z'"},
    {"min x|st| x <= 1 + y|end", ":3: the right-hand side is one number"},
    {"min x + [ x ^ 2 ] / 2|end", ":1: '[' is not linear"},
    {"min x y|end", ":1: a sign or 'subject to' is expected"},
    {"min x|st| x <= 1", "ends early"},
    {"begin|2 3 integer|1 2 3|end", ":4: the file has 1 of the 2 rows"},
    {"linearity 1 2|begin|1 3 integer|1 2 3|end", ":1: 'linearity' names a row past the last"},
    {"{\"format\": 1, \"command\": \"hull\", \"status\": \"solved\"}",
     "'ambient_dimension' is missing"},
    {"{\"format\": 1,|", ":2: this is not a JSON result"},
    {"1 2|3 4", "this is not a .vlp"},
};

START_TEST(a_fault_in_any_format_is_named_with_its_line)
{
    hw_program *program;
    hw_error fault;
    ck_assert_int_ne(try_program(faults[_i][0], NULL, &program, &fault), HW_OK);
    ASSERT_HAS(fault.message, faults[_i][1]);
}
END_TEST

void format_tests(TCase *tests)
{
    ADD_TABLE(tests, each_format_gives_the_same_polygon, programs);
    ADD_SEEDS(tests, rows_and_columns_become_objectives_by_name, 5);
    ADD_TABLE(tests, integer_variables_are_refused_unless_relaxed, integers);
    ADD_TABLE(tests, a_fault_in_any_format_is_named_with_its_line, faults);
}
