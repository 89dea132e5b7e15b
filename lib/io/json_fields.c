/* The fields of a JSON result, checked and copied into an arena. Room is taken only for an array
 * whose length has been seen, so a damaged count cannot ask for much. */
#include "lib/io/json_fields.h"

#include <math.h>
#include <string.h>

bool fields_require(struct fields *fields, bool holds, const char *key)
{
    if (!holds && fields->status == HW_OK)
        fields->status = result_is_damaged(fields->place, key, fields->error);
    return fields->status == HW_OK;
}

void *fields_allocate(struct fields *fields, size_t count, size_t size)
{
    void *items = fields->status == HW_OK ? arena_allocate(fields->arena, count, size) : NULL;
    if (!items && fields->status == HW_OK)
        fields->status = HW_ERROR_MEMORY;
    return items;
}

double field_number(struct fields *fields, const json_t *value, const char *key)
{
    if (!fields_require(fields, json_is_number(value) || json_is_null(value), key))
        return 0;
    return json_is_null(value) ? (double)NAN : json_number_value(value);
}

size_t field_index(struct fields *fields, const json_t *value, const char *key, size_t end)
{
    size_t index;
    return fields_require(fields, json_to_count(value, &index) && index < end, key) ? index : 0;
}

size_t field_word(struct fields *fields, const json_t *value, const char *key,
                  const char *const *words, size_t count)
{
    const char *word = json_string_value(value);
    size_t i = 0;
    while (i < count && !(words[i] ? word && strcmp(word, words[i]) == 0 : json_is_null(value)))
        i++;
    return fields_require(fields, i < count, key) ? i : 0;
}

const char *field_text(struct fields *fields, const json_t *value, const char *key)
{
    fields_require(fields, json_is_string(value), key);
    char *text = fields_allocate(fields, json_string_length(value) + 1, 1);
    return text ? memcpy(text, json_string_value(value), json_string_length(value)) : NULL;
}

static bool has_length(const json_t *array, size_t count)
{
    return json_is_array(array) && json_array_size(array) == count;
}

static bool is_matrix(const json_t *array, size_t rows, size_t columns)
{
    bool fits = has_length(array, rows);
    for (size_t i = 0; fits && i < rows; i++)
        fits = has_length(json_array_get(array, i), columns);
    return fits;
}

double *field_vector(struct fields *fields, const json_t *value, const char *key, size_t count)
{
    fields_require(fields, has_length(value, count), key);
    double *vector = fields_allocate(fields, count, sizeof *vector);
    for (size_t i = 0; vector && i < count; i++)
        vector[i] = field_number(fields, json_array_get(value, i), key);
    return vector;
}

size_t *field_indices(struct fields *fields, const json_t *value, const char *key, size_t count,
                      size_t end)
{
    fields_require(fields, has_length(value, count), key);
    size_t *indices = fields_allocate(fields, count, sizeof *indices);
    for (size_t i = 0; indices && i < count; i++)
        indices[i] = field_index(fields, json_array_get(value, i), key, end);
    return indices;
}

static size_t length_of(struct fields *fields, const json_t *value, const char *key)
{
    return fields_require(fields, !value || json_is_array(value), key) ? json_array_size(value) : 0;
}

const char **field_texts(struct fields *fields, const json_t *value, const char *key, size_t *count)
{
    *count = length_of(fields, value, key);
    const char **texts = (const char **)fields_allocate(fields, *count, sizeof *texts);
    for (size_t i = 0; texts && i < *count; i++)
        texts[i] = field_text(fields, json_array_get(value, i), key);
    return texts;
}

static void copy_rows(struct fields *fields, const json_t *matrix, const char *key, size_t columns,
                      double *rows)
{
    for (size_t i = 0; i < json_array_size(matrix); i++)
        for (size_t j = 0; j < columns; j++)
            rows[i * columns + j] =
                field_number(fields, json_array_get(json_array_get(matrix, i), j), key);
}

double *field_matrix(struct fields *fields, const json_t *value, const char *key, size_t columns,
                     size_t *count)
{
    *count = length_of(fields, value, key);
    fields_require(fields, !value || is_matrix(value, *count, columns), key);
    double *matrix = fields_allocate(fields, *count * columns, sizeof *matrix);
    if (matrix)
        copy_rows(fields, value, key, columns, matrix);
    return matrix;
}

double *field_matrices(struct fields *fields, const json_t *value, const char *key, size_t rows,
                       size_t columns, size_t *count)
{
    *count = length_of(fields, value, key);
    for (size_t i = 0; i < *count; i++)
        fields_require(fields, is_matrix(json_array_get(value, i), rows, columns), key);
    double *matrices = fields_allocate(fields, *count * rows * columns, sizeof *matrices);
    for (size_t i = 0; matrices && i < *count; i++)
        copy_rows(fields, json_array_get(value, i), key, columns, matrices + i * rows * columns);
    return matrices;
}

hw_path *field_paths(struct fields *fields, const json_t *value, const char *key, size_t dimension,
                     size_t *count)
{
    *count = length_of(fields, value, key);
    hw_path *paths = fields_allocate(fields, *count, sizeof *paths);
    for (size_t i = 0; paths && i < *count; i++)
        paths[i].points =
            field_matrix(fields, json_array_get(value, i), key, dimension, &paths[i].count);
    return paths;
}
