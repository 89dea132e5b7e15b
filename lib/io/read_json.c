/* Feeds the lines of a text to the Jansson parser, and converts its values to counts and
 * vectors. */
#include "lib/io/read_json.h"

#include "lib/base/limits.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_UNBROKEN_BYTES = 1 << 28 };

/* Jansson gets the text after its encoding has been dealt with. */
struct source {
    struct text *text;
    const char *rest; /* of the line, or NULL */
    size_t given;     /* bytes, where they are not taken by lines */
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

/* COBRApy writes a whole model on one line. If that is past the limit of a line, Jansson gets the
 * bytes as they are, which must then be UTF-8. */
static hw_status starts_with_overlong_line(struct text *text, bool *overlong)
{
    *overlong = false;
    if (strpbrk(text_preview(text), "\r\n"))
        return HW_OK;
    TRY(text_make_room(text, LIMIT_LINE_BYTES + 1));
    text_read_ahead(text, LIMIT_LINE_BYTES + 1);
    *overlong = strcspn(text_preview(text), "\r\n") > LIMIT_LINE_BYTES;
    return HW_OK;
}

static size_t give_bytes(void *buffer, size_t room, void *context)
{
    struct source *source = context;
    const unsigned char *bytes;
    size_t length = 0;
    source->status = text_bytes(source->text, room, &bytes, &length, source->error);
    if (source->status == HW_OK && (source->given += length) > MOST_UNBROKEN_BYTES)
        source->status =
            BAD_INPUT(source->error, source->text->place,
                      "the file is longer than the limit of %d bytes", MOST_UNBROKEN_BYTES);
    if (source->status != HW_OK)
        return (size_t)-1;
    memcpy(buffer, bytes, length);
    return length;
}

hw_status json_of_text(struct text *text, const char *content, json_t **root, hw_error *error)
{
    struct source source = {.text = text, .error = error};
    json_error_t fault = {0};
    bool overlong;
    *root = NULL;
    TRY(require_rounding_to_nearest(error));
    TRY(starts_with_overlong_line(text, &overlong));
    *root = json_load_callback(overlong ? give_bytes : give_text, &source, JSON_REJECT_DUPLICATES,
                               &fault);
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
