/* Every tolerance of the library, with its derivation.
 *
 * "Noise" is how far a coordinate may be from the value it stands for. All that is decided "to
 * round-off" is decided by it. Each axis has its own, so no answer depends on units. */
#ifndef LIB_BASE_TOLERANCE_H
#define LIB_BASE_TOLERANCE_H

#include <float.h>

/* ---- Decimal numbers ---- */

/* A double-double product errs by 2^-103 of itself, or 2^-49 of half a unit in the last place of a
 * double. One that misses a tie by this share of the half unit thus rounds as the exact one does.
 */
#define NEARLY_MIDWAY 0x1p-40

/* ---- Linear algebra ---- */

/* A row depends on others when elimination leaves this share of it: a few hundred roundings. */
#define DEPENDENT_ROW (512 * DBL_EPSILON)

/* Damping of at least this keeps round-off in dependent equations from moving the solution by more
 * than about its square root. */
#define LEAST_DAMPING 1e-9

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

/* A coordinate of a centroid is 0 if it is below this share of its axis's span: the round-off of
 * the few operations between the vertices and it. */
#define CENTROID_NOISE (2 * DBL_EPSILON)

/* Two measurements of a polytope contradict each other if they differ by this share, which is well
 * above the error of vertices that came from linear programs. */
#define MEASURE_MISFIT 1e-7
/* The rounding of a thin polytope allows for more, but never so much that the centroid has less
 * than six digits. */
#define MOST_MEASURE_MISFIT 1e-6

/* Lawrence's sum for a volume is taken if it errs by at most the first share, which is what the
 * rounding of the facets costs anyway. Each term is the product of some dozens of operations on
 * pairs of doubles, whose errors of 2^-103 add up at random to the second. */
#define LAWRENCE_ERROR (16 * DBL_EPSILON)
#define PAIR_ROUND_OFF 0x1p-101
/* A point is discarded as interior if it is this many times the noise within the hull of a sample.
 * That is the greatest error of a facet in seven dimensions. There is no screening where this is
 * more than the second share of the sample's radius. */
#define SCREEN_MARGIN 65536.0
#define SCREEN_MOST_MARGIN 0.01
/* An inscribed ellipsoid is shrunk by this share, far above the round-off of its test: the
 * condition of its shape is at most 1 / sqrt(DEPENDENT_ROW). */
#define SCREEN_CORE_MARGIN 1e-6

/* A row is written in whole numbers if that changes it by this share of its terms: the noise of the
 * points that fix it, and as much again for normalising it and scaling it back. */
#define WHOLE_ROW_ERROR (2 * POINT_NOISE)

/* ---- Approximate hulls, in units of the half width of the widest axis ---- */

/* A distance below the noise of that axis is zero. */
#define DISTANCE_NOISE POINT_NOISE
/* A height is found from a difference of squares, so it must be well above the root of round-off.
 */
#define LEAST_SIMPLEX_HEIGHT 1e-6
/* A thinner axis is widened to this, which adds nothing to a distance and keeps the products of
 * four lengths from underflow. */
#define THINNEST_METRIC_AXIS 1e-60
/* The normal of a triangle is trusted if the square of the sine of its first angle exceeds this.
 * Its direction is then right to 1e-11. */
#define LEAST_TRIANGLE_SINE_SQUARE 1e-10

/* ---- Meshes ---- */

/* Round-off of a determinant of three differences of points, as a share of its permanent: each term
 * has gone through eight roundings of half this unit, and one more unit covers the higher orders.
 */
#define ORIENTATION_ROUND_OFF (5 * DBL_EPSILON)
/* Three corners of a polygon may tilt from its facet by this angle, which no shading shows.
 * Round-off tilts them further only if they lie on one line to about a thousand times the noise. */
#define POLYGON_TILT 1e-3
/* Single precision serves for STL while it changes the span of no axis, nor the volume, by more
 * than this share: a hundredth of a millimetre on a printed part of ten centimetres. */
#define STL_DISTORTION 1e-4
/* The unit normals of binary STL may have been converted from text with three decimals. */
#define STL_NORMAL_ERROR 1e-2

/* ---- Tables ---- */

/* A sum or a mean that a program has printed with six digits is right to this share. */
#define PRINTED_SUMMARY 1e-5
/* In a report, it and its terms may each be rounded to two or three digits. */
#define ROUNDED_SUMMARY 1e-2

/* ---- The cone ---- */

