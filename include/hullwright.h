/* Hullwright: convex hulls of trajectories, multi-objective linear programs, polyhedral
 * projection and convex hulls of points.
 *
 * Conventions:
 *   - A function that can fail returns a status and, if `error` is not NULL, describes the failure
 *     there. Its results are then NULL. Nothing prints, exits or aborts, except that GMP and cddlib
 *     abort when they run out of memory.
 *   - `options` may be NULL, for the defaults. A path or points that are NULL are an error. Other
 *     pointers must not be NULL unless their function allows it.
 *   - Matrices are arrays of rows. Indices count from 0.
 *   - A `const` pointer returned by an accessor lives as long as its object.
 *   - Every `_free` function accepts NULL.
 *   - The path "-" is standard input. Any file that is read may be packed by gzip.
 *   - A function that computes with `options` can be stopped by their `time_limit` and `progress`.
 *     It then gives what it has reached, marked as stopped, or else returns HW_ERROR_STOPPED.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef HULLWRIGHT_H
#define HULLWRIGHT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The version of this header. */
#define HW_VERSION_MAJOR 0
#define HW_VERSION_MINOR 2
#define HW_VERSION_PATCH 0
/* For comparisons: 1.2.3 is 1002003. */
#define HW_VERSION_NUMBER (HW_VERSION_MAJOR * 1000000 + HW_VERSION_MINOR * 1000 + HW_VERSION_PATCH)

/* The version of the library that is linked, such as "0.2.0". */
const char *hw_version(void);

/* Releases an array that the library has handed over. So does free(), where the caller shares the
 * library's allocator. */
void hw_free(void *array);

/* The bytes of memory that the machine has, or the limit of the process's container if that is
 * less. SIZE_MAX if neither is known. */
size_t hw_machine_memory(void);

/* ---- Errors and options ---- */

typedef enum hw_status {
    HW_OK = 0,
    HW_ERROR_INPUT = 1,       /* the input or an argument is wrong */
    HW_ERROR_UNSUPPORTED = 2, /* the input is sound, but this version cannot handle it */
    HW_ERROR_MEMORY = 3,
    HW_ERROR_NUMERICAL = 4,
    HW_ERROR_OUTPUT = 5, /* a stream refused what was written to it */
    HW_ERROR_STOPPED = 6 /* by `time_limit` or `progress`, before there was anything to give */
} hw_status;

typedef struct hw_error {
    hw_status status;
    char message[1024]; /* "FILE:LINE: cause" where the input came from a file */
} hw_error;

/* The line of the input that a failure is on, from 1; or 0 if it has none. */
size_t hw_error_line(const hw_error *error);
/* The message without the file and the line. */
const char *hw_error_cause(const hw_error *error);

typedef enum hw_algorithm {
    HW_ALGORITHM_AUTO = 0,   /* under `eps`, an inner approximation */
    HW_ALGORITHM_PRIMAL = 1, /* under `eps`, an outer approximation */
    HW_ALGORITHM_DUAL = 2    /* under `eps`, an inner approximation */
} hw_algorithm;

typedef struct hw_polyhedron hw_polyhedron;

/* How far a long computation has come. The library owns this struct, so it can gain fields. */
typedef struct hw_progress {
    size_t vertex_count, facet_count;
    size_t linear_programs; /* that have been solved */
    double error_bound;     /* INFINITY while none is known */
    double seconds;
    const char *phase; /* as in hw_phase, or NULL */
    double fraction;   /* of that phase which is done, or NaN where that cannot be told */
} hw_progress;

/* A stage of a computation, such as "integration". */
typedef struct hw_phase {
    const char *name; /* lasts as long as the library */
    double seconds;
} hw_phase;

/* Where a computation's time went, and how much work it took. The library owns this struct, so it
 * can gain fields. */
typedef struct hw_statistics {
    double seconds;
    size_t phase_count;
    const hw_phase
        *phases; /* in the order in which they first began; together they are `seconds` */
    size_t cuts; /* of Benson's algorithm */
    size_t linear_programs, pivots;
    size_t steps; /* of the integration of ODEs */
} hw_statistics;

/* Start from hw_default_options(), so that later fields get their defaults too. */
typedef struct hw_options {
    /* The error allowed; 0 asks for each function's default. For hw_solve it is a shift along
     * the program's direction, and elsewhere a Euclidean Hausdorff distance. */
    double eps;
    hw_algorithm algorithm;
    bool via_molp;    /* hw_hull: find the vertices by a multi-objective linear program */
    unsigned threads; /* the most threads that may compute at once; 0 allows one for each core.
                       * hw_trajectory uses one, whatever it says. */
    void (*warn)(void *context, const char *message); /* receives warnings; may be NULL */
    void *context;
    /* hw_trajectory: a positive `delta` finds patches by the paper's threshold, and a positive
     * `samples` takes that many on each trajectory, evenly spaced in time. */
    double delta;
    size_t samples;
    /* Prove the result in rationals. A number that was read is the one that was typed, and a double
     * is the shortest decimal that rounds to it. hw_table_read() needs this option too. */
    bool exact;
    bool with_cddlib; /* let cddlib enumerate the vertices */
    bool relax;       /* hw_program_read: take integer variables as continuous ones */
    /* Readers of tables keep these columns, such as "x,y" or "2-4"; or NULL for all with numbers.
     */
    const char *columns;

    /* For hw_solve and hw_project: see hw_polyhedron_preimages() and hw_polyhedron_multipliers().
     */
    bool preimages, multipliers;

    /* All callbacks of this struct get `context`, and are called on the caller's own thread. They
     * may call the library. */
    double time_limit; /* in seconds; 0 for none */
    /* Called up to twenty times a second, and at the end. Returning false stops the computation,
     * unless it has ended. Only a conversion by cddlib cannot be interrupted. */
    bool (*progress)(void *context, const hw_progress *progress);
    /* hw_solve and hw_project call this from time to time, with what a stop would give. */
    void (*checkpoint)(void *context, const hw_polyhedron *partial);
    const hw_polyhedron *resume; /* a stopped result of the same problem, to go on from */

    /* For hw_attain. */
    bool stirred_tanks;   /* add all steady states of stirred tanks */
    const char *maximize; /* an expression in the model's variables and constants, or NULL */

    /* Called once, on the caller's thread, at the end of hw_hull, hw_solve, hw_project,
     * hw_contains, hw_locate, hw_reduce, hw_trajectory, hw_simulate, hw_attain and hw_census_run,
     * whether or not they succeed. */
    union {
        void (*statistics)(void *context, const hw_statistics *statistics);
        uint64_t statistics_room; /* keeps the layout where a pointer is shorter */
    };

    /* For hw_attain again. Expressions may use `residence_time`. */
    union {
        const char *minimize; /* in place of `maximize` */
        uint64_t minimize_room;
    };
    union {
        /* Constraints on the product stream, such as "A >= 0.6", with <=, >= or =. NULL ends them.
         */
        const char *const *subject_to;
        uint64_t subject_to_room;
    };
    union {
        bool bound; /* also find a polytope that is proved to hold the whole region */
        uint64_t bound_room;
    };

    /* For the readers of points, programs and models: the name of the input's format, such as
     * "obj", "mps" or "sbml"; or NULL, to tell it from the file. An unknown name is an error, whose
     * message lists the known ones. */
    union {
        const char *format;
        uint64_t format_room;
    };
    union {
        /* Spares the work of measuring a polytope. Its volume is then NaN, and its JSON has no
         * volume, centroid or surface area. */
        bool no_volume;
        uint64_t no_volume_room;
    };
    union {
        /* hw_hull: the hull of at most so many of the points, with its error bound; 0 for no limit.
         * It takes precedence over `eps`. */
        size_t max_vertices;
        uint64_t max_vertices_room;
    };
    union {
        /* hw_hull: give the vertices, their indices and the equations, but no facets and no volume.
         * That takes polynomial time in any dimension. It allows no approximation. */
        bool vertices_only;
        uint64_t vertices_only_room;
    };
    union {
        /* hw_program_read: keep integer variables whole, as hw_program_set_integer() does. Without
         * this or `relax` they are refused. */
        bool integer;
        uint64_t integer_room;
    };
    uint64_t reserved[15]; /* keeps the size of the struct as it gains fields */
} hw_options;

