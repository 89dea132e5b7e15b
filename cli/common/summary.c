/* The short summary of a polyhedron, for a person to read. */
#include "cli/common/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LISTED_VERTICES = 10,
    LISTED_COORDINATES = 8,
    LISTED_LETTERS = 40,
    POINT_DIGITS = 7,
    ALL_DIGITS = 16
};

static const double SMALLEST_UNIT = 1e-3;

void print_label(const char *label)
{
    printf("  %-13s", label);
}

static void print_coordinates(const double *point, size_t n, int digits)
{
    for (size_t j = 0; j < n; j++)
        printf("%s%.*g", j ? ", " : "(", digits, point[j] + 0.0);
    putchar(')');
}

void print_point(const double *point, size_t n)
{
    print_coordinates(point, n, POINT_DIGITS);
}

/* Small numbers read better as 7.664e-4 than as 0.0007664. */
void print_measure(double value, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    char *exponent = strchr(text, 'e');
    if (exponent && value > 0 && value < 1e-3)
        printf("%.*se%ld", (int)(exponent - text), text, strtol(exponent + 1, NULL, 10));
    else
        printf("%.*g", digits, value);
}

const char *measure_name(int dimension)
{
    return dimension == 1 ? "length" : dimension == 2 ? "area" : "volume";
}

static void print_count(const char *label, size_t count)
{
    print_label(label);
    printf("%zu\n", count);
}

static void print_bound(const hw_polyhedron *polyhedron)
{
    if (isfinite(hw_polyhedron_error_bound(polyhedron)))
        print_measure(hw_polyhedron_error_bound(polyhedron), 2);
    else
        fputs("none yet", stdout);
}

static void print_partial(const hw_polyhedron *partial)
{
    print_label("stopped");
    printf("with %zu points and %zu rays inside the set, and %zu planes around it\n",
           hw_polyhedron_vertex_count(partial), hw_polyhedron_ray_count(partial),
           hw_polyhedron_facet_count(partial));
    print_label("error bound");
    print_bound(partial);
    putchar('\n');
}

/* Enough digits to tell the vertices apart, where they lie far from the origin. */
static int digits_for(const double *vertices, size_t count, size_t n)
{
    double most = 1;
    for (size_t j = 0; j < n; j++) {
        double span = 0;
        for (size_t i = 1; i < count; i++)
            span = fmax(span, fabs(vertices[i * n + j] - vertices[j]));
        if (span > 0)
            most = fmax(most, fabs(vertices[j]) / span);
    }
    return (int)fmin(ALL_DIGITS, 10 + log10(most));
}

/* Prints nothing for a set that has no centroid. */
static void print_area_and_centroid(const hw_polyhedron *polyhedron, int digits)
{
    const size_t n = hw_polyhedron_ambient_dimension(polyhedron);
    double area, centroid[LISTED_COORDINATES];
    const bool listed = n <= LISTED_COORDINATES;
    if (hw_polyhedron_measure(polyhedron, NULL, NULL, &area, listed ? centroid : NULL, NULL) !=
        HW_OK)
        return;
    print_label(n == 2 ? "perimeter" : "surface area");
    print_measure(area, digits);
    putchar('\n');
    if (!listed)
        return;
    print_label("centroid");
    print_coordinates(
        centroid, n,
        digits_for(hw_polyhedron_vertices(polyhedron), hw_polyhedron_vertex_count(polyhedron), n) -
            (10 - POINT_DIGITS));
    putchar('\n');
}

/* A reader who expects the whole front of an integer program must not take the vertices for it. */
static void print_integer_note(const hw_polyhedron *hull)
{
    if (!hw_polyhedron_is_integer_hull(hull))
        return;
    print_label("integer");
    if (strcmp(hw_polyhedron_command(hull), "solve") != 0) {
        puts("the convex hull of the outcomes: not every point in it is one");
        return;
    }
    puts(hw_polyhedron_outcome(hull) == HW_SOLVED ? "the vertices are the extreme supported points;"
                                                  : "only supported points are sought;");
    print_label("");
    puts("unsupported efficient points are not listed");
}

