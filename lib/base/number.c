/* Converts between decimal text and doubles, with correct rounding and whatever the locale.
 * Common cases take a fast path by exact or double-double arithmetic. The others go to strtod() and
 * printf(), in a way that the locale's decimal point cannot affect. */
#include "lib/base/number.h"

#include "lib/base/dense.h"
#include "lib/base/double_double.h"
#include "lib/base/limits.h"
#include "lib/base/tolerance.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD_DIGITS = 19,      /* fit into 64 bits */
    DECIDING_DIGITS = 780, /* no more than these can decide how a double rounds */
    EXACT_POWER = 22,      /* the greatest power of ten that is a double */
    EXPONENT_CAP = 100000000,
};

static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* value * 10^exponent, for an exponent of up to twice EXACT_POWER in size. */
static inline double_double shift_point(double_double value, long exponent)
{
    const long size = labs(exponent);
    const double_double power = size <= EXACT_POWER
                                    ? dd_of(powers[size])
                                    : dd_product(powers[EXACT_POWER], powers[size - EXACT_POWER]);
    return exponent < 0 ? dd_divide(value, power) : dd_multiply(value, power);
}

/* Rounds mantissa * 10^exponent, where that is easy. */
ALWAYS_INLINE bool round_quickly(uint64_t mantissa, long exponent, double *value)
{
    const long size = labs(exponent);
    if (mantissa <= (uint64_t)1 << DBL_MANT_DIG && size <= EXACT_POWER) {
        const double whole = (double)(int64_t)mantissa;
        *value = exponent < 0 ? whole / powers[size] : whole * powers[size];
        return true;
    }
    if (size > 2L * EXACT_POWER)
        return false;
    const double_double wide = shift_point(
        dd_ordered_sum((double)(uint32_t)(mantissa >> 32) * 0x1p32, (uint32_t)mantissa), exponent);
    *value = wide.high;
    /* Rounding twice errs only if the first result lies nearly midway between two doubles. */
    return wide.high + wide.low * (1 + NEARLY_MIDWAY) == wide.high;
}

/* strtod() gets the digits without their point, which is all that a locale could change. */
static double round_slowly(const char *digits, const char *end, long exponent)
{
    char text[DECIDING_DIGITS + 32];
    size_t used = 0;
    bool inexact = false;
    for (; digits < end; digits++) {
        if (*digits == '.' || (used == 0 && *digits == '0'))
            continue;
        if (used < DECIDING_DIGITS) {
            text[used++] = *digits;
        } else {
            inexact |= *digits != '0';
            exponent++;
        }
    }
    snprintf(text + used, sizeof text - used, "%ce%ld", inexact ? '1' : '0', exponent - 1);
    return strtod(text, NULL);
}

static const char *scan_digits(const char *text, uint64_t *mantissa)
{
    uint64_t sum = *mantissa;
    for (; is_digit(*text); text++)
        sum = 10 * sum + (uint64_t)(*text - '0');
    *mantissa = sum;
    return text;
}

/* The same, eight bytes at a time. Neighbouring digits are joined into pairs, and those into fours
 * and eights, by one product each. */
static inline const char *scan_digit_words(const char *text, uint64_t *mantissa)
{
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t ones = 0x0101010101010101U;
    for (unsigned count = 8; count == 8; text += count) {
        uint64_t word;
        memcpy(&word, text, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        word ^= '0' * ones;
        const uint64_t others = ((word + 0x76 * ones) | word) & (0x80 * ones);
        count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        word = word << (32 - 4 * count) << (32 - 4 * count);
        word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
        word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
        *mantissa = *mantissa * tens[count] + (uint32_t)(word * 10000 + (word >> 32));
    }
    return text;
}

static inline const char *scan_exponent(const char *text, long *exponent)
{
    if (!is_exponent_mark(*text))
        return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*at))
        return text;
    long size = 0;
    for (; is_digit(*at); at++)
        size = size < EXPONENT_CAP ? 10 * size + (*at - '0') : size;
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