hw_options hw_default_options(void);

/* ---- Polyhedra ---- */

typedef enum hw_outcome {
    HW_SOLVED = 0,      /* right to round-off */
    HW_APPROXIMATE = 1, /* right to hw_polyhedron_error_bound() */
    HW_INFEASIBLE = 2,  /* the empty set */
    /* The vertices and rays lie in the set, and the facets hold on it. They describe two different
     * polyhedra, with the error bound between them, and have no incidence. */
    HW_STOPPED = 3
} hw_outcome;

typedef enum hw_format {
    HW_FORMAT_JSON = 0,
    HW_FORMAT_JSON_BRIEF = 1, /* JSON without the long arrays */
    HW_FORMAT_CSV = 2,
    HW_FORMAT_EXT = 3,
    HW_FORMAT_INE = 4,
    HW_FORMAT_OFF = 5,
    HW_FORMAT_MODEL = 6, /* the model language; not for polyhedra */
    HW_FORMAT_PLY = 7,
    HW_FORMAT_SVG = 8, /* this and the next are for hw_picture_write() */
    HW_FORMAT_HTML = 9,
    HW_FORMAT_OBJ = 10,
    HW_FORMAT_STL = 11 /* as a rule binary, so it holds zero bytes */
} hw_format;

void hw_polyhedron_free(hw_polyhedron *polyhedron);

hw_outcome hw_polyhedron_outcome(const hw_polyhedron *polyhedron);
/* INFINITY if a run was stopped before any was known. */
double hw_polyhedron_error_bound(const hw_polyhedron *polyhedron);
size_t hw_polyhedron_ambient_dimension(const hw_polyhedron *polyhedron);
/* -1 for the empty set, and if a run was stopped before it was known. */
int hw_polyhedron_dimension(const hw_polyhedron *polyhedron);
/* Measured within the affine hull; NaN unless the set is a polytope, and for hw_solve. */
double hw_polyhedron_volume(const hw_polyhedron *polyhedron);

size_t hw_polyhedron_vertex_count(const hw_polyhedron *polyhedron);
size_t hw_polyhedron_ray_count(const hw_polyhedron *polyhedron);
size_t hw_polyhedron_line_count(const hw_polyhedron *polyhedron);
size_t hw_polyhedron_facet_count(const hw_polyhedron *polyhedron);
size_t hw_polyhedron_equation_count(const hw_polyhedron *polyhedron);

/* Rows of n coordinates, where n is the ambient dimension. With lines, the vertices are one point
 * of each minimal face. */
const double *hw_polyhedron_vertices(const hw_polyhedron *polyhedron);
const double *hw_polyhedron_rays(const hw_polyhedron *polyhedron);
const double *hw_polyhedron_lines(const hw_polyhedron *polyhedron);
/* Rows (a1, ..., an, b) with a of unit length, for a.y <= b and for a.y = b. */
const double *hw_polyhedron_facets(const hw_polyhedron *polyhedron);
const double *hw_polyhedron_equations(const hw_polyhedron *polyhedron);

/* For each vertex of a hull, its place among the input points. NULL for other results. */
const size_t *hw_polyhedron_indices(const hw_polyhedron *polyhedron);
/* Whether the hull was made under the option `vertices_only`. Its count of facets is then 0, and
 * whatever needs them fails: adjacency, pictures, meshes and HW_FORMAT_INE. */
bool hw_polyhedron_is_vertices_only(const hw_polyhedron *polyhedron);
/* Whether it is the convex hull of the outcomes of a program with integer columns. */
bool hw_polyhedron_is_integer_hull(const hw_polyhedron *polyhedron);

typedef enum hw_part {
    HW_PART_VERTICES = 0,
    HW_PART_RAYS = 1,
    HW_PART_LINES = 2,
    HW_PART_FACETS = 3,
    HW_PART_EQUATIONS = 4,
    HW_PART_VOLUME = 5 /* one number, for a polytope of full dimension */
} hw_part;

/* Whether the result was proved, under the option `exact`. */
bool hw_polyhedron_is_exact(const hw_polyhedron *polyhedron);
/* Then this is an entry of one of the arrays above as a rational, such as "-3/7", or NULL past the
 * end. Rows other than vertices are scaled to coprime integers. */
const char *hw_polyhedron_exact(const hw_polyhedron *polyhedron, hw_part part, size_t index);

/* With the option `preimages`: for each vertex a feasible x, and for each ray a direction x, that
 * the objectives map to it. A ray of the ordering cone has x = 0. NULL for an outer approximation.
 */
const double *hw_polyhedron_preimages(const hw_polyhedron *polyhedron);
/* Returns the length of such an x, or 0 if there are none. Points `names` to the names of its
 * entries, which are those of the program's columns, or to NULL if those have none. */
size_t hw_polyhedron_preimage_variables(const hw_polyhedron *polyhedron, const char *const **names);
/* With the option `multipliers`: for each facet (a, b), optimal dual values (u, v) of the rows and
 * of the columns for maximising a.P x, so that a.P = u.B + v. */
const double *hw_polyhedron_multipliers(const hw_polyhedron *polyhedron);
/* The length of such a (u, v), or 0 if there are none. */
size_t hw_polyhedron_multiplier_count(const hw_polyhedron *polyhedron);

/* The generators are the vertices followed by the rays. Points `generators` to those that lie on
 * a facet, in ascending order, and returns their number. */
size_t hw_polyhedron_incidence(const hw_polyhedron *polyhedron, size_t facet,
                               const uint32_t **generators);

/* Computes the edges. Generator i has the neighbours from neighbours[starts[i]] up to but not
 * including neighbours[starts[i + 1]]. Release both arrays with hw_free(). */
