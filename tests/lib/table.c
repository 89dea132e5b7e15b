#include "tests/support/support.h"

static const struct {
    const char *text, *first_name;
} spellings[] = {
    {"1 2.5\n-3 4\n5 6\n", NULL},
    {"# note\n\n 1\t2.5 \r\n-3  4 # note\r\n5 6", NULL},
    {"1 2.5\r-3 4\r5 6\r", NULL},
    {"\xef\xbb\xbfx,y\n1,2.5\n-3, 4\n5,6,\n,\n", "x"},
    {"Run 7 of the plant\n\"flow, in\",\"y\"\n\"1\",\"2.5\"\n-3,4\n5,6\n", "flow, in"},
    {"mass flow\tT\n1\t2,5\n-3\t4\n5\t6\n", "mass flow"},
    {"x;y\n1;2,5\n-3;4\n5;6\n", "x"},
    {",x,y\n0,1,2.5\n1,-3,4\n2,5,6\n", "x"},
    {"\"x\" \"y\"\n\"1\" 1 2.5\n\"2\" -3 4\n\"3\" 5 6\n", "x"},
    {"\xb5m y\n1 2.5\n-3 4\n5 6\n", "\u00b5m"},
    {"1\u00a02.5\n\u22123 4\n5 6\n", NULL},
    {"x y\n1 1 2.5\n2 -3 4\n7 5 6\n", "x"},
    {"name,x,y\nfirst,1,2.5\nsecond 2,-3,4\nthird,5,6\n", "x"},
    {"P1 1 2.5\nP2 -3 4\nP3 5 6\n", NULL},
    {"2024 trials\n\"\",\"x\",\"y\"\n\"a\",1,2.5\n\"b\",-3,4\n\"c\",5,6\n", "x"},
    {"Trials\n,0,1\n0,1,2.5\n1,-3,4\n2,5,6\n", "0"},
    {"Unnamed: 0,x,y\n0,1,2.5\n1,-3,4\n2,5,6\n", "x"},
    {"x,y,note\n1,2.5,good\n-3,4,poor\n5,6,good\n", "x"},
    {",,\n,x,y\n,1,2.5\n,-3,4\n,5,6\n", "x"},
    {"x,y\n(m),(s)\n1,2.5\n-3,4\n5,6\n", "x"},
    {"sep=;\r\nx;y\r\n1;2,5\r\n-3;4\r\n5;6\r\n", "x"},
    {"sep=|\nx|y\n1|2.5\n-3|4\n5|6\n", "x"},
    {"x,y\n1,\"2,5\"\n-3,4\n5,6\n", "x"},
    {"1,0 2,5\n-3,0 4,0\n5,0 6,0\n", NULL},
    {"1D0 0.25D+01\n-3d0 4000D-3\n5 6\n", NULL},
    {"2 rbox 3 D2\n3\n1 2.5\n-3 4\n5 6\n", NULL},
    {"2\n3\n1 2.5\n-3 4\n5 6\n", NULL},
    {"name\n* note 1\nV-representation\nbegin\n3 3 rational\n1 1 5/2\n1 -3 4\n1 5 6\nend\nhull\n",
     NULL},
};

static void assert_the_three_points(const char *path, const hw_options *options,
                                    const char *first_name)
{
    static const double expected[] = {1, 2.5, -3, 4, 5, 6};
    hw_table *table;
    ASSERT_OK(hw_table_read(path, options, &table, &error));
    ck_assert_uint_eq(hw_table_row_count(table), 3);
    ck_assert_uint_eq(hw_table_column_count(table), 2);
    ck_assert_mem_eq(hw_table_values(table), expected, sizeof expected);
    ck_assert_pstr_eq(hw_table_names(table) ? hw_table_names(table)[0] : NULL, first_name);
    hw_table_free(table);
}

START_TEST(each_spelling_gives_the_same_points)
{
    assert_the_three_points(temporary_text(spellings[_i].text), NULL, spellings[_i].first_name);
}
END_TEST

