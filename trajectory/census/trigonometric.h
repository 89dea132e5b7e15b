/* Trigonometric curves, x_j(t) = C_j + sum_k A_jk cos(2 pi k t) + B_jk sin(2 pi k t), and their
 * patch counts. */
#ifndef TRAJECTORY_CENSUS_TRIGONOMETRIC_H
#define TRAJECTORY_CENSUS_TRIGONOMETRIC_H

#include "hullwright.h"

enum {
    MOST_DIMENSIONS = 4,
    MOST_FREQUENCIES = 50,
    MOST_COEFFICIENTS = MOST_DIMENSIONS * MOST_FREQUENCIES,
};

struct trigonometric {
    size_t dimension, frequencies;
    double a[MOST_COEFFICIENTS], b[MOST_COEFFICIENTS], c[MOST_DIMENSIONS];
};

struct patch_counts {
    size_t of[MOST_DIMENSIONS];
};

/* Coefficients have six decimals, so that a model file holds a curve exactly. */
double round_coefficient(double value);

/* Curve number `index` of a census. Its coefficients are uniform in [-1/2, 1/2]. */
void trigonometric_draw(const hw_census_plan *plan, size_t index, struct trigonometric *curve);

/* Counts with coarse samples, or `thoroughly` with those that hw_trajectory() takes. */
hw_status trigonometric_count(const struct trigonometric *curve, bool thoroughly,
                              struct patch_counts *counts, bool *settled);

/* More facets come first, then more patches of the next lower dimension, and so on. */
int patch_counts_compare(const struct patch_counts *a, const struct patch_counts *b);

#endif