hw_status hw_polyhedron_adjacency(const hw_polyhedron *polyhedron, size_t **starts,
                                  uint32_t **neighbours, hw_error *error);

/* The same for facets that share a ridge. Where the rays and lines span the whole affine hull, they
 * make one more facet, at infinity, which is the last. */
hw_status hw_polyhedron_facet_adjacency(const hw_polyhedron *polyhedron, size_t **starts,
                                        uint32_t **neighbours, hw_error *error);

/* Measures a polytope of full dimension; any other set gives HW_ERROR_INPUT. The surface area is
 * the sum of the facets' volumes, and so a polygon's perimeter. The centroid is the centre of mass
 * of the solid, and takes n numbers. Each of the three may be NULL. This also measures a polytope
 * that was computed with the option `no_volume`. `options` may give a time limit and progress. */
hw_status hw_polyhedron_measure(const hw_polyhedron *polytope, const hw_options *options,
                                double *volume, double *surface_area, double *centroid,
                                hw_error *error);

/* Writes the numbers of all vertices of a polygon, counter-clockwise from vertex 0. A polygon in
 * space is seen from the side to which its equation's normal points. In more dimensions, the
 * vertices go round either way. */
hw_status hw_polyhedron_boundary(const hw_polyhedron *polygon, uint32_t *vertices, hw_error *error);

/* Divides the boundary of a polytope of full dimension n into `count` simplices, which meet ridge
 * to ridge: in space, into triangles. Simplex s has the n vertices from simplices[n s] on, and lies
 * in the facet facets[s]. The simplex neighbours[n s + i] shares all its vertices but the i-th.
 * Each faces outward: for n > 1 and a point c inside, det(v1 - c, ..., vn - c) is positive, so a
 * triangle runs counter-clockwise when seen from outside. Each of the three arrays may be declined
 * with NULL. Release the others with hw_free(). `options` may give a time limit and progress. */
hw_status hw_polyhedron_triangulate(const hw_polyhedron *polytope, const hw_options *options,
                                    size_t *count, uint32_t **simplices, uint32_t **facets,
                                    uint32_t **neighbours, hw_error *error);

/* Whether `outer` holds all of `inner`, as hw_contains() decides it. */
hw_status hw_polyhedron_contains(const hw_polyhedron *outer, const hw_polyhedron *inner,
                                 bool *contains, hw_error *error);

/* The last three, with a time limit and progress. A stop gives HW_ERROR_STOPPED. */
hw_status hw_polyhedron_adjacency_with_options(const hw_polyhedron *polyhedron,
                                               const hw_options *options, size_t **starts,
                                               uint32_t **neighbours, hw_error *error);
hw_status hw_polyhedron_facet_adjacency_with_options(const hw_polyhedron *polyhedron,
                                                     const hw_options *options, size_t **starts,
                                                     uint32_t **neighbours, hw_error *error);
hw_status hw_polyhedron_contains_with_options(const hw_polyhedron *outer,
                                              const hw_polyhedron *inner, const hw_options *options,
                                              bool *contains, hw_error *error);

/* One name for each coordinate, or NULL. The setter copies the names. */
const char *const *hw_polyhedron_variables(const hw_polyhedron *polyhedron);
hw_status hw_polyhedron_set_variables(hw_polyhedron *polyhedron, const char *const *names,
                                      hw_error *error);

hw_status hw_polyhedron_write(const hw_polyhedron *polyhedron, hw_format format, FILE *stream,
                              hw_error *error);

/* Reads a JSON result. */
hw_status hw_polyhedron_read(const char *path, hw_polyhedron **polyhedron, hw_error *error);
/* The command that makes such a result, such as "solve". */
const char *hw_polyhedron_command(const hw_polyhedron *polyhedron);

/* Reads a JSON result, or another program's generators: an .ext file, or Bensolve's _img_p.sol.
 * Those have the command "list", and no facets. A list, and a result whose arrays do not fit
 * together, serve only hw_verify() and the accessors. */
hw_status hw_claim_read(const char *path, hw_polyhedron **claim, hw_error *error);
/* Checks a claim against a result that was proved, and counts its faults. `report`, which may be
 * NULL, is told of each wrong generator, or else of the first other fault. */
hw_status hw_verify(const hw_polyhedron *proved, const hw_polyhedron *claim,
                    void (*report)(void *context, const char *fault), void *context, size_t *faults,
                    hw_error *error);
/* The same check, which writes its faults and its verdict as JSON. */
hw_status hw_verify_write(const hw_polyhedron *proved, const hw_polyhedron *claim, FILE *stream,
                          size_t *faults, hw_error *error);
/* The last two, with a time limit and progress. A stop gives HW_ERROR_STOPPED: the faults up to
 * then are real, but the claim is not verified even if there were none. So does a `proved` whose
 * proof was stopped. */
hw_status hw_verify_with_options(const hw_polyhedron *proved, const hw_polyhedron *claim,
                                 const hw_options *options,
                                 void (*report)(void *context, const char *fault), void *context,
                                 size_t *faults, hw_error *error);
hw_status hw_verify_write_with_options(const hw_polyhedron *proved, const hw_polyhedron *claim,
                                       const hw_options *options, FILE *stream, size_t *faults,
                                       hw_error *error);

/* ---- Convex hulls of points ---- */

/* The convex hull of `count` rows of `dimension` coordinates. A stop gives the outcome HW_STOPPED,
 * with some of the points as vertices, and facets that hold on all. */
hw_status hw_hull(const double *points, size_t count, size_t dimension, const hw_options *options,
                  hw_polyhedron **hull, hw_error *error);

/* Points read from a file: a table of numbers, Qhull's input, .ext, OFF, OBJ, STL, PLY or XYZ. A
 * table loses a last row of totals or means, unless the option `format` is "matrix". */
typedef struct hw_table hw_table;

hw_status hw_table_read(const char *path, const hw_options *options, hw_table **table,
                        hw_error *error);
hw_status hw_table_create(const double *values, size_t rows, size_t columns, hw_table **table,
                          hw_error *error);
void hw_table_free(hw_table *table);
size_t hw_table_row_count(const hw_table *table);
size_t hw_table_column_count(const hw_table *table);
const double *hw_table_values(const hw_table *table);
/* One name for each column, or NULL if the file has no header. */
const char *const *hw_table_names(const hw_table *table);

/* The hull of a table's rows, with its names. */
hw_status hw_hull_of_table(const hw_table *table, const hw_options *options, hw_polyhedron **hull,
                           hw_error *error);

/* ---- Multi-objective linear programs and projection ---- */

/* Minimise or maximise P x, subject to bounds on x and on the rows of B x. */
typedef struct hw_program hw_program;

typedef enum hw_sense { HW_MINIMIZE = 0, HW_MAXIMIZE = 1 } hw_sense;

