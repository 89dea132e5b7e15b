/* The scanner of XML. The whole document is in memory, in UTF-8, and tokens point into it. */
#include "lib/io/xml.h"

#include <stdlib.h>

#define SPACES " \t\n"

enum { MOST_BYTES = 1 << 28 };

struct slice slice_trimmed(struct slice slice)
{
    while (slice.length && strchr(SPACES, slice.at[0]))
        slice.at++, slice.length--;
    while (slice.length && strchr(SPACES, slice.at[slice.length - 1]))
        slice.length--;
    return slice;
}

bool slice_is_among(struct slice slice, const char *names)
{
    for (size_t length; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        if (slices_equal(slice, (struct slice){names, length}))
            return true;
    }
    return false;
}

bool xml_is_shown_by(const struct text *text)
{
    const char *start = text_preview(text);
    start += strncmp(start, "\ufeff", 3) == 0 ? 3 : 0;
    start += strspn(start, " \t\r\n");
    /* A reaction may start with its arrow. */
    return start[0] == '<' && start[1] != '-' && start[1] != '=';
}

hw_status xml_create(struct text *text, struct xml **created, hw_error *error)
{
    struct xml *xml = *created = allocate(1, sizeof *xml);
    if (!xml)
        return HW_ERROR_MEMORY;
    size_t size = 0, capacity = 0;
    for (;;) {
        char *line;
        TRY(text_next(text, &line, error));
        const size_t length = line ? strlen(line) : 0;
        if (size + length > MOST_BYTES)
            return BAD_INPUT(error, text->place, "the file is longer than the limit of %d bytes",
                             MOST_BYTES);
        TRY(RESERVE(xml->source, capacity, size + length + 1));
        if (!line)
            break;
        memcpy(xml->source + size, line, length);
        size += length;
        xml->source[size++] = '\n';
    }
    xml->source[size ? size - 1 : 0] = '\0';
    xml->next = xml->source;
    xml->next_line = 1;
    xml->place.file = text->place.file;
    return HW_OK;
}

void xml_free(struct xml *xml)
{
    if (xml)
        free(xml->source);
    free(xml);
}

static void advance(struct xml *xml, const char *to)
{
    for (; xml->next < to; xml->next++)
        xml->next_line += *xml->next == '\n';
}

static const char *skip_spaces(const char *at)
{
    return at + strspn(at, SPACES);
}

static const char *scan_name(const char *at, struct xml_name *name)
{
    const size_t length = strcspn(at, SPACES "<>/=\"'");
    const char *colon = memchr(at, ':', length), *local = colon ? colon + 1 : at;
    *name = (struct xml_name){{at, length},
                              {at, colon ? (size_t)(colon - at) : 0},
                              {local, length - (size_t)(local - at)}};
    return at + length;
}

/* Returns the end of name="value", or NULL if that is not what stands there. */
static const char *scan_attribute(const char *start, struct xml_attribute *attribute)
{
    const char *at = skip_spaces(scan_name(start, &attribute->name));
    if (!attribute->name.local.length || *at != '=')
        return NULL;
    at = skip_spaces(at + 1);
    const char *end = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
    if (!end)
        return NULL;
    attribute->value = (struct slice){at + 1, (size_t)(end - at - 1)};
    attribute->whole = (struct slice){start, (size_t)(end + 1 - start)};
    return end + 1;
}

static hw_status open_element(struct xml *xml, hw_error *error)
{
    if (xml->depth == LIMIT_NESTING)
        return BAD_INPUT(error, xml->place, "elements are nested deeper than the limit of %d",
                         LIMIT_NESTING);
    if (!xml->depth && xml->has_root)
        return BAD_INPUT(error, xml->place, "<%.*s> follows the end of the document",
                         QUOTED(xml->name.whole));
    xml->has_root = true;
    xml->open[xml->depth].name = xml->name;
    xml->open[xml->depth].line = xml->place.line;
    xml->open[xml->depth++].binding_count = xml->binding_count;
    for (size_t i = 0; i < xml->attribute_count; i++) {
        const struct xml_attribute *attribute = &xml->attributes[i];
        if (!xml_declares_namespace(attribute))
            continue;
        if (xml->binding_count == XML_MOST_BINDINGS)
            return BAD_INPUT(error, xml->place, "more namespaces are declared than the limit of %d",
                             XML_MOST_BINDINGS);
        xml->bindings[xml->binding_count].prefix =
            attribute->name.prefix.length ? attribute->name.local : slice_of("");
        xml->bindings[xml->binding_count++].uri = attribute->value;
    }
    xml->kind = XML_START;
    return HW_OK;
}

