/* Converts numbers as they were typed to exact rationals and back. A decimal of up to 15 digits
 * can be recovered from its double, so only longer ones, fractions and tiny ones keep their
 * text. */
#include "lib/base/typed.h"

#include "lib/base/double_double.h"
#include "lib/base/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GROUP = 1000000000, EXACT_POWERS = 22 };

static const double SHORT_DECIMAL = 1e15;

struct typed typed_keep(const char *word, double value, struct arena *arena)
{
    size_t digits = 0, zeros = 0;
    for (const char *at = word; *at && !is_exponent_mark(*at); at++) {
        zeros = *at == '0' ? zeros + 1 : is_digit(*at) ? 0 : zeros;
        digits += is_digit(*at) && (digits || *at != '0');
    }
    const bool plain = !strchr(word, '/') &&
                       (digits == 0 || (digits - zeros <= DBL_DIG && fabs(value) >= DBL_MIN));
    return (struct typed){value, plain ? NULL : arena_string(arena, word, strlen(word))};
}

bool typed_parse(const char *word, struct arena *arena, struct typed *number)
{
    double value;
    if (!number_parse(word, &value))
        return false;
    *number = typed_keep(word, value, arena);
    return true;
}

struct typed typed_of_rational(const mpq_t rational, struct arena *arena)
{
    if (mpz_cmp_ui(mpq_denref(rational), 1) == 0 && mpz_cmpabs_ui(mpq_numref(rational), GROUP) < 0)
        return typed_of(mpq_get_d(rational));
    return (struct typed){rational_value(rational), rational_text(rational, arena)};
}

struct typed typed_of_text(const char *text, struct arena *arena)
{
    mpq_t rational;
    mpq_init(rational);
    typed_to_rational(rational, (struct typed){0, text});
    const struct typed number = typed_of_rational(rational, arena);
    mpq_clear(rational);
    return number;
}

struct typed typed_copy(struct typed number, int sign, struct arena *arena)
{
    struct typed copy = typed_of(number.value * sign);
    char *text = number.text ? arena_allocate(arena, strlen(number.text) + 2, 1) : NULL;
    if (text) {
        const bool minus = number.text[0] == '-';
        stpcpy(stpcpy(text, minus == (sign < 0) ? "" : "-"),
               number.text + (minus || number.text[0] == '+'));
        copy.text = text;
    }
    return copy;
}

struct typed typed_add(struct typed a, struct typed b, struct arena *arena)
{
    if (!isfinite(a.value + b.value))
        return typed_of(a.value + b.value);
    mpq_t sum, term;
    mpq_inits(sum, term, NULL);
    typed_to_rational(sum, a);
    typed_to_rational(term, b);
    mpq_add(sum, sum, term);
    const struct typed result = typed_of_rational(sum, arena);
    mpq_clears(sum, term, NULL);
    return result;
}

/* Returns the end of the decimal. */
static const char *scan_decimal(mpq_t rational, const char *text)
{
    const bool minus = *text == '-';
    long exponent = 0;
    unsigned long group = 0, scale = 1;
    bool fraction = false;
    mpq_set_ui(rational, 0, 1);
    for (text += minus || *text == '+';; text++) {
        const bool ended = !is_digit(*text) && *text != '.';
        if (is_digit(*text)) {
            group = 10 * group + (unsigned long)(*text - '0');
            scale *= 10;
            exponent -= fraction;
        }
        fraction |= *text == '.';
        if (ended || scale == GROUP) {
            mpz_mul_ui(mpq_numref(rational), mpq_numref(rational), scale);
            mpz_add_ui(mpq_numref(rational), mpq_numref(rational), group);
            group = 0;
            scale = 1;
        }
        if (ended)
            break;
    }
    if (is_exponent_mark(*text)) {
        char *end;
        exponent += strtol(text + 1, &end, 10);
        text = end;
    }
    if (mpq_sgn(rational) != 0)
        rational_scale_by_ten(rational, exponent);
    if (minus)
        mpq_neg(rational, rational);
    return text;
}

void typed_to_rational(mpq_t rational, struct typed number)
{
    char shortest[NUMBER_TEXT_SIZE];
    if (!number.text && fabs(number.value) < GROUP && number.value == floor(number.value)) {
        mpq_set_si(rational, (long)number.value, 1);
        return;
    }
    const char *end =
        scan_decimal(rational, number.text ? number.text : number_format(number.value, shortest));
    if (*end != '/')
        return;
    mpq_t denominator;
    mpq_init(denominator);
    scan_decimal(denominator, end + 1);
    mpq_div(rational, rational, denominator);
    mpq_clear(denominator);
}

/* Finds the remainder of a decimal n / 10^k with n below 10^15 and k up to 22. Both are doubles,
 * and no other such decimal rounds to the same value. */
static bool find_short_remainder(double value, double *remainder)
{
    double power = 1;
    for (int k = 0; k <= EXACT_POWERS && fabs(value) * power < SHORT_DECIMAL; k++, power *= 10) {
        const double_double product = dd_product(value, power);
        const double whole = rint(product.high);
        if (whole / power == value) {
            *remainder = ((whole - product.high) - product.low) / power;
            return true;
        }
    }
    return false;
}

double typed_remainder(struct typed number)
{
    double remainder = 0;
    if (!isfinite(number.value) || (!number.text && find_short_remainder(number.value, &remainder)))
        return remainder;
    mpq_t exact, rounded;
    mpq_inits(exact, rounded, NULL);
    typed_to_rational(exact, number);
    mpq_set_d(rounded, number.value);
    mpq_sub(exact, exact, rounded);
    remainder = mpq_get_d(exact);
    mpq_clears(exact, rounded, NULL);
    return remainder;
}