/* Round-off of a determinant of two differences of points, as a share of its two terms: each has
 * gone through four roundings of half this unit (Shewchuk 1997). */
#define PLANAR_ROUND_OFF (2 * DBL_EPSILON)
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
/* The merged facets are checked if a slack exceeded the threshold by less than this factor, which
 * is as far as MERGE_SCREEN lets merging see. */
#define MERGE_NEAR_THRESHOLD (MERGE_SCREEN / COPLANAR_SLACK)
/* Where they do not fit together, the threshold is twice widened by the first factor, which stays
 * within the noise of the dense regime. The second then narrows it to the rounding to binary. */
#define MERGE_WIDENING 4.0
#define MERGE_NARROWING (DBL_EPSILON / POINT_NOISE)
/* A notch in a merged facet counts from this share of its area on. A smaller one is no more than
 * the widest threshold can make. */
#define MERGE_NOTCH (MERGE_SCREEN * POINT_NOISE)
/* The error bound of a generator is of first order. Past this relative size it is not trusted. */
#define TRUSTED_GENERATOR_ERROR 1e-5
/* The dense regime combines generators with each other, which adds to the noise. */
#define DENSE_SLACK 16.0
/* It checks its result if some slack came within this factor of the threshold for zero. */
#define DENSE_NEAR_THRESHOLD 16.0
/* An error bound that is inherited grows by this share, which covers the error of the weights. */
#define ERROR_BOUND_MARGIN 1e-4
/* A generator of the primal algorithm is a ray when its first coordinate is this share of the
 * largest: the noise of its facets, in the dense regime and a few times over. */
#define AT_INFINITY 5e-10
/* In a conversion of rounded rows, a pivot, a slack or a point's first coordinate is clearly not
 * zero from this size on. The noise then moves what it divides by at most a few millionths. */
#define CLEAR_OF_NOISE 1e-9
/* The volume of exact rows is computed in rationals if the bound on its error in doubles exceeds
 * this share. The bound lets all roundings add up, and overstates by two digits or more. */
#define ROUNDED_VOLUME_ERROR 1e-4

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
/* A solution that misses an equation by this share of its terms came from a singular basis. */
#define LP_RESIDUAL 1e-7
/* After refinement, a scaled variable this small is a degenerate zero. */
#define LP_REFINED_ZERO (DBL_EPSILON / 16)
/* A dual value that is this share of the largest one is zero. */
#define LP_DUAL_ZERO 1e-13
/* A reduced cost above this, on that scale, keeps its variable off the optimal face. */
#define LP_TIE 1e-8
/* The re-optimiser gives up when values or reduced costs are off by this many tolerances. */
#define LP_DRIFT 100.0
/* Shares of the largest entry of a column: one below the first is round-off, and among ties the
 * second keeps the basis well conditioned. */
#define LP_PIVOT 1e-10
#define LP_TIED_PIVOT 1e-4
/* A pivot below this share may be the round-off of updated factors, and is avoided if it can be. */
#define LP_DOUBTFUL_PIVOT 1e-6
/* Keeps the weight of an edge positive where it has no part in the reference space. */
#define LEAST_EDGE_WEIGHT 1e-4
/* In the factors of a scaled basis: an entry that is dropped, the share of its term below which a
 * difference is, the least pivot, and the least share of its row that a pivot has. */
#define FACTOR_ZERO 1e-15
#define FACTOR_CANCELLED (16 * DBL_EPSILON)
#define FACTOR_SINGULAR 1e-11
#define FACTOR_THRESHOLD 0.1
/* Updated factors are stale when two ways to a pivot differ by this share. */
#define FACTOR_DRIFT 1e-9
/* Lifts a residual well above the entries that are dropped. */
#define REFINEMENT_SCALE 0x1p40
/* The least share that any objective has in the direction along which the primal oracle moves a
 * vertex to the boundary. A smaller one would be lost as a pivot. */
#define LP_DIRECTION_SHARE 1e-3
/* The furthest that solving for a vertex of the primal algorithm may move it: the noise of its
 * facets, over the shallowest angle that tells them apart. */
#define LP_VERTEX_SHIFT 1e-4
/* The range of an objective is first estimated. If the vertices span this many times as much, the
 * noise was overstated by that factor, and the problem is solved again. */
#define LP_RANGE_MISJUDGED 256.0
/* Rays of unit length are dependent when they come this near to it, and their cone holds a line
 * when their hull comes this near to the origin. It is the noise, in the dense regime. */