static void print_summary(const hw_polyhedron *polyhedron, const char *title, bool in_full)
{
    const size_t n = hw_polyhedron_ambient_dimension(polyhedron);
    const int dimension = hw_polyhedron_dimension(polyhedron);
    const char *const *variables = hw_polyhedron_variables(polyhedron);
    const bool exact = hw_polyhedron_outcome(polyhedron) == HW_SOLVED;
    if (hw_polyhedron_outcome(polyhedron) == HW_INFEASIBLE) {
        puts("The set is empty: its constraints are infeasible.");
        return;
    }
    fputs(title, stdout);
    for (size_t j = 0; variables && j < n; j++)
        printf("%s%s%s", j ? ", " : " in (", variables[j], j + 1 < n ? "" : ")");
    putchar('\n');
    print_integer_note(polyhedron);
    if (hw_polyhedron_outcome(polyhedron) == HW_STOPPED) {
        print_partial(polyhedron);
        return;
    }
    print_label("dimension");
    if ((size_t)dimension < n)
        printf("%d, in a space of %zu\n", dimension, n);
    else
        printf("%d\n", dimension);
    print_count("vertices", hw_polyhedron_vertex_count(polyhedron));
    if (hw_polyhedron_ray_count(polyhedron))
        print_count("rays", hw_polyhedron_ray_count(polyhedron));
    if (hw_polyhedron_line_count(polyhedron))
        print_count("lines", hw_polyhedron_line_count(polyhedron));
    if (!hw_polyhedron_is_vertices_only(polyhedron))
        print_count("facets", hw_polyhedron_facet_count(polyhedron));
    const double volume = hw_polyhedron_volume(polyhedron);
    if (dimension > 0 && !isnan(volume)) {
        print_label(measure_name(dimension));
        print_measure(volume, exact ? 10 : volume < 1e-3 ? 4 : 6);
        const char *rational = hw_polyhedron_exact(polyhedron, HW_PART_VOLUME, 0);
        if (rational && strchr(rational, '/') && strlen(rational) <= LISTED_LETTERS)
            printf(" (%s)", rational);
        putchar('\n');
        if (in_full && dimension > 1)
            print_area_and_centroid(polyhedron, exact ? 10 : 6);
    }
    print_label("error bound");
    if (exact)
        fputs(hw_polyhedron_is_exact(polyhedron) ? "0 (proved in rationals)"
                                                 : "0 (right to round-off)",
              stdout);
    else
        print_bound(polyhedron);
    putchar('\n');
}

void print_shape(const hw_polyhedron *polyhedron, const char *title)
{
    print_summary(polyhedron, title, false);
}

/* A direction reads best with 1 or -1 as its smallest entry, unless the others are then huge. */
static void print_directions(const char *label, const double *directions, size_t count, size_t n)
{
    for (size_t i = 0; i < count; i++) {
        double scaled[LISTED_COORDINATES], unit = 1;
        for (size_t j = 0; j < n; j++)
            if (fabs(directions[i * n + j]) > SMALLEST_UNIT)
                unit = fmin(unit, fabs(directions[i * n + j]));
        for (size_t j = 0; j < n; j++)
            scaled[j] = directions[i * n + j] / unit;
        print_label(i ? "" : label);
        print_point(scaled, n);
        putchar('\n');
    }
}

void print_polyhedron(const hw_polyhedron *polyhedron, const char *title)
{
    const size_t n = hw_polyhedron_ambient_dimension(polyhedron);
    const size_t count = hw_polyhedron_vertex_count(polyhedron),
                 rays = hw_polyhedron_ray_count(polyhedron);
    const double *vertices = hw_polyhedron_vertices(polyhedron);
    print_summary(polyhedron, title, true);
    if (count > LISTED_VERTICES || rays > LISTED_VERTICES || n > LISTED_COORDINATES ||
        hw_polyhedron_outcome(polyhedron) == HW_STOPPED)
        return;
    for (size_t i = 0; i < count; i++) {
        print_label(i ? "" : "corners");
        print_coordinates(vertices + i * n, n, digits_for(vertices, count, n));
        putchar('\n');
    }
    print_directions("directions", hw_polyhedron_rays(polyhedron), rays, n);
    print_directions("both ways", hw_polyhedron_lines(polyhedron),
                     hw_polyhedron_line_count(polyhedron), n);
}
