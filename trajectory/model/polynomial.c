#include "trajectory/model/polynomial.h"

#include "lib/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PRODUCTS = 20000, WORK_BUDGET = 2000000 };

struct expansion {
    const struct expressions *graph;
    struct polynomial *of; /* for each node */
    uint32_t *uses;        /* for each node, how often it is still needed */
    size_t work;           /* terms made so far */
};

int monomial_compare(const struct monomial *a, const struct monomial *b)
{
    if (a->degree != b->degree)
        return a->degree > b->degree ? -1 : 1;
    for (uint32_t i = 0; i < a->degree; i++)
        if (a->factors[i] != b->factors[i])
            return a->factors[i] < b->factors[i] ? -1 : 1;
    return 0;
}

static int compare_terms(const void *a, const void *b)
{
    return monomial_compare(&((const struct term *)a)->monomial,
                            &((const struct term *)b)->monomial);
}

void polynomial_free(struct polynomial *polynomial)
{
    for (size_t i = 0; i < polynomial->count; i++)
        mpq_clear(polynomial->terms[i].coefficient);
    free(polynomial->terms);
    *polynomial = (struct polynomial){0};
}

bool polynomial_is_plain(const struct polynomial *polynomial)
{
    for (size_t i = 0; i < polynomial->count; i++) {
        const struct monomial *monomial = &polynomial->terms[i].monomial;
        if (monomial->degree && monomial->factors[monomial->degree - 1] >= FIRST_OPAQUE)
            return false;
    }
    return true;
}

const struct monomial *next_monomial(const struct polynomial *polynomials, size_t count,
                                     size_t *next, mpq_t *coefficients)
{
    const struct monomial *first = NULL;
    for (size_t j = 0; j < count; j++)
        if (next[j] < polynomials[j].count &&
            (!first || monomial_compare(&polynomials[j].terms[next[j]].monomial, first) < 0))
            first = &polynomials[j].terms[next[j]].monomial;
    for (size_t j = 0; first && j < count; j++) {
        if (next[j] < polynomials[j].count &&
            monomial_compare(&polynomials[j].terms[next[j]].monomial, first) == 0)
            mpq_set(coefficients[j], polynomials[j].terms[next[j]++].coefficient);
        else
            mpq_set_ui(coefficients[j], 0, 1);
    }
    return first;
}

/* Appends the term 1, or returns NULL. */
static struct term *add_term(struct polynomial *polynomial)
{
    if (RESERVE(polynomial->terms, polynomial->capacity, polynomial->count + 1) != HW_OK)
        return NULL;
    struct term *term = &polynomial->terms[polynomial->count++];
    mpq_init(term->coefficient);
    mpq_set_ui(term->coefficient, 1, 1);
    term->monomial.degree = 0;
    return term;
}

static void collect(struct polynomial *polynomial)
{
    struct term *terms = polynomial->terms;
    size_t kept = 0;
    if (polynomial->count)
        qsort(terms, polynomial->count, sizeof *terms, compare_terms);
    for (size_t first = 0, next; first < polynomial->count; first = next) {
        for (next = first + 1;
             next < polynomial->count && compare_terms(&terms[first], &terms[next]) == 0; next++) {
            mpq_add(terms[first].coefficient, terms[first].coefficient, terms[next].coefficient);
            mpq_clear(terms[next].coefficient);
        }
        if (mpq_sgn(terms[first].coefficient) == 0)
            mpq_clear(terms[first].coefficient);
        else
            terms[kept++] = terms[first];
    }
    polynomial->count = kept;
}

static hw_status append(struct polynomial *sum, const struct polynomial *part, bool negated)
{
    for (size_t i = 0; i < part->count; i++) {
        struct term *term = add_term(sum);
        if (!term)
            return HW_ERROR_MEMORY;
        term->monomial = part->terms[i].monomial;
        (negated ? mpq_neg : mpq_set)(term->coefficient, part->terms[i].coefficient);
    }
    return HW_OK;
}

static hw_status set_factor(struct polynomial *polynomial, uint32_t factor)
{
    polynomial_free(polynomial);
    struct term *term = add_term(polynomial);
    if (!term)
        return HW_ERROR_MEMORY;
    term->monomial = (struct monomial){1, {factor}};
    return HW_OK;
}

/* Returns HW_ERROR_UNSUPPORTED if the product is too large. */
static hw_status multiply(const struct polynomial *a, const struct polynomial *b,
                          struct polynomial *product)
{
    if (a->count && b->count &&
        (a->count * b->count > MOST_PRODUCTS ||
         a->terms[0].monomial.degree + b->terms[0].monomial.degree > MOST_FACTORS))
        return HW_ERROR_UNSUPPORTED;
    for (size_t i = 0; i < a->count * b->count; i++) {
        const struct term *x = &a->terms[i / b->count], *y = &b->terms[i % b->count];
        struct term *term = add_term(product);
        if (!term)
            return HW_ERROR_MEMORY;
        mpq_mul(term->coefficient, x->coefficient, y->coefficient);
        struct monomial *m = &term->monomial;
        for (uint32_t u = 0, v = 0; u + v < x->monomial.degree + y->monomial.degree;) {
            const bool first =
                v == y->monomial.degree ||
                (u < x->monomial.degree && x->monomial.factors[u] < y->monomial.factors[v]);
            m->factors[m->degree++] = first ? x->monomial.factors[u++] : y->monomial.factors[v++];
        }
    }
    collect(product);
    return HW_OK;
}