/* A program with `columns` free variables, and no rows or objectives yet. */
hw_status hw_program_create(size_t columns, hw_sense sense, hw_program **program, hw_error *error);
/* Reads a .vlp, .mop, .mps or .lp file. An .ine or .ext file or a JSON result gives the program
 * whose image is that polyhedron. A metabolic model, in SBML or in COBRA's JSON, gives a column for
 * the net flux of each reaction, and a row that balances each metabolite. */
hw_status hw_program_read(const char *path, const hw_options *options, hw_program **program,
                          hw_error *error);
void hw_program_free(hw_program *program);
hw_sense hw_program_sense(const hw_program *program);
size_t hw_program_row_count(const hw_program *program);
size_t hw_program_column_count(const hw_program *program);
size_t hw_program_objective_count(const hw_program *program);
/* Of the matrix B. */
size_t hw_program_entry_count(const hw_program *program);
/* One name for each objective, or NULL. */
const char *const *hw_program_variables(const hw_program *program);

/* A missing bound is -INFINITY or INFINITY, and a bound from 1e20 on is infinite too, unless the
 * whole interval is that far out. A row or an objective is given by `count` values and their
 * columns; NULL for `columns` stands for 0, 1, ..., count - 1. */
hw_status hw_program_set_bounds(hw_program *program, size_t column, double lower, double upper,
                                hw_error *error);
hw_status hw_program_add_row(hw_program *program, size_t count, const size_t *columns,
                             const double *values, double lower, double upper, hw_error *error);
hw_status hw_program_add_objective(hw_program *program, size_t count, const size_t *columns,
                                   const double *values, hw_error *error);

/* Lets a column take only whole values, or any again. hw_solve() and hw_project() then give the
 * convex hull of the outcomes, by the dual algorithm. The vertices of an upper image are the
 * extreme supported points, and unsupported efficient points are not listed. The primal algorithm,
 * the options `exact`, `multipliers` and `relax`, the calculus and hw_representation refuse such a
 * program with HW_ERROR_UNSUPPORTED. */
hw_status hw_program_set_integer(hw_program *program, size_t column, bool integer, hw_error *error);
bool hw_program_is_integer(const hw_program *program, size_t column);
/* The number of such columns. */
size_t hw_program_integer_count(const hw_program *program);

/* Compressed sparse rows: row i has the entries from starts[i] up to but not including
 * starts[i + 1], in any order of their columns. Without `starts` and `columns` it is dense. */
typedef struct hw_matrix {
    size_t row_count;
    const size_t *starts, *columns;
    const double *values;
} hw_matrix;

/* Start from {0}. Bounds that are NULL are infinite, and names may be NULL. */
typedef struct hw_program_arrays {
    hw_sense sense;
    size_t column_count;
    hw_matrix rows, objectives; /* B and P */
    const double *lower, *upper, *row_lower, *row_upper;
    const char *const *column_names, *const *row_names, *const *objective_names;
    union {
        const bool *integer; /* for each column, whether it must be whole; or NULL for none */
        uint64_t integer_room;
    };
    union {
        /* The columns are the net fluxes of reactions, and the rows balance metabolites. The
         * program then behaves like a metabolic model that was read. */
        bool metabolic;
        uint64_t metabolic_room;
    };
    uint64_t reserved[6];
} hw_program_arrays;

/* A whole program in one call, which copies the arrays. */
hw_status hw_program_of_arrays(const hw_program_arrays *arrays, hw_program **program,
                               hw_error *error);
/* One name for each row, and for each column; or NULL. */
const char *const *hw_program_row_names(const hw_program *program);
const char *const *hw_program_column_names(const hw_program *program);

/* Replaces the objectives by rows or else columns that the file names, to be minimised. "-NAME" is
 * the negative. Where there are no names, "1" is the first column or coordinate. "row:NAME" and
 * "column:NAME" say which is meant. A reaction is named by its id, with or without SBML's "R_". */
hw_status hw_program_select(hw_program *program, size_t count, const char *const *names,
                            hw_error *error);
/* Replaces both bounds of the column or the row that is named in that way. A name that both a row
 * and a column have is refused. */
hw_status hw_program_set_named_bounds(hw_program *program, const char *name, double lower,
                                      double upper, hw_error *error);
/* COBRApy exports a reaction as two columns, NAME and NAME_reverse_HASH, whose difference is its
 * flux. If the name, which may have a minus sign, is one of such a pair, this is the other; else
 * NULL. */
const char *hw_program_reverse_twin(const hw_program *program, const char *name);

/* Replaces the ordering cone C, which is the orthant at first, once all objectives are added. The
 * `count` rows generate C, or with `dual` they are the w with w.y >= 0 that bound it. */
hw_status hw_program_set_cone(hw_program *program, size_t count, const double *rows, bool dual,
                              hw_error *error);
/* Sets the direction c along which eps is measured, which is Bensolve's duality parameter. */
hw_status hw_program_set_direction(hw_program *program, const double *direction, hw_error *error);
/* Gives the cone, and writes the direction that is in use: the one that was set if it is
 * interior, and else the sum of the cone's unit rays. It is scaled so that its last entry is 1 or
 * -1, if it can be. Either result may be NULL. */
hw_status hw_program_ordering(const hw_program *program, hw_polyhedron **cone, double *direction,
                              hw_error *error);
/* Whether a cone was set or read. */
bool hw_program_has_cone(const hw_program *program);

/* The upper image {P x + r : x feasible, r in C}, or the lower image, with -C, when maximising. An
 * empty feasible set is no error, nor is a stop: the outcome tells. */
hw_status hw_solve(const hw_program *program, const hw_options *options, hw_polyhedron **image,
                   hw_error *error);
/* The image {P x : x feasible}. */
hw_status hw_project(const hw_program *program, const hw_options *options, hw_polyhedron **image,
                     hw_error *error);

/* ---- Polyhedral calculus ---- */

/* A program stands for its image. Each of these makes the program of a new polyhedron, without
 * computing that, so they compose cheaply, and one call of hw_project() evaluates the whole. */

hw_status hw_poly_of_polyhedron(const hw_polyhedron *polyhedron, hw_program **result,
                                hw_error *error);
hw_status hw_poly_copy(const hw_program *a, hw_program **result, hw_error *error);
/* The Minkowski sum. */
hw_status hw_poly_sum(const hw_program *a, const hw_program *b, hw_program **result,
                      hw_error *error);
hw_status hw_poly_intersect(const hw_program *a, const hw_program *b, hw_program **result,
                            hw_error *error);
/* The closed convex hull of the union. */
hw_status hw_poly_join(const hw_program *a, const hw_program *b, hw_program **result,
                       hw_error *error);
hw_status hw_poly_product(const hw_program *a, const hw_program *b, hw_program **result,
                          hw_error *error);
/* {M y : y in A}, and {z : M z in A}. */
hw_status hw_poly_image(const hw_program *a, const hw_table *matrix, hw_program **result,
                        hw_error *error);
hw_status hw_poly_preimage(const hw_program *a, const hw_table *matrix, hw_program **result,
                           hw_error *error);
