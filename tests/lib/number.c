#include "tests/support/support.h"

#include "lib/base/number.h"
#include "lib/base/rational.h"
#include "lib/base/typed.h"

START_TEST(decimals_round_as_the_c_library_rounds_them)
{
    uint64_t random = seeded(_i);
    for (int i = 0; i < 50000; i++) {
        char text[64];
        double value = 0;
        const int digits = random_between(&random, 0, 24),
                  exponent = random_between(&random, -30, 30);
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%.*g", digits,
                 random_normal(&random) * pow(10, i % 7 ? exponent : 10 * exponent));
        if (!number_parse(text, &value) || value != strtod(text, NULL))
            ck_abort_msg("%s was read as %.17g", text, value);
    }
}
END_TEST

START_TEST(a_far_digit_breaks_a_tie)
{
    char text[1100];
    double value;
    snprintf(text, sizeof text, "9007199254740993.%01000d", 1);
    ck_assert(number_parse(text, &value) && value == 9007199254740994.0);
    ck_assert(number_parse("9007199254740993", &value) && value == 9007199254740992.0);
}
END_TEST

START_TEST(written_numbers_read_back_unchanged)
{
    uint64_t random = 0;
    char text[NUMBER_TEXT_SIZE];
    for (int i = 0; i < 20000; i++) {
        const double value = ldexp(random_normal(&random), random_between(&random, -1060, 1000));
        if (strtod(number_format(value, text), NULL) != value)
            ck_abort_msg("%a was written as %s", value, text);
    }
    ck_assert_str_eq(number_format(0.1, text), "0.1");
    ck_assert_str_eq(number_format(-0.0, text), "0");
}
END_TEST

START_TEST(numbers_are_written_as_the_c_library_writes_them)
{
    uint64_t random = seeded(_i);
    char ours[NUMBER_TEXT_SIZE], theirs[NUMBER_TEXT_SIZE];
    for (int i = 0; i < 20000; i++) {
        const double power = pow(10, random_between(&random, -30, 52));
        const double value = i % 8 == 0   ? nextafter(power, i % 16 ? 0 : INFINITY)
                             : i % 8 == 1 ? ldexp(random_between(&random, 1, 1 << 20), -i % 40)
                                          : random_normal(&random) * power;
        int digits = 15;
        do
            snprintf(theirs, sizeof theirs, "%.*g", digits++, value);
        while (strtod(theirs, NULL) != value);
        if (strcmp(number_format(value, ours), theirs) != 0)
            ck_abort_msg("%s was written as %s", theirs, ours);
    }
}
END_TEST

/* From 2^53 on, many whole numbers lie midway between two doubles. */
START_TEST(ties_of_up_to_19_digits_go_to_the_even_neighbour)
{
    uint64_t random = 0;
    for (int i = 0; i < 5000; i++) {
        char text[64];
        double value;
        const unsigned long long odd = random_next(&random) >> 10 | 1 | 1ULL << 53;
        snprintf(text, sizeof text, i % 2 ? "%llu" : "%llu0e-1", odd << i % 6);
        if (!number_parse(text, &value) || value != strtod(text, NULL))
            ck_abort_msg("%s was read as %.17g", text, value);
    }
}
END_TEST

static const char *const not_numbers[] = {"",     "-",     ".",  "nan", "inf", "1e999",
                                          "0x10", "1.2.3", "1e", "1/0", "1,5"};

START_TEST(what_is_no_finite_decimal_is_refused)
{
    double value;
    ck_assert(!number_parse(not_numbers[_i], &value));
}
END_TEST

static const struct {
    double value;
    const char *rational;
} guesses[] = {{0.1 * 3, "3/10"}, {8.0 / 3, "8/3"}, {-2.5e-9, "-1/400000000"},
               {3e7, "30000000"}, {0, "0"},         {0.123456789, "123456789/1000000000"}};

START_TEST(a_double_gives_back_the_rational_that_was_typed)
{
    char text[64];
    mpq_t rational;
    mpq_init(rational);
    rational_guess(rational, guesses[_i].value);
    ck_assert_str_eq(mpq_get_str(text, 10, rational), guesses[_i].rational);
    mpq_clear(rational);
}
END_TEST

/* Its twelve digits take a factor of 10^311, which is no double. */
START_TEST(a_tiny_double_gives_back_its_decimal)
{
    mpq_t guess, typed;
    mpq_inits(guess, typed, NULL);
    rational_guess(guess, -1.25e-300);
    mpq_set_si(typed, -125, 1);
    rational_scale_by_ten(typed, -302);
    ck_assert(mpq_equal(guess, typed));
    mpq_clears(guess, typed, NULL);
}
END_TEST

/* A number that keeps its text is converted in rationals, and a short decimal in doubles. */
START_TEST(a_decimal_has_the_remainder_of_its_rational)
{
    uint64_t random = seeded(_i);
    for (int i = 0; i < 2000; i++) {
        char text[40];
        double value;
        snprintf(text, sizeof text, "%.*e", i % 15, random_normal(&random) * pow(10, i % 61 - 30));
        ck_assert(number_parse(text, &value));
        const double expected = typed_remainder((struct typed){value, text});
        ck_assert_double_le(fabs(typed_remainder(typed_of(value)) - expected),
                            4 * DBL_EPSILON * fabs(expected));
    }
}
END_TEST

void number_tests(TCase *tests)
{
    ADD_SEEDS(tests, decimals_round_as_the_c_library_rounds_them, 4);
    ADD_SEEDS(tests, a_decimal_has_the_remainder_of_its_rational, 2);
    tcase_add_test(tests, a_far_digit_breaks_a_tie);
    tcase_add_test(tests, written_numbers_read_back_unchanged);
    ADD_SEEDS(tests, numbers_are_written_as_the_c_library_writes_them, 2);
    tcase_add_test(tests, ties_of_up_to_19_digits_go_to_the_even_neighbour);
    ADD_TABLE(tests, what_is_no_finite_decimal_is_refused, not_numbers);
    ADD_TABLE(tests, a_double_gives_back_the_rational_that_was_typed, guesses);
    tcase_add_test(tests, a_tiny_double_gives_back_its_decimal);
}