static hw_status raise_to(const struct polynomial *base, const struct node *exponent,
                          struct polynomial *power)
{
    if (exponent->operation != OP_CONSTANT || exponent->value != floor(exponent->value) ||
        exponent->value < 1 || exponent->value > MOST_FACTORS)
        return HW_ERROR_UNSUPPORTED;
    hw_status status = append(power, base, false);
    for (int i = 1; i < (int)exponent->value && status == HW_OK; i++) {
        struct polynomial lower = *power;
        *power = (struct polynomial){0};
        status = multiply(&lower, base, power);
        polynomial_free(&lower);
    }
    return status;
}

static hw_status divide(const struct expansion *expansion, const struct node *node,
                        struct polynomial *quotient)
{
    const struct polynomial *divisor = &expansion->of[node->right];
    struct polynomial reciprocal = {0};
    hw_status status = set_factor(&reciprocal, FIRST_OPAQUE + 2 * node->right + 1);
    if (status == HW_OK && divisor->count == 1 && divisor->terms[0].monomial.degree == 0) {
        reciprocal.terms[0].monomial.degree = 0;
        mpq_inv(reciprocal.terms[0].coefficient, divisor->terms[0].coefficient);
    }
    if (status == HW_OK)
        status = multiply(&expansion->of[node->left], &reciprocal, quotient);
    polynomial_free(&reciprocal);
    return status;
}

static hw_status expand_node(const struct expansion *expansion, const struct node *node,
                             struct polynomial *result)
{
    const struct polynomial *of = expansion->of;
    if (node->operation == OP_VARIABLE)
        return set_factor(result, node->left);
    if (node->operation == OP_CONSTANT && isfinite(node->value)) {
        if (node->value != 0 && !add_term(result))
            return HW_ERROR_MEMORY;
        if (node->value != 0)
            rational_guess(result->terms[0].coefficient, node->value);
        return HW_OK;
    }
    switch (expansion->work > WORK_BUDGET ? OP_COUNT : node->operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        TRY(append(result, &of[node->left], false));
        TRY(append(result, &of[node->right], node->operation == OP_SUBTRACT));
        collect(result);
        return HW_OK;
    case OP_NEGATE:
        return append(result, &of[node->left], true);
    case OP_MULTIPLY:
        return multiply(&of[node->left], &of[node->right], result);
    case OP_DIVIDE:
        return divide(expansion, node, result);
    case OP_POWER:
        return raise_to(&of[node->left], &expansion->graph->nodes[node->right], result);
    default:
        return HW_ERROR_UNSUPPORTED;
    }
}

static void release_use(const struct expansion *expansion, uint32_t node)
{
    if (--expansion->uses[node] == 0)
        polynomial_free(&expansion->of[node]);
}

static hw_status expand_all(struct expansion *expansion, const uint32_t *roots, size_t count)
{
    const struct expressions *graph = expansion->graph;
    for (size_t i = 0; i < count; i++)
        expansion->uses[roots[i]]++;
    for (size_t i = graph->count; i-- > 0;)
        if (expansion->uses[i] && graph->nodes[i].operation > OP_VARIABLE) {
            expansion->uses[graph->nodes[i].left]++;
            expansion->uses[graph->nodes[i].right]++;
        }
    for (uint32_t i = 0; i < graph->count; i++) {
        const struct node *node = &graph->nodes[i];
        if (!expansion->uses[i])
            continue;
        const hw_status status = expand_node(expansion, node, &expansion->of[i]);
        expansion->work += expansion->of[i].capacity;
        TRY(status == HW_ERROR_UNSUPPORTED ? set_factor(&expansion->of[i], FIRST_OPAQUE + 2 * i)
                                           : status);
        if (node->operation > OP_VARIABLE) {
            release_use(expansion, node->left);
            release_use(expansion, node->right);
        }
    }
    return HW_OK;
}

hw_status expressions_expand(const struct expressions *graph, const uint32_t *roots, size_t count,
                             struct polynomial *polynomials)
{
    struct expansion expansion = {.graph = graph};
    expansion.of = allocate(graph->count, sizeof *expansion.of);
    expansion.uses = allocate(graph->count, sizeof *expansion.uses);
    hw_status status =
        expansion.of && expansion.uses ? expand_all(&expansion, roots, count) : HW_ERROR_MEMORY;
    for (size_t i = 0; i < count && status == HW_OK; i++)
        status = append(&polynomials[i], &expansion.of[roots[i]], false);
    for (size_t i = 0; expansion.of && i < graph->count; i++)
        polynomial_free(&expansion.of[i]);
    free(expansion.of);
    free(expansion.uses);
    return status;
}