/* {w : w.y <= 1 for all y in A}. */
hw_status hw_poly_polar(const hw_program *a, hw_program **result, hw_error *error);

/* ---- Questions about polyhedra ---- */

/* A polyhedron as it was given: by inequalities, by generators, by both, or as a program's image.
 * The questions below convert it only where they must. A stop gives HW_ERROR_STOPPED. */
typedef struct hw_representation hw_representation;

/* Reads whatever hw_program_read() or else hw_table_read() does. Points stand for their hull. */
hw_status hw_representation_read(const char *path, const hw_options *options,
                                 hw_representation **representation, hw_error *error);
/* These copy what they need. */
hw_status hw_representation_of_polyhedron(const hw_polyhedron *polyhedron,
                                          hw_representation **representation, hw_error *error);
hw_status hw_representation_of_table(const hw_table *points, hw_representation **representation,
                                     hw_error *error);
/* If the objectives are the columns themselves, the program gives inequalities: the lower and then
 * the upper bound of each row, and then of each column. Two bounds that are equal are one equation,
 * and an infinite one is none. */
hw_status hw_representation_of_program(const hw_program *program,
                                       hw_representation **representation, hw_error *error);
void hw_representation_free(hw_representation *representation);
size_t hw_representation_ambient_dimension(const hw_representation *representation);

/* Whether `outer` holds all of `inner`. That is decided in rationals under the option `exact`, and
 * for two results that were proved; and otherwise to round-off. */
hw_status hw_contains(const hw_representation *outer, const hw_representation *inner,
                      const hw_options *options, bool *answer, hw_error *error);

/* Where points lie. The library owns this struct, so it can gain fields. */
typedef struct hw_location {
    size_t ambient_dimension;
    const char *const *variables; /* or NULL */
    bool empty;                 /* the set is: then distances are infinite, and `nearest` is NaN */
    bool proved;                /* `inside` is, under the option `exact` */
    size_t count, inside_count; /* of the points */
    const bool *inside;         /* the boundary counts as inside */
    const double *distances;    /* Euclidean, and 0 inside */
    const double *nearest;      /* a point of the set for each */
} hw_location;

hw_status hw_locate(const hw_representation *set, const hw_table *points, const hw_options *options,
                    hw_location **location, hw_error *error);
void hw_location_free(hw_location *location);
/* As JSON or CSV. */
hw_status hw_location_write(const hw_location *location, hw_format format, FILE *stream,
                            hw_error *error);

/* The rows that a representation needs. The library owns this struct, so it can gain fields. */
typedef struct hw_reduction {
    size_t ambient_dimension;
    const char *const *variables; /* or NULL */
    bool generators;              /* the rows are; else they are inequalities */
    bool empty;                /* the set is: then the rows are a least set that has no solution */
    bool proved;               /* in rationals */
    size_t given_count, count; /* of all rows, and of those that are kept */
    const size_t *kept;        /* their places among all, ascending */
    const bool *linear;        /* whether each is an equation or a line, if only by implication */
    /* As in an .ine or .ext file: (b, a) for b + a.y >= 0; or (1, y) for a point, (0, y) for a ray.
     */
    const double *rows;
} hw_reduction;

/* Of a result it reduces the generators. A program whose image is a projection has no rows of its
 * own, and gives HW_ERROR_UNSUPPORTED. */
hw_status hw_reduce(const hw_representation *set, const hw_options *options,
                    hw_reduction **reduction, hw_error *error);
void hw_reduction_free(hw_reduction *reduction);
/* As JSON; as HW_FORMAT_INE or HW_FORMAT_EXT, whichever the rows are, with their numbers as they
 * were typed; or points as CSV. */
hw_status hw_reduction_write(const hw_reduction *reduction, hw_format format, FILE *stream,
                             hw_error *error);

/* ---- Convex hulls of trajectories ---- */

/* A reaction network, a system of differential equations or a parametrised curve. */
typedef struct hw_model hw_model;

hw_status hw_model_parse(const char *source, const hw_options *options, hw_model **model,
                         hw_error *error);
hw_status hw_model_read(const char *path, const hw_options *options, hw_model **model,
                        hw_error *error);
/* Reads a model or a table of points in curve order, whichever the file holds. `closed` makes a
 * table a loop, and is an error for a model. */
hw_status hw_curve_read(const char *path, bool closed, const hw_options *options, hw_model **model,
                        hw_error *error);
/* A curve given by `count` rows of points in its order. `names` may be NULL. */
hw_status hw_model_of_points(const double *points, size_t count, size_t dimension, bool closed,
                             const char *const *names, hw_model **model, hw_error *error);
/* Writes x' at a time and a state, or NaN where that is not defined. It should be smooth, and must
 * have no memory, since it is called at trial states and in any order. */
typedef void (*hw_field_function)(void *context, double time, const double *x, double *rates);

/* Start from {0}. */
typedef struct hw_field {
    hw_field_function function; /* called on the thread of whoever uses the model */
    void *context;              /* must last as long as the model and its copies */
    size_t dimension;
    const char *const *names; /* or NULL, for x1, x2, ... */
    size_t start_count;
    const double *starts;
    bool uses_time; /* if not, the time is always given as 0 */
    /* The relative round-off of the rates, such as FLT_EPSILON; or 0 for that of doubles. */
    double precision;
    uint64_t reserved[7];
} hw_field;

/* A system of differential equations without formulas, which hw_model_describe() and the option
 * `bound` therefore refuse. */
hw_status hw_model_of_field(const hw_field *field, hw_model **model, hw_error *error);

void hw_model_free(hw_model *model);
hw_status hw_model_copy(const hw_model *model, hw_model **copy, hw_error *error);

/* These change a model as if its file had said so. On failure the model stays as it was. */

/* The coordinates of results: any variables, constants or defined quantities, or
 * "residence_time". */
hw_status hw_model_set_projection(hw_model *model, size_t count, const char *const *names,
                                  hw_error *error);
/* The span of time. The starts are the states at `begin`. */
hw_status hw_model_set_time(hw_model *model, double begin, double end, hw_error *error);
/* Gives each name its value: that of a constant, or of a variable at every start. What the model
 * computes from them follows. A control becomes a constant, which must be within its bounds. */
hw_status hw_model_set_values(hw_model *model, size_t count, const char *const *names,
                              const double *values, hw_error *error);

/* The names of a model by their roles, with their values. The library owns this struct, so it can
 * gain fields. The names of a table without a header are NULL. */
typedef struct hw_model_contents {
    size_t variable_count, coordinate_count;
    const char *const *variables, *const *coordinates; /* of the state, and of results */
    size_t start_count;
    const double *starts; /* a row of the variables for each */
    size_t constant_count;
    const char *const *constants;
    const double *values;
    size_t defined_count;
    const char *const *defined; /* the quantities that are computed from others */
    size_t control_count;
    const char *const *controls;
    const double *control_bounds; /* the lower and the upper one of each */
    double begin, end;            /* of the time, or NaN */
    /* If submodels came from other files: one SBML document that holds them all, with numbers of 15
     * digits, and without the changes of the setters above. Else NULL. */
    const char *flattened_sbml;
} hw_model_contents;

