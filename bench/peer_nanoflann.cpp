#include "peers.h"

#include <nanoflann.hpp>

namespace {

struct cloud {
    const pn_point *sites;
    size_t count;

    size_t kdtree_get_point_count() const { return count; }
    double kdtree_get_pt(size_t i, size_t axis) const {
        return axis == 0 ? sites[i].x : sites[i].y;
    }
    template <class Box> bool kdtree_get_bbox(Box & /*box*/) const { return false; }
};

using metric = nanoflann::L2_Simple_Adaptor<double, cloud>;

} // namespace

struct kd_tree {
    cloud points;
    nanoflann::KDTreeSingleIndexAdaptor<metric, cloud, 2, uint32_t> index;

    explicit kd_tree(cloud given) : points(given), index(2, points) {}
};

kd_tree *kd_tree_create(const pn_point *sites, size_t count) {
    return new kd_tree(cloud{sites, count});
}

void kd_tree_destroy(kd_tree *tree) { delete tree; }

double kd_tree_query(const kd_tree *tree, const pn_point *queries, size_t count, size_t k) {
    double sum = 0;
    uint32_t ids[MOST_NEIGHBORS] = {};
    double squares[MOST_NEIGHBORS] = {};
    for (size_t i = 0; i < count; i++) {
        const double query[2] = {queries[i].x, queries[i].y};
        tree->index.knnSearch(query, k, ids, squares);
        sum += squares[0] + ids[0];
    }
    return sum;
}
