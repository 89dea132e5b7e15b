/* Writers of polyhedra. docs/formats.md describes what they write. */
#ifndef LIB_IO_WRITE_H
#define LIB_IO_WRITE_H

#include "lib/geometry/mesh.h"
#include "lib/io/json.h"

enum { JSON_FORMAT_VERSION = 1, OUTCOME_COUNT = 4 };

/* The values of the key "status". */
extern const char *const outcome_names[OUTCOME_COUNT];
/* The keys of the block "exact". */
extern const char *const part_names[PART_COUNT];

/* The keys that every result starts with. */
void write_json_head(struct json *json, const char *command, const char *status);

/* The keys of a polyhedron: first the short ones, then the long arrays. */
hw_status write_json_summary(struct json *json, const hw_polyhedron *polyhedron);
hw_status write_json_arrays(struct json *json, const hw_polyhedron *polyhedron);

/* OFF, PLY, OBJ or STL. */
bool is_mesh_format(hw_format format);
/* A polytope may have `colours`: 0xRRGGBB for each facet. Only OFF and PLY show them. */
hw_status write_mesh(const hw_polyhedron *polyhedron, const uint32_t *colours, hw_format format,
                     FILE *stream, hw_error *error);

/* The V- and the H-representation, for cddlib and lrs. */
hw_status write_ext(const hw_polyhedron *polyhedron, FILE *stream);
hw_status write_ine(const hw_polyhedron *polyhedron, FILE *stream);
/* Writes nothing if single precision would distort the body. */
hw_status write_binary_stl(const struct mesh *outline, size_t dimension, FILE *stream,
                           bool *written);
void write_text_stl(const struct mesh *mesh, FILE *stream);

void write_numbers(FILE *stream, const double *values, size_t count, char separator);
/* A line of names, which are y1, y2, ... if `variables` is NULL. */
void write_csv_header(FILE *stream, const char *const *variables, size_t n);

/* Flushes the stream and reports whether all was written. Public writers return through this. */
hw_status write_finish(FILE *stream, hw_status status, hw_error *error);

#endif
