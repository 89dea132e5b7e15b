/* A buffered reader of lines, from a file or from memory. It unpacks gzip, converts other encodings
 * to UTF-8, and replaces typographic characters by plain ones, so that the parsers see one kind of
 * text. */
#include "lib/io/text.h"

#include "lib/base/limits.h"
#include "lib/io/gzip.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 16, PADDING = 8 };

static char lower_case(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static void release_stream(struct text *text)
{
    if (text->stream && text->stream != stdin)
        fclose(text->stream);
    text->stream = NULL;
}

void text_close(struct text *text)
{
    release_stream(text);
    free(text->buffer);
    free(text->recoded);
    text->buffer = text->recoded = NULL;
}

/* Zeros follow the text, so that a scan by words stops at its end. */
static void set_end(struct text *text, size_t end)
{
    text->end = end;
    memset(text->buffer + end, 0, PADDING);
}

static void drop_read_bytes(struct text *text)
{
    if (text->start == 0)
        return;
    memmove(text->buffer, text->buffer + text->start, text->end - text->start);
    set_end(text, text->end - text->start);
    text->start = 0;
}

static void read_more(struct text *text, size_t bytes)
{
    const size_t got = fread(text->buffer + text->end, 1, bytes, text->stream);
    set_end(text, text->end + got);
    if (got < bytes && !ferror(text->stream))
        release_stream(text);
}

static hw_status refill(struct text *text, hw_error *error)
{
    drop_read_bytes(text);
    TRY(RESERVE(text->buffer, text->capacity, text->end + CHUNK + PADDING));
    read_more(text, text->capacity - text->end - PADDING);
    return text->stream && ferror(text->stream)
               ? BAD_INPUT(error, text->place, "cannot be read: %s", strerror(errno))
               : HW_OK;
}

static void pass_line_feed(struct text *text)
{
    text->start += text->after_return && text->buffer[text->start] == '\n';
    text->after_return = false;
}

/* The buffer gets twice the room, so that it has to be moved less often. */
hw_status text_make_room(struct text *text, size_t bytes)
{
    if (text->start < text->end)
        pass_line_feed(text);
    if (!text->stream || text->start + bytes + PADDING <= text->capacity)
        return HW_OK;
    drop_read_bytes(text);
    return RESERVE(text->buffer, text->capacity, 2 * bytes + PADDING);
}

void text_read_ahead(struct text *text, size_t bytes)
{
    const size_t held = text->end - text->start;
    if (text->stream && held < bytes)
        read_more(text, bytes - held);
}

/* Converts to UTF-8, with padding. Returns HW_ERROR_INPUT if the bytes are not in `encoding`. */
static hw_status recode(const char *encoding, char *from, size_t size, char **to, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return HW_ERROR_INPUT;
    size_t room = 3 * size;
    char *result = allocate(room + PADDING, 1), *end = result;
    hw_status status = result ? HW_OK : HW_ERROR_MEMORY;
    if (result && iconv(converter, &from, &size, &end, &room) == (size_t)-1)
        status = HW_ERROR_INPUT;
    iconv_close(converter);
    if (status != HW_OK) {
        free(result);
        return status;
    }
    free(*to);
    *to = result;
    *length = (size_t)(end - result);
    return HW_OK;
}

static const char *wide_encoding(const unsigned char *bytes)
{
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

/* No text has a character 0, whereas a binary mesh with a wide title soon has two zero bytes. */
static bool has_wide_zero(const char *bytes, size_t size)
{
    for (size_t i = 0; i + 1 < size && i < CHUNK; i += 2)
        if (!bytes[i] && !bytes[i + 1])
            return true;
    return false;
}

static void find_extension(struct text *text, const char *name)
{
    size_t end = strlen(name);
    end -= end >= 3 && is_keyword(name + end - 3, 3, ".gz") ? 3 : 0;
    size_t start = end;
    while (start > 0 && name[start] != '/' && (start == end || name[start] != '.'))
        start--;
    if (start == end || name[start] != '.' || end - start >= sizeof text->extension)
        return;
    for (size_t i = start; i < end; i++)
        text->extension[i - start] = lower_case(name[i]);
}

static hw_status supply_packed(void *context, const char **bytes, size_t *size, hw_error *error)
{
    struct text *text = context;
    if (text->start == text->end && text->stream)
        TRY(refill(text, error));
    *bytes = text->buffer + text->start;
    *size = text->end - text->start;
    text->start = text->end;
    return HW_OK;
}

static hw_status unpack(struct text *text, hw_error *error)
{
    struct unpacked unpacked;
    const hw_status status =
        gzip_unpack(supply_packed, text, PADDING, text->place, &unpacked, error);
    if (status != HW_OK) {
        free(unpacked.bytes);
        return status;
    }
    free(text->buffer);
    text->buffer = unpacked.bytes;
    text->capacity = unpacked.capacity;
    text->start = 0;
    set_end(text, unpacked.size);
    return HW_OK;
}

/* Undoes packing and wide encodings, which the first bytes tell. */
static hw_status unwrap(struct text *text, hw_error *error)
{
    if (is_gzip(text->buffer, text->end))
        TRY(unpack(text, error));
    const char *packer = other_packer(text->buffer, text->end),
               *encoding = wide_encoding((const unsigned char *)text->buffer);
    if (packer)
        return BAD_INPUT(error, text->place,
                         "is packed by %s, and only gzip is read: unpack it first%s", packer,
                         strcmp(packer, "zip") == 0 ? ", or save a spreadsheet as CSV" : "");
    if (!encoding || has_wide_zero(text->buffer, text->end))
        return HW_OK;
    while (text->stream)
        TRY(refill(text, error));
    const hw_status status = recode(encoding, text->buffer, text->end, &text->buffer, &text->end);
    if (status == HW_ERROR_INPUT)
        return BAD_INPUT(error, text->place, "starts as %s text but does not go on so", encoding);
    return status;
}

hw_status text_open(const char *path, struct text *text, hw_error *error)
{
    *text = (struct text){0};
    if (!path)
        return BAD_INPUT(error, NOWHERE, "the path of the file is NULL");
    const bool piped = strcmp(path, "-") == 0;
    text->place.file = piped ? "standard input" : path;
    find_extension(text, path);
    text->stream = piped ? stdin : fopen(path, "rb");
    if (!text->stream)
        return BAD_INPUT(error, text->place, "cannot be opened: %s", strerror(errno));
    TRY(refill(text, error));
    return unwrap(text, error);
}

static hw_status copy_in(const void *bytes, size_t size, struct text *text)
{
    text->buffer = size < SIZE_MAX - PADDING ? allocate(size + PADDING, 1) : NULL;
    if (!text->buffer)
        return HW_ERROR_MEMORY;
    if (size)
        memcpy(text->buffer, bytes, size);
    text->end = size;
    return HW_OK;
}

hw_status text_of_memory(const void *bytes, size_t size, const char *name, struct text *text,
                         hw_error *error)
{
    *text = (struct text){.place.file = name};
    if (!bytes && size)
        return BAD_INPUT(error, text->place, "the bytes are NULL");
    find_extension(text, name ? name : "");
    TRY(copy_in(bytes, size, text));
    return unwrap(text, error);
}

hw_status text_of_string(const char *string, struct text *text)
{
    *text = (struct text){0};
    return copy_in(string, strlen(string), text);
}

hw_status text_bytes(struct text *text, size_t size, const unsigned char **bytes, size_t *got,
                     hw_error *error)
{
    while (text->stream && text->end - text->start <= size)
        TRY(refill(text, error));
    pass_line_feed(text);
    *bytes = (const unsigned char *)text->buffer + text->start;
    *got = text->end - text->start < size ? text->end - text->start : size;
    text->start += *got;
    return HW_OK;
}

/* Skips printable ASCII, eight bytes at a time. */
static size_t skip_plain(const char *buffer, size_t at)
{
    const uint64_t ones = 0x0101010101010101U;
    for (uint64_t word;; at += sizeof word) {
        memcpy(&word, buffer + at, sizeof word);
        if (((word - 0x20 * ones) | word) & (0x80 * ones))
            break;
    }
    while ((unsigned char)buffer[at] >= 0x20 && (unsigned char)buffer[at] < 0x80)
        at++;
    return at;
}

static void replace_typography(char *line)
{
    static const char *const twins[][2] = {
        {"\u00a0", " "}, {"\u2009", " "}, {"\u202f", " "}, {"\u3000", " "}, {"\u2212", "-"},
        {"\u2013", "-"}, {"\ufeff", ""},  {"\u200b", ""},  {"\f", " "},     {"\x1a", ""}};
    char *to = line;
    while (*line) {
        size_t twin = 0;
        while (twin < COUNT_OF(twins) && strncmp(line, twins[twin][0], strlen(twins[twin][0])) != 0)
            twin++;
        if (twin == COUNT_OF(twins)) {
            *to++ = *line++;
            continue;
        }
        line += strlen(twins[twin][0]);
        if (twins[twin][1][0])
            *to++ = twins[twin][1][0];
    }
    *to = '\0';
}

/* A line that is not UTF-8 is taken as Windows-1252, or as Latin-1 where that has gaps. The guess
 * can change names, never numbers. */
static hw_status decode_line(struct text *text, char **line, size_t length, hw_error *error)
{
    size_t unused;
    hw_status status = recode("UTF-8", *line, length, &text->recoded, &unused);
    if (status == HW_ERROR_INPUT)
        status = recode("WINDOWS-1252", *line, length, &text->recoded, &unused);
    if (status == HW_ERROR_INPUT)
        status = recode("ISO-8859-1", *line, length, &text->recoded, &unused);
    if (status == HW_ERROR_INPUT)
        return BAD_INPUT(error, text->place, "the encoding is unknown: save the file as UTF-8");
    TRY(status);
    *line = text->recoded;
    replace_typography(*line);
    return HW_OK;
}

/* Finds the length of the line at text->start, and whether it is more than plain ASCII. */
static hw_status measure_line(struct text *text, size_t *length, bool *special, hw_error *error)
{
    for (*length = 0;;) {
        *length = skip_plain(text->buffer, text->start + *length) - text->start;
        if (*length > LIMIT_LINE_BYTES)
            return BAD_INPUT(error, text->place, "the line is longer than the limit of %d bytes",
                             LIMIT_LINE_BYTES);
        const unsigned char c = (unsigned char)text->buffer[text->start + *length];
        if (text->start + *length == text->end) {
            if (!text->stream)
                return HW_OK;
            TRY(refill(text, error));
        } else if (c == '\n' && *length == 0 && text->after_return) {
            text->start++;
            text->after_return = false;
        } else if (c == '\n' || c == '\r') {
            text->after_return = c == '\r';
            return HW_OK;
        } else if (c < 0x20 && c != '\t' && c != '\f' && c != 0x1a) {
            return BAD_INPUT(error, text->place,
                             "this is not a text file: it holds the byte 0x%02x", c);
        } else {
            *special |= c != '\t';
            ++*length;
        }
    }
}

hw_status text_next(struct text *text, char **line, hw_error *error)
{
    size_t length;
    bool special = false;
    *line = NULL;
    if (text->place.line++ == 0)
        TRY(require_rounding_to_nearest(error));
    TRY(measure_line(text, &length, &special, error));
    if (text->start == text->end) {
        text->place.line--;
        return HW_OK;
    }
    *line = text->buffer + text->start;
    (*line)[length] = '\0';
    text->start += length + (text->start + length < text->end);
    return special ? decode_line(text, line, length, error) : HW_OK;
}

size_t split_words(char *line, char **words, size_t most)
{
    size_t count = 0;
    for (line = skip_blanks(line); *line; line = skip_blanks(line)) {
        if (count < most)
            words[count] = line;
        count++;
        while (*line && !is_blank(*line))
            line++;
        if (*line)
            *line++ = '\0';
    }
    return count;
}

static bool starts_with_word(const char *keyword, const char *word, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!keyword[i] || lower_case(word[i]) != keyword[i])
            return false;
    return true;
}

bool is_keyword(const char *word, size_t length, const char *keyword)
{
    return starts_with_word(keyword, word, length) && keyword[length] == '\0';
}

bool is_among(const char *word, size_t length, const char *keywords)
{
    while (*keywords) {
        const size_t size = strcspn(keywords, " ");
        if (size == length && starts_with_word(keywords, word, length))
            return true;
        keywords += size + (keywords[size] == ' ');
    }
    return false;
}

bool word_is(const char *word, const char *keywords)
{
    return is_among(word, strlen(word), keywords);
}