#define LP_RAY_NOISE 2e-10
/* A bound may stand for "none" from this size on, which takes in 99999, if the next smaller one is
 * about a thousand times less. Closer bounds cost the others fewer digits than LP_NOISE spares. */
#define LEAST_LOOSE_BOUND 0x1p16
#define LOOSE_BOUND_GAP 0x1p9
/* A refined solution may pass a bound by this share of its terms: the rounding of the data, times a
 * basis of condition 1e4. A ray may do so by the second share of its largest scaled entry. */
#define TERM_ROUND_OFF 1e-12
#define RAY_ROUND_OFF 1e-14
/* A violation that reaches this share of the least scaled bound shows that the scale is too coarse
 * for that bound. It is LP_DRIFT tolerances for a bound of 1e-3. */
#define LEAST_BOUND_SHARE 1e-6
/* Scaled numbers that are this far apart leave four digits between the least of them and the
 * tolerances, which the condition of a basis can use up. */
#define WIDE_SPREAD 1e7
/* From this spread of an objective on, the tolerance on reduced costs is 1e-8 of its least entry,
 * which a difference of such entries comes near now and then. */
#define NOTABLE_SPREAD 1e4
/* The facets are then checked unless that tolerance can hide only this share of a range. The bound
 * lets a variable move as far as any ever does, and as a rule overstates by two digits. */
#define SLIGHT_EXPOSURE 1e-9
/* From two digits more on, all of them are. In between, a proportional share is. */
#define GRAVE_EXPOSURE 1e-7
/* A solution that was refined in pairs of doubles errs by this share of its largest entry: their
 * round-off, times a basis of condition 1e5. A basis is singular if refinement ends above the
 * second share. */
#define PRECISE_NOISE 1e-26
#define PRECISE_STALL 1e-19
/* An edge of the image is level if the weighted sum falls along it by this share of its terms. It
 * then falls by a tenth of LP_NOISE over the whole range. */
#define LEVEL_EDGE 1e-12
/* One polyhedron holds another if each facet holds to this share of the size of its terms. */
#define CONTAINMENT 1e-9

/* ---- Membership of a cone, whose rows have unit length ---- */

/* A row leans towards a unit residual if their product exceeds this, which is its round-off. */
#define LEAST_LEAN (8 * DBL_EPSILON)
/* The round-off of an entry that was typed: that of 15 digits, and as much for the weights that
 * combine it with others. */
#define ENTRY_NOISE (4 * POINT_NOISE)
/* A weight of this share of the largest may be round-off, from rows of condition 1e8. */
#define SLIGHT_WEIGHT 1e-8
/* A row that has this share of the largest weight in a sum that vanishes to round-off is itself
 * tight to about that round-off. */
#define HEAVY_WEIGHT (1.0 / 16)
/* Beyond this sum of weights, the noise of the rows adds up to a ten-thousandth of the target. */
#define HUGE_WEIGHT (1e-4 / ENTRY_NOISE)
/* Rows that lean by ENTRY_NOISE could close this residual only with weights of 1e8. */
#define CLEAR_RESIDUAL 1e-6

/* ---- Integer programs ---- */

/* Branch and cut takes a value this near to a whole number as whole. That is above the round-off of
 * a basic solution, and far below GLPK's default of 1e-5, which a big-M coefficient magnifies. */
#define INTEGRALITY 1e-9
/* It drops a node whose bound is within this share of the best value: a tenth of LP_NOISE. */
#define INTEGER_GAP 1e-12
/* The tolerance on reduced costs in its nodes, which is GLPK's and cannot be set. */
#define INTEGER_OPTIMALITY 1e-7
/* A warning is due if these two could hide this share of a range, which is the gap that solvers of
 * integer programs allow by default. */
#define INTEGER_RESOLUTION 1e-4
/* With its integers rounded, a point may miss a row by this share of the row's terms: the round-off
 * of numbers that were written with 13 digits. Rows of whole numbers must hold exactly. */
#define INTEGER_ROW_NOISE 1e-13

/* ---- Verification: the share of each axis's span by which a claim may differ from the truth ----
 */

/* The noise, times the slack of the dense regime and of merging, and for points some more for the
 * conditioning of small facets. */
#define POINT_ROUND_OFF (8 * POINT_NOISE * DENSE_SLACK * COPLANAR_SLACK)
#define LP_ROUND_OFF (LP_NOISE * DENSE_SLACK * COPLANAR_SLACK)
/* The span of an unbounded set counts as at least this share of its distance from zero. Its
 * round-off is then a thousand times POINT_NOISE, for facets that meet at a shallow angle. */