static hw_status scan_start_tag(struct xml *xml, hw_error *error)
{
    const char *at = skip_spaces(scan_name(xml->next + 1, &xml->name));
    xml->attribute_count = 0;
    while (at && *at != '>' && strncmp(at, "/>", 2) != 0) {
        if (xml->attribute_count == XML_MOST_ATTRIBUTES)
            return BAD_INPUT(error, xml->place, "<%.*s> has more attributes than the limit of %d",
                             QUOTED(xml->name.whole), XML_MOST_ATTRIBUTES);
        at = scan_attribute(at, &xml->attributes[xml->attribute_count++]);
        at = at ? skip_spaces(at) : NULL;
    }
    if (!at || !xml->name.local.length)
        return BAD_INPUT(error, xml->place, "the tag <%.*s is not well-formed XML",
                         QUOTED(xml->name.whole));
    xml->is_empty_element = *at == '/';
    advance(xml, at + 1 + xml->is_empty_element);
    return open_element(xml, error);
}

static void close_element(struct xml *xml)
{
    xml->binding_count = xml->open[--xml->depth].binding_count;
    xml->is_empty_element = false;
    xml->kind = XML_END;
}

static hw_status scan_end_tag(struct xml *xml, hw_error *error)
{
    const char *at = skip_spaces(scan_name(xml->next + 2, &xml->name));
    if (*at != '>' || !xml->depth)
        return BAD_INPUT(error, xml->place, "the tag </%.*s is not well-formed XML",
                         QUOTED(xml->name.whole));
    const struct slice open = xml->open[xml->depth - 1].name.whole;
    if (!slices_equal(open, xml->name.whole))
        return BAD_INPUT(error, xml->place, "</%.*s> does not close the <%.*s> of line %zu",
                         QUOTED(xml->name.whole), QUOTED(open), xml->open[xml->depth - 1].line);
    advance(xml, at + 1);
    close_element(xml);
    return HW_OK;
}

static bool comes_next(const struct xml *xml, const char *text)
{
    return strncmp(xml->next, text, strlen(text)) == 0;
}

/* Passes a construct that runs from `opening` to `closing`, and leaves its content in xml->text. */
static hw_status pass(struct xml *xml, const char *opening, const char *closing, hw_error *error)
{
    const char *start = xml->next + strlen(opening), *end = start;
    while ((end = strchr(end, *closing)) && strncmp(end, closing, strlen(closing)) != 0)
        end++;
    if (!end)
        return BAD_INPUT(error, xml->place, "%s is never closed by %s", opening, closing);
    xml->text = (struct slice){start, (size_t)(end - start)};
    advance(xml, end + strlen(closing));
    return HW_OK;
}

static hw_status finish(struct xml *xml, hw_error *error)
{
    xml->kind = XML_FINISHED;
    if (xml->depth)
        return BAD_INPUT(error, xml->place, "the file ends inside the <%.*s> of line %zu",
                         QUOTED(xml->open[xml->depth - 1].name.whole),
                         xml->open[xml->depth - 1].line);
    return xml->has_root ? HW_OK : BAD_INPUT(error, xml->place, "the file holds no <sbml> element");
}

hw_status xml_next(struct xml *xml, hw_error *error)
{
    if (xml->is_empty_element) {
        close_element(xml);
        return HW_OK;
    }
    for (;;) {
        xml->place.line = xml->next_line;
        if (comes_next(xml, "<!--"))
            TRY(pass(xml, "<!--", "-->", error));
        else if (comes_next(xml, "<?"))
            TRY(pass(xml, "<?", "?>", error));
        else
            break;
    }
    if (!*xml->next)
        return finish(xml, error);
    xml->kind = XML_TEXT;
    if (*xml->next != '<') {
        xml->text = (struct slice){xml->next, strcspn(xml->next, "<")};
        advance(xml, xml->next + xml->text.length);
        return HW_OK;
    }
    if (comes_next(xml, "<![CDATA["))
        return pass(xml, "<![CDATA[", "]]>", error);
    if (comes_next(xml, "<!"))
        return BAD_INPUT(error, xml->place,
                         "SBML has no DOCTYPE, and its entities are never loaded: remove it");
    return xml->next[1] == '/' ? scan_end_tag(xml, error) : scan_start_tag(xml, error);
}

bool xml_is(const struct xml *xml, const char *names)
{
    return slice_is_among(xml->name.local, names);
}

struct slice xml_namespace(const struct xml *xml, struct slice prefix)
{
    for (size_t i = xml->binding_count; i-- > 0;)
        if (slices_equal(xml->bindings[i].prefix, prefix))
            return xml->bindings[i].uri;
    return slice_of("");
}

struct slice xml_value(const struct xml *xml, const char *local)
{
    for (size_t i = 0; i < xml->attribute_count; i++)
        if (slice_is(xml->attributes[i].name.local, local) &&
            !xml_declares_namespace(&xml->attributes[i]))
            return slice_trimmed(xml->attributes[i].value);
    return slice_of("");
}
