/* The hull of a square and its centre.
 * Build with: cc hull.c $(pkg-config --cflags --libs hullwright) */
#include <hullwright.h>

int main(void)
{
    const double points[] = {0, 0, 2, 0, 2, 2, 0, 2, 1, 1};
    hw_polyhedron *hull = NULL;
    hw_error error;
    if (hw_hull(points, 5, 2, NULL, &hull, &error) != HW_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("%zu facets, area %g\n", hw_polyhedron_facet_count(hull), hw_polyhedron_volume(hull));
    hw_polyhedron_free(hull);
    return 0;
}