#define APEX_SHARE (1024 * POINT_NOISE / LP_ROUND_OFF)
/* Another program's list gets the default tolerance of GLPK and of Bensolve. */
#define FOREIGN_ROUND_OFF 1e-7

/* ---- Curves ---- */

/* The nodes and eigenvalues of the Radau method converge quadratically, so after a step this short
 * their error is near 1e-26. The eigenvectors magnify it by 1e8, which a double does not show. */
#define RADAU_ROOT_MOVE 1e-14

/* A computed value is taken to be within this many standard deviations of its round-off. */
#define ROUND_OFF_SIGMAS 4.0
/* A trajectory is interpolated to this share of each variable's range. Faces come from its
 * derivative, which loses two more digits. */
#define TRAJECTORY_NOISE 5e-14
/* It may err by this share of its size too, which is what a hundred roundings leave. */
#define STEP_TOLERANCE 2e-14
/* Every variable is interpolated to this share of its size. The ends of steps, which carry the
 * motion on, are a hundred times better. */
#define STATE_TOLERANCE 5e-11
/* A large model, of more than SMALL_MODEL variables, has these two in their place. They leave five
 * digits below BODY_TOLERANCE for the faces. */
#define SMALL_MODEL 8
#define LARGE_TRAJECTORY_NOISE 1e-11
#define LARGE_STATE_TOLERANCE 1e-8
/* Its flow from a face only has to show an escape beyond BODY_TOLERANCE, and has these. */
#define ROUGH_TRAJECTORY_NOISE 1e-8
#define ROUGH_STATE_TOLERANCE 1e-6
/* To see which variables move, this one is enough for both. */
#define GLANCE_TOLERANCE 1e-4
/* A time course has this one for both. */
#define TIME_COURSE_TOLERANCE 1e-10
/* A species is negative once it is this share of its range below zero. */
#define NEGATIVE_SHARE 1e-7
/* A variable that has fallen to this share of its peak is held to an absolute error, and has lost
 * its digits at the second share of that. If it could then grow again, the motion is followed anew
 * with its digits kept, down to the third number. */
#define STATE_FLOOR 1e-6
#define LOST_SHARE 1e-3
#define DEEP_FLOOR 1e-280
/* A variable that starts at zero has no digits yet while it is this share of the other starts. */
#define NEGLIGIBLE_SIZE 1e-21
/* The error that builds up is followed as a perturbation of this share of the variables' sizes:
 * small enough to be linear, and far above the tolerances. */
#define PERTURBATION 1e-6
/* A curve is sensitive if it magnifies the errors of its steps this much. */
#define SENSITIVE 1e3
/* A period that was measured is that of the forcing if they agree to this share. */
#define PERIOD_MATCH 1e-7
/* A central difference of the caller's field steps by this share of a variable, which is the cube
 * root of the round-off. Near zero, the variable counts as the second share of its size. */
#define DIFFERENCE_STEP 6e-6
#define LEAST_DIFFERENCED 1e-6
/* That field is taken to be as noisy as this many roundings of its arguments. */
#define CALLBACK_ROUNDINGS 2.0
/* Its relative round-off may be that of half precision, 2^-10, and no more. */
#define COARSEST_FIELD 1e-3
/* The moment at which it sets a resting variable in motion is found to this share of the time. That
 * is 2^10 units in the last place, so that the nodes of a step are still distinct. */
#define ONSET_RESOLUTION 0x1p-42
/* A step may take a variable under a root below zero by this share of its range. */
#define ROOT_OVERSHOOT 1e-9
/* A trajectory rests when it moves by this share of each range while the time grows fourfold. */
#define RESTING_MOTION 1e-11
/* It has closed when it returns to within this share of the size of its lap ... */
#define RETURN_DISTANCE 1e-10
/* ... if the lap is at least this share of the range, so that it is not the noise of a rest. */
#define SMALLEST_LAP 1e-4
/* It is on its limit cycle from this share of each range on: a small part of BODY_TOLERANCE. */
#define ON_CYCLE 2e-8
/* On a level curve, a singular point is sought once the speed is down to this share of its peak,
 * and ends the curve once it is this share of the range away. Closer in, the equations are
 * round-off and the trajectory would turn off at random. */