ALWAYS_INLINE const char *scan(const char *text, bool padded, double *value)
{
    const char *digits = text + (*text == '-' || *text == '+');
    uint64_t mantissa = 0;
    const char *end = scan_digits(digits, &mantissa);
    long count = end - digits, exponent = 0;
    if (*end == '.' && end[1] != '.') {
        const char *fraction = end + 1;
        end = padded ? scan_digit_words(fraction, &mantissa) : scan_digits(fraction, &mantissa);
        exponent = fraction - end;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    for (const char *at = digits; count > WORD_DIGITS && (*at == '0' || *at == '.'); at++)
        count -= *at == '0';
    const long point = exponent;
    const char *after = scan_exponent(end, &exponent);
    if (labs(exponent - point) > LIMIT_EXPONENT)
        return NULL;
    double size;
    if (count > WORD_DIGITS || !round_quickly(mantissa, exponent, &size))
        size = round_slowly(digits, end, exponent);
    *value = size * (double)(1 - 2 * (*text == '-'));
    return size <= DBL_MAX ? after : NULL;
}

const char *number_scan(const char *text, double *value)
{
    return scan(text, false, value);
}

const char *number_scan_padded(const char *text, double *value)
{
    return scan(text, true, value);
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    if (end && *end == '/') {
        double denominator;
        end = number_scan(end + 1, &denominator);
        if (end)
            *value /= denominator;
    }
    return end && *end == '\0' && isfinite(*value);
}

bool count_parse(const char *text, size_t *count)
{
    *count = 0;
    const char *at = text;
    for (; is_digit(*at); at++)
        *count = *count < SIZE_MAX / 10 - 1 ? 10 * *count + (size_t)(*at - '0') : SIZE_MAX;
    return at > text && *at == '\0';
}

static void restore_decimal_point(char *text)
{
    char *point = text + strspn(text, "-0123456789");
    const size_t length = *point == 'e' ? 0 : strcspn(point, "0123456789");
    if (length) {
        *point = '.';
        memmove(point + 1, point + length, strlen(point + length) + 1);
    }
}

/* Writes mantissa * 10^exponent as printf's %g would with this precision. */
static void write_decimal(uint64_t mantissa, long exponent, int precision, char *text)
{
    char digits[WORD_DIGITS + 1];
    long count = 0;
    for (; mantissa % 10 == 0; mantissa /= 10)
        exponent++;
    for (; mantissa; mantissa /= 10)
        digits[count++] = (char)('0' + mantissa % 10);
    const long leading = exponent + count - 1;
    const bool scientific = leading < -4 || leading >= precision;
    const long first = scientific ? 0 : leading, last = first - count + 1;
    for (long place = first > 0 ? first : 0; place >= (last < 0 ? last : 0); place--) {
        if (place == -1)
            *text++ = '.';
        *text++ = (char)(place > first || place < last ? '0' : digits[place - last]);
    }
    *text = '\0';
    if (scientific)
        snprintf(text, sizeof "e+00", "e%+03d", (int)(leading % 100));
}

/* The distance from a positive double to its neighbour above or below. */
static double gap_beside(double size, bool above)
{
    uint64_t bits;
    double neighbour;
    memcpy(&bits, &size, sizeof bits);
    bits = above ? bits + 1 : bits - 1;
    memcpy(&neighbour, &bits, sizeof neighbour);
    return fabs(neighbour - size);
}

/* printf() takes ten times as long, which would show in large results. The value is shifted to 17
 * digits before the point. A shorter decimal reads back as the value if it is less than half way to
 * the next double. Close decisions are left to printf(). */
static bool format_quickly(double value, char *text)
{
    const double size = fabs(value);
    if (!(size >= 1e-27 && size <= 1e50))
        return false;
    const long exponent = (long)floor(log10(size)) + 1 - DBL_DECIMAL_DIG;
    const double_double shifted = shift_point(dd_of(size), -exponent);
    const long long carry = llrint(shifted.low);
    const double fraction = shifted.low - (double)carry, half_scale = shifted.high / size / 2;
    const uint64_t whole = (uint64_t)((long long)shifted.high + carry);
    /* Beside a power of ten, the logarithm may have been rounded across a whole number. */
    if (whole < (uint64_t)powers[DBL_DECIMAL_DIG - 1] || whole > (uint64_t)powers[DBL_DECIMAL_DIG])
        return false;
    const int last_two = (int)(whole % 100);
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        const double unit = powers[DBL_DECIMAL_DIG - digits];
        const long long step = llrint((last_two + fraction) / unit) * (long long)unit - last_two;
        const double error = (double)step - fraction,
                     allowed = gap_beside(size, error > 0) * half_scale;
        if (fabs(error) > allowed * (1 + NEARLY_MIDWAY))
            continue;
        if (fabs(error) > smaller(allowed, unit / 2) * (1 - NEARLY_MIDWAY))
            return false;
        *text = '-';
        write_decimal(whole + (uint64_t)step, exponent, digits, text + (value < 0));
        return true;
    }
    return false;
}

const char *number_format(double value, char text[NUMBER_TEXT_SIZE])
{
    if (value == 0)
        return memcpy(text, "0", 2);
    if (format_quickly(value, text))
        return text;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
        if (!isfinite(value))
            break;
        restore_decimal_point(text);
        double again;
        if (number_scan(text, &again) && again == value)
            break;
    }
    return text;
}

const char *number_round(double value, int digits, char text[NUMBER_TEXT_SIZE])
{
    snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
    if (isfinite(value))
        restore_decimal_point(text);
    return text;
}
