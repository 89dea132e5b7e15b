/* The test of the dual algorithm: is the facet b + w.z >= 0 of the inner approximation valid for
 * the image? Its depth, -b - min w.z, is how far the image reaches beyond it. The cone keeps a
 * bound on that depth as the facet's error bound.
 *
 * A test in a batch changes nothing, and depends only on what was known when the batch began. So
 * threads can make those tests ahead of time, and the result is the same for any number of them.
 * Without batches, each weighted sum keeps the factors of the one before. */
#ifndef SOLVER_MOLP_FACET_TEST_H
#define SOLVER_MOLP_FACET_TEST_H

#include "solver/molp/front_walk.h"
#include "solver/molp/plane_index.h"

#include <stdatomic.h>

enum test_result {
    TEST_UNSEEN,
    TEST_PENDING,   /* it needs a weighted sum */
    TEST_TOLERATED, /* the depth is within eps, which was known without a scalar problem */
    TEST_KNOWN_CUT, /* a known point or ray lies beyond the facet */
    TEST_MEASURED,  /* the re-optimiser has found the depth */
    TEST_BEYOND,    /* the same, and the vertex that it has found is too far out */
    TEST_UNSOLVED,  /* the re-optimiser had no basis to start from, or gave up */
};

struct facet_test {
    uint32_t generator;
    atomic_int result;
    double depth, value; /* the second is the minimum of the weighted sum */
    size_t known;        /* which known cut */
    uint32_t plane;      /* the plane of the archive that the facet is, or NO_INDEX */
    uint32_t start;      /* the label of the point to start from, or NO_INDEX */

    double *facet, *weights; /* the second in the user's units */
    double *point;           /* of the vertex, roughly */
    uint8_t *basis;
    const double_double *solution;
    double_double *own_solution; /* room for that, once the test has been made ahead */
};

struct facet_tests {
    /* What the tests read. The caller sets these six. */
    const struct geometry *geometry;
    const struct thread_solvers *solvers;
    const struct known_cuts *known; /* the extreme rays, then the points */
    const struct plane_index *planes;
    const struct front_walk *walk;
    double eps;

    struct cone *cone;
    struct facet_test batch[MOST_BATCHED];
    size_t next;
    bool in_batches;
    bool in_parallel;        /* while threads make the tests */
    double_double *solution; /* of a test that is not made ahead */
    struct arena arena;
};

/* Call facet_tests_free() whether or not this succeeds. */
hw_status facet_tests_allocate(struct facet_tests *tests);
void facet_tests_free(struct facet_tests *tests);

/* Begins the tests of a new cone. */
hw_status facet_tests_reset(struct facet_tests *tests, struct cone *cone, bool in_batches);
/* Begins a batch, whose tests are made at once if there are threads for them. */
hw_status facet_tests_begin(struct facet_tests *tests, const uint32_t *generators, size_t count);
/* The finished test of a generator of the batch. They are asked for in their order. */
hw_status facet_tests_take(struct facet_tests *tests, uint32_t generator, struct facet_test **test);
/* A test that only bounds the depth, and seeks no vertex. It replaces the batch. */
hw_status facet_tests_measure(struct facet_tests *tests, uint32_t generator,
                              struct facet_test **test);
/* Whether the basis of the last weighted sum shows a facet to be valid, without a pivot. It
 * replaces the batch too. */
hw_status facet_tests_try_last_basis(struct facet_tests *tests, uint32_t generator, bool *valid);

/* Whether the test's depth is zero, or stands for an error within eps. */
bool facet_is_tolerated(const struct facet_tests *tests, const struct facet_test *test);
/* Sets the test's depth from its value. */
void facet_set_depth(const struct facet_tests *tests, struct facet_test *test);

#endif