#define SINGULAR_SPEED 1e-3
#define SINGULAR_DISTANCE 1e-5
/* A start may miss its algebraic curve by this share of its size: it was typed with six digits. */
#define START_MISS 1e-5
/* A parametrised curve that changes by this share of its range within round-off of t is broken; a
 * square root changes by less. */
#define CURVE_JUMP 1e-4
/* Round-off beyond this share of a coordinate's size comes from such a steep place. */
#define STEEP_NOISE 1e-11
/* A corner turns by at least this angle, and is on a knot if this share of a segment from it. */
#define CORNER_TURN 1e-2
#define CORNER_SHARE 1e-5

/* ---- The boundary of a convex trajectory, in coordinates where the body has width about 1 ---- */

/* The default share of the width by which the polytope may fall short: up to three dimensions, and
 * from four on. */
#define BODY_TOLERANCE 1e-6
#define HIGH_BODY_TOLERANCE 1e-4
/* A census needs counts alone. It compares those of this tolerance with those of four times as
 * much, in three dimensions and in four. */
#define CENSUS_TOLERANCE 1e-4
#define HIGH_CENSUS_TOLERANCE 4e-4
/* Patches need this much, whatever eps allows. */
#define PATCH_TOLERANCE 1e-3
/* The first hull, which only tells the parts of the curve that lie deep inside. */
#define ROUGH_TOLERANCE 1e-2
/* A body is flat when its thickness is this many times the curve's noise, and it is never sampled
 * more finely than this many times that noise. */
#define FLAT_BODY 256.0
#define FINEST_SAMPLING 16.0
/* A sample lies in a plane when it is this many times its noise away. */
#define IN_PLANE 4.0
/* A refined face touches the curve to within this many times the noise, which its normal magnifies,
 * plus the round-off of Newton's method. */
#define FACE_NOISE 16.0
#define FACE_ROUND_OFF 1e-12
/* Derivatives are noisier than values by about the square of the series' degree. */
#define SLOPE_NOISE 256.0
/* The one-sided slopes at a sample are taken this share of a stretch away from it. */
#define SLOPE_NUDGE 1e-6
/* The error of a plane that is tilted at a contact is about the square of the tilt. */
#define CONTACT_TILT 1e-8
/* Contacts this near to the affine hull of others lie in it. A contact slides along the curve by
 * the noise of the slope over the curvature. */
#define CONTACT_SPREAD 1e-7
/* Two contacts are one when they are this many times the error of the sampling apart. */
#define UNRESOLVED 16.0
/* Where that rule or IN_PLANE only just applies, it does so by chance, and leaves fragments. So a
 * face has to be this many times wider and deeper to show a patch. */
#define CLEARLY_WIDE 8.0
#define CLEARLY_DEEP 1024.0
/* A run of samples in one plane is a flat part of the curve if it is this wide. Noise makes a
 * contact of order eight look a tenth as wide. */
#define FLAT_RUN 4e-3
/* In a rounded table it must also be this many times the root of the rounding wide, which is how
 * wide that makes a contact of order four look. */
#define ROUNDED_RUN 16.0
/* The flow across a face is zero when it is this share of the flow along it. */
#define FLOW_NOISE 1e-9
/* A place where it turns is found to this share of its edge. */
#define ROOT_ACCURACY 1e-11
/* The default share of its width by which a trajectory may leave an attainable region: up to three
 * dimensions, and from four on. */
#define ATTAIN_TOLERANCE 1e-4
#define HIGH_ATTAIN_TOLERANCE 1e-3
/* Its many trajectories are integrated with this tolerance for a step. */
#define ATTAINED_STEP 1e-8
/* Its probes take this share of the threshold for what leaves it, and at most the second. */
#define PROBE_STEP_SHARE (1.0 / 64)
#define PROBE_STEP 1e-6
/* Conservation laws hold on its states to this share of each range. */
#define ATTAINED_NOISE 1e-12
/* A region that is thinner than this share of its ranges is flat. That is above the errors of
 * integration. */
#define ATTAINED_FLAT 1e-7
/* A variable that moves by less than this share of the feeds stands still. */
#define LEAST_RANGE 1e-30
/* The planes of its facets are computed to this share of the ranges. */
#define FACET_NOISE 1e-10
/* A step that moves by this share of each range is at rest but for round-off. */
#define ATTAINED_REST 1e-14
/* A reaction whose rate law would go on fades out over this last share of a reactant. That is above
 * the round-off of a conservation law, and below the accuracy of any result. */