static const char *const selections[][3] = {
    {"t,y,note,x\n0,2.5,a b,1\n1,4,,-3\n2,6,7,5\n", "x, y", "x"},
    {"Title\nt,y,x\ns,m,m\n0,2.5,1\n1,4,-3\n2,6,5\n", "x,2", "x"},
    {"t,x,y\n2024-01-01,1,2.5\n2024-01-02,-3,4\n2024-01-03,5,6\n", "2-3", "x"},
    {"x y z\n1 1 2.5 0\n2 -3 4 0\n3 5 6 0\n", "x,y", "x"},
    {"9 2.5 1\n9 4 -3\n9 6 5\n", "3,2", NULL},
    {"3 rbox\n3\n9 2.5 1\n9 4 -3\n9 6 5\n", "3,2", NULL},
};

START_TEST(columns_are_picked_by_name_or_number)
{
    hw_options options = hw_default_options();
    options.columns = selections[_i][1];
    assert_the_three_points(temporary_text(selections[_i][0]), &options, selections[_i][2]);
}
END_TEST

static const char *const ambiguities[][3] = {
    {"1,234\t5,678\n2,000\t3,100\n", NULL, ":1: each comma"},
    {"a,1.5 kg,2\nb,2.5 kg,3\n", NULL, ":1: '1.5 kg' in column 2"},
    {"x,y\n$1,2\n$2,3\n", NULL, ":2: '$1' in column 1"},
    {"x,y\na,2\n3,4\n", NULL, ":2: 'a' in column 1"},
    {"a,1,2\nb,oops,3\nc,4,5\n", NULL, ":2: "},
    {"a,1,2\nb,4,5\nc,oops,3\n", NULL, ":2: "},
    {"x,y\n1,2\n", "z", ":1: there is no column 'z'"},
    {"x,y\n1,2\n", "1-3", "from 1 to 2"},
    {"x,x\n1,2\n", "x", "two columns"},
    {"x,y\n1,2\n", "x,1", "twice"},
};

START_TEST(what_is_ambiguous_is_refused)
{
    hw_options options = hw_default_options();
    hw_table *table;
    hw_error error;
    options.columns = ambiguities[_i][1];
    ck_assert_int_eq(hw_table_read(temporary_text(ambiguities[_i][0]), &options, &table, &error),
                     HW_ERROR_INPUT);
    ASSERT_HAS(error.message, ambiguities[_i][2]);
}
END_TEST

static const char *const suspicions[][2] = {
    {"id,x\n1,5\n2,7\n3,4\n4,4\n", "counts the rows"},
    {"0,1\n0.5,7\n", "counts the columns"},
    {"1,a,2\n3,b,4\n", "column 2 holds no numbers"},
};

START_TEST(what_may_not_be_meant_gets_a_warning)
{
    const hw_options options = listening_options();
    hw_table *table;
    ASSERT_OK(hw_table_read(temporary_text(suspicions[_i][0]), &options, &table, &error));
    ASSERT_HAS(last_warnings(), suspicions[_i][1]);
    hw_table_free(table);
}
END_TEST

START_TEST(utf16_is_read_in_either_byte_order)
{
    const char *text = "x y\r\n1 2.5\r\n-3 4\r\n5 6\r\n";
    unsigned char wide[64] = {_i ? 0xfe : 0xff, _i ? 0xff : 0xfe};
    for (size_t i = 0; text[i]; i++)
        wide[2 + 2 * i + (size_t)_i] = (unsigned char)text[i];
    assert_the_three_points(temporary_bytes(wide, 2 + 2 * strlen(text)), NULL, "x");
}
END_TEST

START_TEST(whole_numbers_in_one_column_are_no_rbox_header)
{
    hw_table *table;
    ASSERT_OK(hw_table_read(temporary_text("1\n2\n7\n4\n"), NULL, &table, &error));
    ck_assert_uint_eq(hw_table_row_count(table), 4);
    hw_table_free(table);
}
END_TEST

/* The line ends fall on every side of the reader's buffer. */
START_TEST(a_long_file_keeps_its_rows_and_its_line_numbers)
{
    enum { ROWS = 100000 };
    char *text = allocate(ROWS + 1, 16), *end = text;
    for (int i = 0; i < ROWS; i++)
        end += snprintf(end, 16, "%d %d\r\n", i, i % 13);
    hw_table *table;
    hw_error fault;
    ASSERT_OK(hw_table_read(temporary_text(text), NULL, &table, &error));
    ck_assert_uint_eq(hw_table_row_count(table), ROWS);
    hw_table_free(table);
    snprintf(end, 16, "1 x");
    ck_assert_int_eq(hw_table_read(temporary_text(text), NULL, &table, &fault), HW_ERROR_INPUT);
    ASSERT_HAS(fault.message, ":100001: 'x' in column 2");
    free(text);
}
END_TEST

