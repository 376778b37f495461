#include "peers.h"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <utility>
#include <vector>

using kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using triangulation =
    CGAL::Constrained_Delaunay_triangulation_2<kernel, CGAL::Default, CGAL::Exact_predicates_tag>;

size_t cgal_triangulate(const pn_ring *rings, size_t ring_count) {
    std::vector<kernel::Point_2> points;
    std::vector<std::pair<size_t, size_t>> edges;
    for (size_t r = 0; r < ring_count; r++) {
        size_t first = points.size();
        for (size_t i = 0; i < rings[r].count; i++) {
            points.emplace_back(rings[r].points[i].x, rings[r].points[i].y);
            edges.emplace_back(first + i, first + (i + 1) % rings[r].count);
        }
    }
    // Given everything at once, CGAL inserts the points in spatial order.
    triangulation mesh;
    mesh.insert_constraints(points.begin(), points.end(), edges.begin(), edges.end());
    return mesh.number_of_faces();
}