#define USED_UP 1e-11
/* So at most this share of it is left while up to 99.9 % of that rate is supplied. */
#define TRACE_LEFT (1e3 * USED_UP)
/* A steady state of a tank is found when Newton's method moves it by this share of each range. */
#define TANK_MOVE 1e-9
/* A design may lose this share of its objective by having fewer reactors, and as much by having
 * fewer sections. Together that is well within ATTAIN_TOLERANCE. */
#define DESIGN_TOLERANCE 2e-5
/* Its constraints hold to this share of their terms. Each such share of violation costs the second
 * number of shares of the objective, which is above the multipliers of a well-posed question. */
#define DESIGN_VIOLATION 1e-8
#define DESIGN_PENALTY 1e3
/* The tolerance of a step of integration while designs are compared, and for the one that is given.
 */
#define COMPARED_STEP 1e-6
#define DESIGN_STEP 1e-11
/* That for a design of hundreds of steps, whose errors then sum to less than DESIGN_DOUBT. */
#define LONG_DESIGN_STEP 1e-8
/* An expression has no value where errors of DESIGN_STEP change it by this share. */
#define DESIGN_DOUBT 1e-5
/* A reactor is at most this many of the shortest useful times large. A gap to a supremum that falls
 * with the cube root of the size is then about ATTAIN_TOLERANCE. */
#define LONGEST_DESIGN 1e14
/* From this many on it is large, which is some hundreds of the fastest time scales. */
#define LARGE_REACTOR 1e4
/* The share of each range by which the steps of a recipe may miss the side stream that they are. */
#define RECIPE_ERROR 1e-6
/* The flow is not judged on a curve whose error is this share of its range. The body is not called
 * forward closed from the second share on. */
#define DOUBTFUL_CURVE 0.1
#define INEXACT_CURVE 1e-3
/* A witness leaves the body by this many times the error bound. */
#define WITNESS_MARGIN 3.0

/* ---- The outer bound ---- */

/* The relative error that intervals allow a function of the C library, or a constant. Those of
 * glibc and musl err by at most a few units in the last place, and this is 64 of them. */
#define LIBRARY_ERROR 0x1p-46
/* An exponent p that is off by four roundings changes x^p by 4 p |log x| 2^-52, and |log x| < 745.
 */
#define EXPONENT_ERROR 1e-12
/* A slack of up to 8 rounded products errs by far less than this share of their sizes. */
#define CELL_ROUND_OFF 1e-13
/* The rest steers the search, and no proof depends on it. Offsets are shares of the inner region's
 * width, which counts as at least BOUND_THINNEST of its ranges. They are found to BOUND_PRECISION,
 * and one that is within BOUND_NEAR_WALL of a wall or a feed is put there. */
#define BOUND_THINNEST 1e-2
#define BOUND_PRECISION 1e-8
#define BOUND_NEAR_WALL 1e-7
/* A coordinate is zero, and so is a scalar product, below these shares: some thousand roundings. */
#define BOUND_ZERO 1e-11
#define BOUND_ORTHOGONAL 1e-12
/* The flow must point inward by this share of its terms. It adds about as much to the gap, and a
 * proof needs pieces of about its square root where a plane is tangent. Intervals are coarser than
 * Bernstein coefficients. A peak is found to BOUND_PEAK_SHARE of the margin. */
#define RATIONAL_MARGIN 2e-6
#define INTERVAL_MARGIN 2e-5
#define BOUND_PEAK_SHARE 0.02
/* A plane is raised further than it must be by from the first to the second of these. It is first
 * lowered by FIRST_STEP of the way to the inner region. */
#define FIRST_OVERSHOOT 1e-5
#define LAST_OVERSHOOT 0.1
#define FIRST_STEP 0.02
/* A polytope has run away when it is this many times as wide as the inner region. */
#define BOUND_RUNAWAY 1e3
/* Planes are added until the gap is this many times the tolerance, which by default leaves room
 * below 0.1 %. A new plane must cut off BOUND_LEAST_CUT of that. */
#define BOUND_GAP 5.0
#define BOUND_LEAST_CUT 1e-4
/* The residence time is closed off at this many times a typical one. A plane that falls with it
 * does so by at least the second, so it has crossed a hundred widths before it gets there. */
#define TIME_LID 1e5
#define LEAST_TIME_SLOPE 1e-3
/* The bound on an objective is refined to this share of its gap. */
#define BOUND_VALUE_SHARE 1e-2

#endif