hw_status hw_model_list_contents(const hw_model *model, hw_model_contents **contents,
                                 hw_error *error);
void hw_model_contents_free(hw_model_contents *contents);

/* Quantities of a model at evenly spaced times. The library owns this struct, so it can gain
 * fields. */
typedef struct hw_time_course {
    size_t variable_count;
    const char *const *variables;
    size_t time_count;
    const double *times;
    const double *values; /* a row for each time */
    bool stopped;         /* then the times end where the integration had got to */
} hw_time_course;

/* Follows the model's first start over its span of time, which it divides into `steps` parts. The
 * variables are the model's projection if it has one, and else all its quantities that can change.
 * At the moment of an event, the values are those after it. */
hw_status hw_simulate(const hw_model *model, size_t steps, const hw_options *options,
                      hw_time_course **course, hw_error *error);
void hw_time_course_free(hw_time_course *course);
/* As JSON or CSV. */
hw_status hw_time_course_write(const hw_time_course *course, hw_format format, FILE *stream,
                               hw_error *error);

/* Writes the vector field at a point, both in the coordinates of the model's results. Returns
 * HW_ERROR_UNSUPPORTED if those coordinates have no dynamics of their own, or none at that point.
 */
hw_status hw_model_velocity(const hw_model *model, const double *point, double *velocity,
                            hw_error *error);

/* What can be read off a model without integrating it. The library owns this struct, so it can gain
 * fields. Its texts are in the model language. */
typedef struct hw_model_facts {
    size_t variable_count;
    const char *const *variables;
    const char *const *equations; /* one for each variable */
    size_t law_count;
    const char *const *laws;        /* the conserved sums, such as "A + B + 2*C" */
    const double *law_coefficients; /* a row of coprime integers for each */

    bool is_network; /* whether the model is reactions alone; else the next five are 0 */
    size_t complex_count, linkage_class_count, rank, deficiency;
    bool weakly_reversible;

    /* The test of Hars and Toth. A polynomial field has one of the two texts, and else both are
     * NULL. */
    bool is_polynomial;
    const char *network;     /* a model of mass-action reactions with the same field */
    const char *obstruction; /* the term that forbids one, as "-2*y in x'" */

    /* With events, `laws` has only those in variables that no event changes. */
    size_t event_count;
    const char *const *events;

    /* As "control T in 300 .. 810". Controls are not among the variables. */
    size_t control_count;
    const char *const *controls;
} hw_model_facts;

hw_status hw_model_describe(const hw_model *model, hw_model_facts **facts, hw_error *error);
void hw_model_facts_free(hw_model_facts *facts);
/* As JSON, or as HW_FORMAT_MODEL for the network. */
hw_status hw_model_facts_write(const hw_model_facts *facts, hw_format format, FILE *stream,
                               hw_error *error);

/* Points along a curve, close enough to draw it. */
typedef struct hw_path {
    size_t count;
    const double *points;
} hw_path;

/* The library owns the four structs below and hands out one at a time, so they can gain fields.
 * All their points and normals have the coordinates of the body. */

typedef enum hw_ending {
    HW_ENDING_TIME = 0,
    HW_ENDING_STEADY_STATE = 1,
    HW_ENDING_PERIODIC = 2,
    HW_ENDING_LIMIT_CYCLE = 3
} hw_ending;

/* The trajectory from one start. */
typedef struct hw_orbit {
    const double *start;
    const double *end;
    hw_ending ending;
    double period; /* 0 if there is none */
} hw_orbit;

typedef enum hw_flow {
    HW_FLOW_NONE = 0, /* the flow is not judged */
    HW_FLOW_INWARD = 1,
    HW_FLOW_OUTWARD = 2,
    HW_FLOW_MIXED = 3,
    HW_FLOW_TANGENT = 4
} hw_flow;

/* A maximal connected family of k-dimensional faces. */
typedef struct hw_patch {
    size_t k;
    double measure; /* of the part of the boundary that it covers */
    hw_flow flow;
    double outward_fraction; /* of its measure; NaN if the flow is not judged */
    size_t face_count;       /* of the faces that stand for the family */
    uint32_t rgb;            /* its colour in OFF and PLY, as 0xRRGGBB */
} hw_patch;

typedef struct hw_face {
    size_t facet; /* of the body, from which it was found */
    size_t corner_count;
    const double *points; /* the corners; those of a polygon go round it */
    const double *times;  /* at which the curve passes them */
    const double *normal; /* outer, of unit length */
    size_t zero_count;    /* of the cells where the flow turns */
    const double *zeros;  /* k points for each cell: a point, a segment, ... */
    hw_flow flow;
    size_t outward_count;  /* of the simplices where the flow leaves a mixed face, for k up to 2 */
    const double *outward; /* k + 1 points for each */
} hw_face;

/* A boundary point whose trajectory leaves the body. */
typedef struct hw_witness {
    const double *point;
    const double *normal;
    double escape; /* how far from the body that gets */
    double time;   /* that it takes to get there */
    hw_path path;  /* its way there */
    /* The point is the shadow of a mixture of whole states. Part i is the state that the trajectory
     * of start starts[i] has at times[i], and the weights sum to 1. */
    size_t part_count;
    const size_t *starts;
    const double *times, *weights;
    const double *state; /* the mixture, by hw_convex_trajectory_state_variables() */
} hw_witness;

typedef enum hw_verdict {
    HW_UNDECIDED = 0,
    HW_FORWARD_CLOSED = 1,
    HW_NOT_FORWARD_CLOSED = 2
} hw_verdict;

typedef struct hw_convex_trajectory hw_convex_trajectory;

/* The convex hull of the model's curve, the patches of its boundary, and where the flow leaves. A
 * stop before the first, rough hull gives HW_ERROR_STOPPED. */
hw_status hw_trajectory(const hw_model *model, const hw_options *options,
                        hw_convex_trajectory **result, hw_error *error);
void hw_convex_trajectory_free(hw_convex_trajectory *result);

/* Whether the computation was stopped. The body is then the last hull that was finished, with its
 * own error bound. There is no verdict, and there are no patches unless all were found. */
bool hw_convex_trajectory_stopped(const hw_convex_trajectory *result);

/* A polytope whose vertices lie on the curve. */
const hw_polyhedron *hw_convex_trajectory_body(const hw_convex_trajectory *result);

/* Points `names` to those of the whole state, or to NULL for a table without any, and returns
 * their number. */
size_t hw_convex_trajectory_state_variables(const hw_convex_trajectory *result,
                                            const char *const **names);
/* The column of a table that was taken as its time, or NULL. */
const char *hw_convex_trajectory_parameter(const hw_convex_trajectory *result);

