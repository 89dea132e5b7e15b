/* What the tests of trajectories share. In a model's text, | ends a line. */
#ifndef TESTS_TRAJECTORY_MODELS_H
#define TESTS_TRAJECTORY_MODELS_H

#include "tests/support/support.h"
#include "trajectory/model/model.h"
#include "trajectory/result.h"

hw_status try_model(const char *text, hw_model **model, hw_error *error);

/* `source` is the path of a .model file, or a text. */
hw_model *model_of(const char *source);
hw_convex_trajectory *analysis_of(const char *source, const hw_options *options);

/* As "0 4 2". The text lasts until the next call. */
const char *counts_of(const hw_convex_trajectory *result);

/* The right sides at x. */
void field_of(const hw_model *model, const double *x, double *f);

/* Points of a parametrised curve, evenly spaced and without its end. The caller frees them. */
double *sample_evenly(const hw_model *model, size_t count);

/* The classical Runge-Kutta method, which shares nothing with the library's integrator. */
void integrate(const hw_model *model, double *x, double time, int steps);

/* A trigonometric curve with random coefficients, after a linear map that may be NULL, on the span
 * from `shift` on. The caller frees the text. */
char *random_curve(int seed, size_t n, size_t frequencies, const double *map, double shift);

#endif
