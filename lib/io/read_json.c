/* Feeds the lines of a text to the Jansson parser, and converts its values to counts and
 * vectors. */
#include "lib/io/read_json.h"

#include <stdlib.h>
#include <string.h>

/* Jansson gets the text after its encoding has been dealt with. */
struct source {
    struct text *text;
    const char *rest; /* of the line, or NULL */
    hw_status status;
    hw_error *error;
};

static size_t give_text(void *buffer, size_t room, void *context)
{
    struct source *source = context;
    if (!source->rest) {
        char *line;
        source->status = text_next(source->text, &line, source->error);
        if (source->status != HW_OK || !line)
            return source->status == HW_OK ? 0 : (size_t)-1;
        source->rest = line;
    }
    size_t length = strnlen(source->rest, room);
    memcpy(buffer, source->rest, length);
    source->rest = length < room ? NULL : source->rest + length;
    if (!source->rest)
        ((char *)buffer)[length++] = '\n';
    return length;
}

hw_status json_of_text(struct text *text, const char *content, json_t **root, hw_error *error)
{
    struct source source = {.text = text, .error = error};
    json_error_t fault = {0};
    *root = json_load_callback(give_text, &source, JSON_REJECT_DUPLICATES, &fault);
    if (source.status != HW_OK) {
        json_decref(*root);
        *root = NULL;
        return source.status;
    }
    /* Jansson gives no reason when it runs out of memory. */
    if (!*root && !fault.text[0])
        return HW_ERROR_MEMORY;
    return *root ? HW_OK
                 : BAD_INPUT(
                       error,
                       ((struct place){text->place.file, fault.line > 0 ? (size_t)fault.line : 0}),
                       "this is not %s: %s", content, fault.text);
}

bool json_to_count(const json_t *value, size_t *count)
{
    *count = (size_t)json_integer_value(value);
    return json_is_integer(value) && json_integer_value(value) >= 0;
}

bool json_to_vector(const json_t *array, size_t size, double *values)
{
    bool valid = json_is_array(array) && json_array_size(array) == size;
    for (size_t i = 0; valid && i < size; i++) {
        valid = json_is_number(json_array_get(array, i));
        values[i] = json_number_value(json_array_get(array, i));
    }
    return valid;
}