/* An accessor with an index returns NULL past the end. */
size_t hw_convex_trajectory_orbit_count(const hw_convex_trajectory *result);
const hw_orbit *hw_convex_trajectory_orbit(const hw_convex_trajectory *result, size_t index);
/* The curve is one or more paths. */
const hw_path *hw_convex_trajectory_path(const hw_convex_trajectory *result, size_t index);
size_t hw_convex_trajectory_patch_count(const hw_convex_trajectory *result);
const hw_patch *hw_convex_trajectory_patch(const hw_convex_trajectory *result, size_t index);
const hw_face *hw_convex_trajectory_face(const hw_convex_trajectory *result, size_t patch,
                                         size_t index);
/* The patch that a facet of the body belongs to, or SIZE_MAX. */
size_t hw_convex_trajectory_facet_patch(const hw_convex_trajectory *result, size_t facet);
/* False if the numbers of patches are not to be trusted; a warning says why. */
bool hw_convex_trajectory_counts_settled(const hw_convex_trajectory *result);

/* With the option `delta`: the edges of the paper's graph G, as pairs of facets of the body.
 * Returns their number. */
size_t hw_convex_trajectory_graph(const hw_convex_trajectory *result, const uint32_t **pairs);

hw_verdict hw_convex_trajectory_verdict(const hw_convex_trajectory *result);
/* Why the verdict is HW_UNDECIDED, or NULL. */
const char *hw_convex_trajectory_reason(const hw_convex_trajectory *result);
/* NULL unless the verdict is HW_NOT_FORWARD_CLOSED. */
const hw_witness *hw_convex_trajectory_witness(const hw_convex_trajectory *result);

/* Formats other than JSON hold the body alone, and OFF and PLY the colours of its patches. */
hw_status hw_convex_trajectory_write(const hw_convex_trajectory *result, hw_format format,
                                     FILE *stream, hw_error *error);
/* Reads that JSON. From an earlier release it has no paths, its facets have no patches, and the
 * `state` of its witness is NULL. */
hw_status hw_convex_trajectory_read(const char *path, hw_convex_trajectory **result,
                                    hw_error *error);

/* ---- Attainable regions ---- */

typedef enum hw_action {
    HW_ACTION_START = 0,
    HW_ACTION_REACT = 1, /* plug flow */
    HW_ACTION_MIX = 2,
    HW_ACTION_TANK = 3 /* a steady state of a stirred tank */
} hw_action;

/* The library owns the structs of this part, so they can gain fields. */
typedef struct hw_step {
    hw_action action;
    size_t input_count;
    const size_t *inputs;   /* earlier steps; for HW_ACTION_START, the model's start */
    const double *weights;  /* of a mixture, for each input */
    double time;            /* of reacting, or the residence time of the tank */
    const double *point;    /* in the coordinates of the body */
    hw_path path;           /* of plug flow; empty for other actions, and in a very long recipe */
    const double *controls; /* of a reactor, if the model has any; else NULL */
} hw_step;

typedef enum hw_unit_kind {
    HW_UNIT_START = 0,
    HW_UNIT_MIX = 1,
    HW_UNIT_CSTR = 2, /* a stirred tank */
    HW_UNIT_PFR = 3,  /* plug flow */
    HW_UNIT_DSR = 4   /* plug flow with a side stream s: x' = f(x) + rate (s - x) */
} hw_unit_kind;

/* A unit of a reactor network. A PFR or DSR has one or more sections, in which the rate and the
 * controls are constant, and a CSTR has one, whose time is its residence time. */
typedef struct hw_unit {
    hw_unit_kind kind;
    size_t input_count;
    /* Earlier units: the parts of a mixture, or the feed of a reactor, which for a DSR is followed
     * by its side stream. For HW_UNIT_START, the model's start. */
    const size_t *inputs;
    const double *weights; /* of a mixture, for each input */
    size_t section_count;
    const double *times, *rates; /* for each section; the rates are NULL unless it is a DSR */
    const double *controls;      /* a row for each section, or NULL if the model has none */
    const double *point;         /* of its outlet, in the coordinates of the body */
    const double *state;         /* the same in the region's `state_variables` */
    double residence_time;       /* of the network up to its outlet */
    hw_path path;                /* through a PFR or DSR */
} hw_unit;

/* A polytope that holds the whole attainable region, in the coordinates of the body. */
typedef struct hw_outer_bound {
    const hw_polyhedron *body;
    bool proved;
    const char *reason; /* why it is not, or NULL */
    /* With an objective: a value that no network can pass, or NaN if none is known. */
    double value;
} hw_outer_bound;

typedef struct hw_region {
    /* A polytope of attainable points. Its error bound is the most by which a trajectory from its
     * boundary may leave it, and INFINITY unless it has converged. */
    const hw_polyhedron *body;
    size_t rounds;
    bool converged;
    const char *reason; /* why it has not, or NULL */
    /* With an objective: the best value, and the length of the recipe that reaches it. */
    double value;
    size_t step_count;
    size_t unit_count; /* of the network, which is the same design as it would be built */
    bool infeasible;   /* no point of the region meets the constraints; there is no optimum */
    size_t state_variable_count, control_count;
    const char *const *state_variables, *const *controls;
    const hw_outer_bound *bound; /* with that option; else NULL */
} hw_region;

/* The least convex and forward closed set that holds the model's starts. */
hw_status hw_attain(const hw_model *model, const hw_options *options, hw_region **region,
                    hw_error *error);
void hw_region_free(hw_region *region);
/* NULL past the end. The last step, and the last unit, is the optimum. */
const hw_step *hw_region_step(const hw_region *region, size_t index);
const hw_unit *hw_region_unit(const hw_region *region, size_t index);
/* What makes a vertex or a facet of the body: a feed, mixing, or a kind of reactor. */
hw_unit_kind hw_region_vertex_origin(const hw_region *region, size_t vertex);
hw_unit_kind hw_region_facet_origin(const hw_region *region, size_t facet);
/* The trajectory of each start, or NULL past the end. */
const hw_path *hw_region_path(const hw_region *region, size_t start);
/* Formats other than JSON hold the body alone. */
hw_status hw_region_write(const hw_region *region, hw_format format, FILE *stream, hw_error *error);
/* Reads that JSON. Steps then have no paths, and all units but the last a `residence_time` of NaN.
 * From an earlier release it has no units, paths or origins. */
hw_status hw_region_read(const char *path, hw_region **region, hw_error *error);

/* ---- Pictures ---- */

/* What a picture shows. Start from {0}, and set one of the first four fields. */
typedef struct hw_picture {
    const hw_polyhedron *body;
    const hw_convex_trajectory *trajectory;
    const hw_region *region;
    const hw_time_course *course;
    const hw_model *model; /* that the result is of, for the arrows of its field; or NULL */
    const char *title;     /* or NULL */
    uint64_t reserved[8];
} hw_picture;

/* Writes a figure as HW_FORMAT_SVG, or as HW_FORMAT_HTML an interactive page that needs no network.
 */