/* Long runs of plain rows are read in pieces, on threads. A few lines between them are not plain.
 */
START_TEST(a_long_file_gives_each_number_as_strtod_does)
{
    enum { ROWS = 40000, ROW_BYTES = 100 };
    static const char *const heads[] = {"", "x,y\n", "2 rbox\n40000\n"};
    const char *separator = _i % 3 == 1 ? "," : " ", *line_end = _i % 2 ? "\r\n" : " \n";
    uint64_t random = seeded(_i);
    char *text = allocate(ROWS + 1, ROW_BYTES), *end = stpcpy(text, heads[_i % 3]);
    double *expected = allocate(ROWS, 2 * sizeof *expected);
    for (size_t i = 0; i < 2 * (size_t)ROWS; i++) {
        const char *number = end;
        end += snprintf(end, ROW_BYTES / 2, i % 5 ? "%.*f" : "%.*e", random_between(&random, 0, 25),
                        100 * random_normal(&random));
        expected[i] = strtod(number, NULL);
        end = stpcpy(end, i % 2 == 0 ? separator : i % 30011 == 1 ? " # note\n\n" : line_end);
    }
    hw_options options = hw_default_options();
    hw_table *table;
    options.threads = 1 + (unsigned)_i / 2;
    ASSERT_OK(hw_table_read(temporary_text(text), &options, &table, &error));
    ck_assert_uint_eq(hw_table_row_count(table), ROWS);
    ck_assert(distance(hw_table_values(table), expected, 2 * (size_t)ROWS) == 0);
    hw_table_free(table);
    free(expected);
    free(text);
}
END_TEST

static const char *const faults[][2] = {
    {"0 0 0\n1 0 0\n0 1\n", ":3: the line has 2 numbers, where 3 are expected"},
    {"0 0\n1 0 0\n", ":2: the line has 3 numbers"},
    {"0 O\n1 0\n0 1\n", ":1: 'O' in column 2 is not a number"},
    {"nan nan\n1 0\n0 1\n", ":1: 'nan' in column 1"},
    {"0,0\n1,\n", ":2: the line has 1 number"},
    {"0,0,0\n1,,1\n", ":2: column 2 is empty"},
    {"0 0\n1e999 0\n", ":2: '1e999'"},
    {"1,5;2\n1.234;3\n", ":2: '1.234' has the decimal mark"},

    {"# nothing\n", "holds no points"},
    {"2 rbox\n3\n0 0\n1 1\n", ":4: the file ends early: it holds 2 of the 3"},
    {"2 rbox\n1\n0 0\n1 1\n", ":4: the file goes on"},
    {"V-representation\nbegin\n2 3 real\n1 0 0\n0 1 1\nend\n", ":5: the row does not start with 1"},
    {"H-representation\nbegin\n1 3 real\n1 0 0\nend\n", ":1: this is an H-representation"},
    {"0 0\n\x01\x02\n", ":2: this is not a text file"},
};

START_TEST(a_fault_is_named_with_its_line)
{
    hw_table *table;
    hw_error fault;
    ck_assert_int_eq(hw_table_read(temporary_text(faults[_i][0]), NULL, &table, &fault),
                     HW_ERROR_INPUT);
    ck_assert_ptr_null(table);
    ASSERT_HAS(fault.message, faults[_i][1]);
}
END_TEST

void table_tests(TCase *tests)
{
    ADD_TABLE(tests, columns_are_picked_by_name_or_number, selections);
    ADD_TABLE(tests, what_is_ambiguous_is_refused, ambiguities);
    ADD_TABLE(tests, what_may_not_be_meant_gets_a_warning, suspicions);
    ADD_TABLE(tests, each_spelling_gives_the_same_points, spellings);
    ADD_SEEDS(tests, utf16_is_read_in_either_byte_order, 2);
    tcase_add_test(tests, whole_numbers_in_one_column_are_no_rbox_header);
    tcase_add_test(tests, a_long_file_keeps_its_rows_and_its_line_numbers);
    ADD_SEEDS(tests, a_long_file_gives_each_number_as_strtod_does, 6);
    ADD_TABLE(tests, a_fault_is_named_with_its_line, faults);
}
