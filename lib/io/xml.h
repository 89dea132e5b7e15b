/* A scanner of XML that yields tags and text, and checks that the tags nest. It serves the readers
 * of SBML. It expands no entity and opens no other file. */
#ifndef LIB_IO_XML_H
#define LIB_IO_XML_H

#include "lib/base/limits.h"
#include "lib/io/text.h"

#include <string.h>

/* A part of the document, which no zero ends. */
struct slice {
    const char *at;
    size_t length;
};

/* The arguments of "%.*s", for a message. */
#define QUOTED(slice) (int)((slice).length < 200 ? (slice).length : 200), (slice).at

static inline bool slices_equal(struct slice a, struct slice b)
{
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

static inline struct slice slice_of(const char *text)
{
    return (struct slice){text, strlen(text)};
}

static inline bool slice_is(struct slice slice, const char *text)
{
    return slices_equal(slice, slice_of(text));
}

struct slice slice_trimmed(struct slice slice);
/* Blanks separate the names. */
bool slice_is_among(struct slice slice, const char *names);

struct xml_name {
    struct slice whole, prefix, local; /* "comp:port", "comp" and "port" */
};

struct xml_attribute {
    struct xml_name name;
    struct slice value;
    struct slice whole; /* from its name to its closing quote */
};

/* An empty element yields a start and an end. Comments and declarations yield nothing. */
enum xml_kind { XML_START, XML_END, XML_TEXT, XML_FINISHED };

enum { XML_MOST_ATTRIBUTES = 100, XML_MOST_BINDINGS = 400 };

struct xml {
    /* The current token. */
    enum xml_kind kind;
    struct place place;
    struct xml_name name;
    struct slice text;
    struct xml_attribute attributes[XML_MOST_ATTRIBUTES];
    size_t attribute_count;
    size_t depth; /* of the open elements; an element is open at its start and not at its end */

    char *source;
    const char *next;
    size_t next_line;
    bool is_empty_element, has_root;
    struct {
        struct xml_name name;
        size_t line, binding_count;
    } open[LIMIT_NESTING];
    struct {
        struct slice prefix, uri;
    } bindings[XML_MOST_BINDINGS];
    size_t binding_count;
};

/* Whether a text, of which no line has been read, starts with a tag. */
bool xml_is_shown_by(const struct text *text);

/* Reads all of the text. Call xml_free() whether or not this succeeds. */
hw_status xml_create(struct text *text, struct xml **xml, hw_error *error);
void xml_free(struct xml *xml);

hw_status xml_next(struct xml *xml, hw_error *error);

/* Whether the local name of the tag is one of these, which blanks separate. */
bool xml_is(const struct xml *xml, const char *names);

/* At a start tag: the URI of a prefix's namespace, and the value of the attribute with this local
 * name. Each is empty if there is none. */
struct slice xml_namespace(const struct xml *xml, struct slice prefix);
struct slice xml_value(const struct xml *xml, const char *local);

static inline bool xml_declares_namespace(const struct xml_attribute *attribute)
{
    return slice_is(attribute->name.whole, "xmlns") || slice_is(attribute->name.prefix, "xmlns");
}

#endif
