/* Every tolerance of the library, with its derivation.
 *
 * "Noise" is how far a coordinate may be from the value it stands for. All that is decided "to
 * round-off" is decided by it. Each axis has its own, so no answer depends on units. */
#ifndef LIB_BASE_TOLERANCE_H
#define LIB_BASE_TOLERANCE_H

#include <float.h>

/* ---- Linear algebra ---- */

/* A row depends on others when elimination leaves this share of it: a few hundred roundings. */
#define DEPENDENT_ROW (512 * DBL_EPSILON)

/* ---- Points ---- */

/* Noise of a point, as a share of half its axis's range. It covers data that was computed by a
 * few operations, or printed with 15 digits. */
#define POINT_NOISE (16 * DBL_EPSILON)
/* ... plus this share of the axis's distance from zero: rounding to binary, and one sum. Integers
 * are exact, and go without it. */
#define POINT_OFFSET_NOISE DBL_EPSILON
/* A set is flat when it is this many times the noise thick. That is twice COPLANAR_SLACK, so that
 * the two sides of a set that is not flat never merge. */
#define FLAT_THICKNESS 4.0

/* ---- The cone ---- */

/* Constraints share a generator when their slacks are this many times the noise: both they and
 * the constraints that fix the generator are noisy. */
#define COPLANAR_SLACK 2.0
/* Where a body is thin, moving a facet by the noise moves its rim much further. So a slack never
 * counts as noise beyond this share of the centre's slack, which bounds the move by the same share
 * of the radius ... */
#define THIN_BODY_SHARE 1e-7
/* ... unless the noise itself is within this factor of that share. */
#define THIN_BODY_ASPECT 1e4
/* Neighbours are examined for merging when one has a slack of this many times the noise on the
 * other. The margin allows for a small facet that is judged from a large one. */
#define MERGE_SCREEN 4096.0
/* The error bound of a generator is of first order. Past this relative size it is not trusted. */
#define TRUSTED_GENERATOR_ERROR 1e-5
/* The dense regime combines generators with each other, which adds to the noise. */
#define DENSE_SLACK 16.0
/* It checks its result if a slack came within this factor of that threshold. */
#define DENSE_DOUBT 16.0

/* ---- Linear programs ---- */

/* Noise of an objective value, as a share of its range: round-off times a basis of condition 1e4
 * or so, well above what is left after refinement and well below GLPK's default of 1e-7. */
#define LP_NOISE 1e-11
/* ... plus this share of the sum of the absolute values of its terms. */
#define LP_TERM_NOISE (16 * DBL_EPSILON)
/* An objective is constant when its range is this share of those terms. */
#define LP_CONSTANT_RANGE 1e-13
/* What GLPK may violate in a scaled problem, with costs scaled up to LP_COST_SIZE. After a
 * failure both are multiplied by LP_RETRY_FACTOR, up to GLPK's defaults. */
#define LP_FEASIBILITY 1e-11
#define LP_OPTIMALITY 1e-9
#define LP_COST_SIZE 1000.0
#define LP_RETRY_FACTOR 100.0
/* After refinement, a scaled variable this small is a degenerate zero. */
#define LP_REFINED_ZERO (DBL_EPSILON / 16)
/* A dual value that is this share of the largest one is zero. */
#define LP_DUAL_ZERO 1e-13
/* A reduced cost above this, on that scale, keeps its variable off the optimal face. */
#define LP_TIE 1e-8
/* The least share that any objective has in the direction along which the primal oracle shoots;
 * a smaller one would be lost as a pivot. */
#define LP_DIRECTION_SHARE 1e-3
/* The range of an objective is first estimated. If the vertices span this many times as much, the
 * noise was overstated by that factor, and the problem is solved again. */
#define LP_RANGE_MISJUDGED 256.0

#endif
