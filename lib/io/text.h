/* Reading text line by line. This is the one place that knows about packing, encodings and line
 * ends. */
#ifndef LIB_IO_TEXT_H
#define LIB_IO_TEXT_H

#include "lib/base/memory.h"
#include "lib/base/status.h"

struct text {
    struct place place; /* of the line last read */
    FILE *stream;       /* NULL once all of it is in the buffer */
    char *buffer, *recoded;
    size_t start, end, capacity;
    bool after_return; /* a line feed that comes next belongs to the last line */
    char extension[16];
};

/* Call text_close() whether or not these succeed. */
hw_status text_open(const char *path, struct text *text, hw_error *error);
/* `name` stands for a path, and may be NULL. */
hw_status text_of_memory(const void *bytes, size_t size, const char *name, struct text *text,
                         hw_error *error);
hw_status text_of_string(const char *string, struct text *text);
void text_close(struct text *text);

/* The next line in UTF-8, without its end, or NULL after the last. The caller may change it, until
 * the next call. Typographic spaces and minus signs arrive as their ASCII twins. */
hw_status text_next(struct text *text, char **line, hw_error *error);

/* The first 64 kB or more of a text from which no line has been read. */
static inline const char *text_preview(const struct text *text)
{
    return text->buffer;
}

static inline size_t text_preview_size(const struct text *text)
{
    return text->end;
}

/* That of its name in lower case, such as ".csv", with a last ".gz" left out; or "". */
static inline const char *text_extension(const struct text *text)
{
    return text->extension;
}

/* For a reader that takes lines where they stand in the buffer. After text_make_room(), the buffer
 * stays in place while text_read_ahead() fills it up to `bytes` that are unread, so that can run
 * beside the reader. A failure shows when the next line is read. */
hw_status text_make_room(struct text *text, size_t bytes);
void text_read_ahead(struct text *text, size_t bytes);

static inline void text_skip_lines(struct text *text, size_t count, const char *end)
{
    text->place.line += count;
    text->start = (size_t)(end - text->buffer);
}

/* For binary formats: the next `size` bytes, or fewer at the end. They last until the next call. */
hw_status text_bytes(struct text *text, size_t size, const unsigned char **bytes, size_t *got,
                     hw_error *error);

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline char *skip_blanks(char *text)
{
    while (is_blank(*text))
        text++;
    return text;
}

/* Cuts a line at blanks. Stores up to `most` words, and returns how many there are. */
size_t split_words(char *line, char **words, size_t most);

/* Compares with a lower-case ASCII keyword, ignoring case. */
bool is_keyword(const char *word, size_t length, const char *keyword);
/* The same for any of several keywords, which blanks separate. */
bool is_among(const char *word, size_t length, const char *keywords);
bool word_is(const char *word, const char *keywords);

#endif
