/* beside-cgal SHAPE DIMENSION COUNT
 *
 * Times hw_hull() in memory on one thread, beside CGAL with its exact predicates, and beside one
 * pass that only sums the coordinates. SHAPE is gaussian, cube, ball or sphere, and DIMENSION is 2
 * or 3. Prints one line: the three times, and the two counts of vertices. */
#include "hullwright.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>
#include <chrono>
#include <random>
#include <string>
#include <vector>

namespace
{

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Numbers = std::vector<double>;

const int REPEATS = 7;
const double LONG_SECONDS = 2; /* no run is repeated after so long */

Numbers draw(const std::string &shape, size_t dimension, size_t count)
{
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    std::uniform_real_distribution<double> uniform;
    Numbers points(dimension * count);
    for (double &x : points)
        x = shape == "cube" ? uniform(random) : normal(random);
    for (size_t i = 0; i < count && (shape == "sphere" || shape == "ball"); i++) {
        double *point = &points[i * dimension];
        const double length = std::hypot(point[0], point[1], dimension == 3 ? point[2] : 0);
        const double radius = shape == "ball" ? std::pow(uniform(random), 1.0 / dimension) : 1;
        for (size_t k = 0; k < dimension; k++)
            point[k] *= radius / length;
    }
    return points;
}

template <class Work> double best_seconds(Work work)
{
    double best = INFINITY, total = 0;
    for (int run = 0; run < REPEATS && total < LONG_SECONDS; run++) {
        const auto start = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        best = std::min(best, time.count());
        total += time.count();
    }
    return best;
}

/* Independent sums, so that memory and not addition sets the pace. */
double time_pass(const Numbers &points)
{
    volatile double kept = 0;
    return best_seconds([&] {
        double sums[16] = {};
        for (size_t i = 0; i + 16 <= points.size(); i += 16)
            for (size_t k = 0; k < 16; k++)
                sums[k] += points[i + k];
        kept = std::accumulate(sums, sums + 16, 0.0);
    });
}

double time_ours(const Numbers &points, size_t dimension, size_t &vertices)
{
    hw_options options = hw_default_options();
    options.threads = 1;
    return best_seconds([&] {
        hw_polyhedron *hull = nullptr;
        hw_hull(points.data(), points.size() / dimension, dimension, &options, &hull, nullptr);
        vertices = hull ? hw_polyhedron_vertex_count(hull) : 0;
        hw_polyhedron_free(hull);
    });
}

double time_cgal_plane(const Numbers &numbers, size_t &vertices)
{
    std::vector<Kernel::Point_2> points;
    for (size_t i = 0; i < numbers.size(); i += 2)
        points.emplace_back(numbers[i], numbers[i + 1]);
    return best_seconds([&] {
        std::vector<Kernel::Point_2> hull;
        CGAL::convex_hull_2(points.begin(), points.end(), std::back_inserter(hull));
        vertices = hull.size();
    });
}

double time_cgal_space(const Numbers &numbers, size_t &vertices)
{
    std::vector<Kernel::Point_3> points;
    for (size_t i = 0; i < numbers.size(); i += 3)
        points.emplace_back(numbers[i], numbers[i + 1], numbers[i + 2]);
    return best_seconds([&] {
        CGAL::Surface_mesh<Kernel::Point_3> hull;
        CGAL::convex_hull_3(points.begin(), points.end(), hull);
        vertices = hull.number_of_vertices();
    });
}

} // namespace

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    const size_t dimension = std::stoul(argv[2]);
    const Numbers points = draw(argv[1], dimension, std::stoul(argv[3]));
    size_t ours = 0, theirs = 0;
    const double our_time = time_ours(points, dimension, ours);
    const double their_time =
        dimension == 2 ? time_cgal_plane(points, theirs) : time_cgal_space(points, theirs);
    printf("%.6f %.6f %.6f %zu %zu\n", our_time, their_time, time_pass(points), ours, theirs);
}
