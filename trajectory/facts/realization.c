/* Hars and Toth (1981): a polynomial field is that of a mass-action network exactly when each
 * negative term of x_i' is divisible by x_i. The term c x^a of x_i' is then the reaction from the
 * complex a to a + sign(c) e_i, with the rate constant |c|.
 *
 * Where the coefficients of one monomial are a multiple of a small step, one reaction does for all
 * of them. That gives most networks back as a chemist would write them. */
#include "trajectory/facts/facts.h"

#include <stdlib.h>

enum { LARGEST_STEP = 3 };

struct realizer {
    FILE *stream;
    const hw_model *model;
    size_t *next;    /* for each equation, its first term that is not yet used */
    long *reactants; /* the exponents of the monomial at hand */
    long *products;
    mpq_t *coefficients, *steps; /* of that monomial in each equation */
};

static bool divides(size_t variable, const struct monomial *monomial)
{
    for (uint32_t i = 0; i < monomial->degree; i++)
        if (monomial->factors[i] == variable)
            return true;
    return false;
}

const struct term *find_obstruction(const hw_model *model, size_t *variable)
{
    for (*variable = 0; *variable < model->n; ++*variable)
        for (size_t i = 0; i < model->expanded[*variable].count; i++) {
            const struct term *term = &model->expanded[*variable].terms[i];
            if (mpq_sgn(term->coefficient) < 0 && !divides(*variable, &term->monomial))
                return term;
        }
    return NULL;
}

static void print_complex(const struct realizer *realizer, const long *coefficients)
{
    bool empty = true;
    for (size_t j = 0; j < realizer->model->n; j++) {
        if (coefficients[j] == 0)
            continue;
        fputs(empty ? "" : " + ", realizer->stream);
        if (coefficients[j] > 1)
            fprintf(realizer->stream, "%ld ", coefficients[j]);
        fputs(realizer->model->names[j], realizer->stream);
        empty = false;
    }
    fputs(empty ? "0" : "", realizer->stream);
}

static void print_reaction(const struct realizer *realizer, const mpq_t rate)
{
    print_complex(realizer, realizer->reactants);
    fputs(" -> ", realizer->stream);
    print_complex(realizer, realizer->products);
    fputs(", ", realizer->stream);
    print_magnitude(realizer->stream, rate);
    fputs("\n", realizer->stream);
}

static bool print_as_one(const struct realizer *realizer)
{
    const size_t n = realizer->model->n;
    size_t changed = 0;
    for (size_t j = 0; j < n; j++)
        mpq_set(realizer->steps[j], realizer->coefficients[j]);
    rational_clear_denominators(realizer->steps, n);
    for (size_t j = 0; j < n; j++) {
        if (mpz_cmpabs_ui(mpq_numref(realizer->steps[j]), LARGEST_STEP) > 0)
            return false;
        realizer->products[j] = realizer->reactants[j] + mpz_get_si(mpq_numref(realizer->steps[j]));
        if (realizer->products[j] < 0)
            return false;
        changed = mpq_sgn(realizer->steps[j]) ? j : changed;
    }
    mpq_div(realizer->steps[changed], realizer->coefficients[changed], realizer->steps[changed]);
    print_reaction(realizer, realizer->steps[changed]);
    return true;
}

static void print_monomial(const struct realizer *realizer, const struct monomial *monomial)
{
    const size_t n = realizer->model->n;
    for (size_t j = 0; j < n; j++)
        realizer->reactants[j] = 0;
    for (uint32_t i = 0; i < monomial->degree; i++)
        realizer->reactants[monomial->factors[i]]++;
    if (print_as_one(realizer))
        return;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            realizer->products[j] =
                realizer->reactants[j] + (i == j ? mpq_sgn(realizer->coefficients[i]) : 0);
        if (mpq_sgn(realizer->coefficients[i]) != 0)
            print_reaction(realizer, realizer->coefficients[i]);
    }
}

static void print_setting(FILE *stream, const hw_model *model)
{
    for (size_t s = 0; s < model_point_count(model); s++)
        for (size_t j = 0; j < model->n; j++) {
            fprintf(stream, "%s%s = ", j ? ", " : "start ", model->names[j]);
            print_number(stream, model->points.at[s * model->n + j]);
            fputs(j + 1 < model->n ? "" : "\n", stream);
        }
    if (model->timed) {
        fputs("time ", stream);
        print_number(stream, model->begin);
        fputs(" .. ", stream);
        print_number(stream, model->end);
        fputs("\n", stream);
    }
    bool projected = model->kept_count < model->n;
    for (size_t k = 0; k < model->kept_count; k++)
        projected |= model->kept[k] != k;
    for (size_t k = 0; projected && k < model->kept_count; k++)
        fprintf(stream, "%s %s%s", k ? "" : "project", model->names[model->kept[k]],
                k + 1 < model->kept_count ? "" : "\n");
}

hw_status print_realization(FILE *stream, const hw_model *model)
{
    const size_t n = model->n;
    struct arena arena = {0};
    struct realizer realizer = {.stream = stream, .model = model};
    ARENA_NEW(&arena, realizer.next, n);
    ARENA_NEW(&arena, realizer.reactants, n);
    ARENA_NEW(&arena, realizer.products, n);
    ARENA_NEW(&arena, realizer.coefficients, 2 * n);
    if (arena.failed) {
        arena_free(&arena);
        return HW_ERROR_MEMORY;
    }
    realizer.steps = realizer.coefficients + n;
    for (size_t j = 0; j < 2 * n; j++)
        mpq_init(realizer.coefficients[j]);
    for (size_t j = 0; j < n; j++)
        fprintf(stream, "%s %s%s", j ? "" : "species", model->names[j], j + 1 < n ? "" : "\n");
    if (model->law_count == n)
        fprintf(stream, "%s -> 0, 0\n", model->names[0]);
    for (const struct monomial *monomial;
         (monomial = next_monomial(model->expanded, n, realizer.next, realizer.coefficients));)
        print_monomial(&realizer, monomial);
    print_setting(stream, model);
    for (size_t j = 0; j < 2 * n; j++)
        mpq_clear(realizer.coefficients[j]);
    arena_free(&arena);
    return HW_OK;
}