hw_status hw_picture_write(const hw_picture *picture, hw_format format, FILE *stream,
                           hw_error *error);

/* The kinds of pieces that a picture is made of. */
typedef enum hw_layer {
    HW_LAYER_FACE = 0,    /* a polygon of the body */
    HW_LAYER_EDGE = 1,    /* a side of a flat body, or a body that is a segment or a point */
    HW_LAYER_OUTWARD = 2, /* the part of a face or an edge where the flow leaves */
    HW_LAYER_BORDER = 3,  /* a segment or a point where it turns */
    HW_LAYER_CURVE = 4,
    HW_LAYER_ESCAPE = 5, /* the witness's trajectory */
    HW_LAYER_ARROW = 6,  /* a point and the velocity there */
    /* Those of an attainable region. */
    HW_LAYER_BOUND = 7,   /* a face or an edge of the outer bound */
    HW_LAYER_LOCUS = 8,   /* a vertex that a stirred tank or a side-stream reactor makes */
    HW_LAYER_TUBE = 9,    /* the path through a tube of the network */
    HW_LAYER_TANK = 10,   /* from the feed of a tank to its outlet */
    HW_LAYER_MIXING = 11, /* from a part of a mixture to that */
    HW_LAYER_FEED = 12,
    HW_LAYER_OUTLET = 13, /* that of a unit */
    HW_LAYER_CREASE = 14  /* a sharp edge of a solid */
} hw_layer;

/* A picture as polygons, lines and points, for a plotting library. Every point has three numbers,
 * of which those past the axes are 0. The library owns this struct, so it can gain fields. */
typedef struct hw_drawing {
    size_t axis_count;
    const char *names[3];
    double low[3], high[3]; /* the box, at which an unbounded set is cut off */
    double eye[3];          /* a good direction to look from, with the box as a cube */
    bool is_solid;          /* then the faces run anticlockwise when seen from outside */
    bool keeps_proportions; /* whether two axes should have one scale */
    double thinning;        /* the most by which a large body is simplified, in sides of the box */
    size_t piece_count;
    const hw_layer *layers;
    const size_t *starts; /* piece i has the points from starts[i] up to starts[i + 1] */
    const double *points;
    /* For a feed or an outlet, its number. For another piece, its patch, or in a region the
     * hw_unit_kind that makes it; or SIZE_MAX. */
    const size_t *groups;
    const uint32_t *colours; /* of faces, edges, loci and outlets, as 0xRRGGBB */
} hw_drawing;

/* Draws the projection onto 1 to 3 `axes`, which are numbers of coordinates. NULL takes the first
 * three, or all if there are fewer. A time course has no drawing. */
hw_status hw_picture_draw(const hw_picture *picture, size_t axis_count, const size_t *axes,
                          hw_drawing **drawing, hw_error *error);
void hw_drawing_free(hw_drawing *drawing);

/* ---- A census of random trigonometric curves ---- */

/* Start from hw_default_census_plan(), so that later fields get their defaults too. */
typedef struct hw_census_plan {
    size_t degree;    /* even: twice the highest frequency */
    size_t dimension; /* 3 or 4 */
    size_t count;     /* of random curves, in all shards together */
    uint64_t seed;    /* below 2^53 */
    /* If positive, a search of this many steps starts from the best of each hundred curves. */
    size_t search_steps;
    size_t shard, shard_count; /* the part to run, from 0, and how many there are */
    uint64_t reserved[16];
} hw_census_plan;

hw_census_plan hw_default_census_plan(void);

/* Patch counts are arrays [#0, #1, ...] with as many entries as the dimension. The library owns
 * this struct, so it can gain fields. */
typedef struct hw_census {
    hw_census_plan plan;
    size_t curve_count;             /* random curves whose counts stand */
    size_t unsettled_count;         /* and those whose counts do not */
    size_t bin_count;               /* of the histogram of the random curves */
    const size_t *bin_patch_counts; /* a row for each bin */
    const size_t *bin_curves;
    const size_t *max_patch_counts; /* of all curves, those of the search too */
    /* The curve with most facets, or NULL in all four if there is none. A and B have a row of
     * degree / 2 for each coordinate: x_j = C_j + sum_k A_jk cos(2 pi k t) + B_jk sin(2 pi k t). */
    const size_t *best_patch_counts;
    const double *best_a, *best_b, *best_c;
    /* A stopped census has only the curves that were finished, and cannot be merged. */
    bool stopped;
} hw_census;

/* The result does not depend on the number of threads, unless it is stopped. */
hw_status hw_census_run(const hw_census_plan *plan, const hw_options *options, hw_census **census,
                        hw_error *error);
/* Reads the JSON files of all shards of one census. The result is that of running it whole. */
hw_status hw_census_merge(const char *const *paths, size_t count, hw_census **census,
                          hw_error *error);
void hw_census_free(hw_census *census);
/* As JSON, or as HW_FORMAT_MODEL for the best curve. */
hw_status hw_census_write(const hw_census *census, hw_format format, FILE *stream, hw_error *error);

/* ---- Reading and writing in memory ---- */

/* Takes what any `_write` function writes to its stream. */
typedef struct hw_buffer hw_buffer;

hw_status hw_buffer_create(hw_buffer **buffer, hw_error *error);
void hw_buffer_free(hw_buffer *buffer);
/* The buffer closes it. */
FILE *hw_buffer_stream(hw_buffer *buffer);
/* All that has been written, followed by a zero; or NULL if memory ran out. It lasts until the next
 * write. `size` may be NULL. */
const char *hw_buffer_bytes(hw_buffer *buffer, size_t *size);

/* Each reads the bytes as the function without `_memory` reads a file. `name` stands for its path,
 * in messages and for telling the format, and may be NULL. */
hw_status hw_table_read_memory(const void *bytes, size_t size, const char *name,
                               const hw_options *options, hw_table **table, hw_error *error);
hw_status hw_program_read_memory(const void *bytes, size_t size, const char *name,
                                 const hw_options *options, hw_program **program, hw_error *error);
hw_status hw_polyhedron_read_memory(const void *bytes, size_t size, const char *name,
                                    hw_polyhedron **polyhedron, hw_error *error);
hw_status hw_representation_read_memory(const void *bytes, size_t size, const char *name,
                                        const hw_options *options,
                                        hw_representation **representation, hw_error *error);
hw_status hw_model_read_memory(const void *bytes, size_t size, const char *name,
                               const hw_options *options, hw_model **model, hw_error *error);
hw_status hw_curve_read_memory(const void *bytes, size_t size, const char *name, bool closed,
                               const hw_options *options, hw_model **model, hw_error *error);
hw_status hw_convex_trajectory_read_memory(const void *bytes, size_t size, const char *name,
                                           hw_convex_trajectory **result, hw_error *error);
hw_status hw_region_read_memory(const void *bytes, size_t size, const char *name,
                                hw_region **region, hw_error *error);

#ifdef __cplusplus
}
#endif

#endif
