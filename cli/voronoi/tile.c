#include "voronoi/tile.h"

void add_corner(tile *piece, probe corner) {
    size_t count = piece->corner_count;
    if (count < MAX_CORNERS &&
        (count == 0 || !(same_point(corner.point, piece->corners[count - 1].point) ||
                         same_point(corner.point, piece->corners[0].point)))) {
        piece->corners[piece->corner_count++] = corner;
    }
}

box box_of(const tile *piece) {
    pn_point points[MAX_CORNERS];
    for (size_t i = 0; i < piece->corner_count; i++) {
        points[i] = piece->corners[i].point;
    }
    return box_around(points, piece->corner_count);
}

pn_point centre_of(const tile *piece) {
    pn_point centre = piece->corners[0].point;
    for (size_t i = 1; i < piece->corner_count; i++) {
        centre = point_along(centre, piece->corners[i].point, 1 / (double)(i + 1));
    }
    return centre;
}

bool is_strictly_inside(const tile *piece, pn_point point) {
    for (size_t i = 0; i < piece->corner_count; i++) {
        if (!(turn(piece->corners[i].point, piece->corners[(i + 1) % piece->corner_count].point,
                   point) > 0)) {
            return false;
        }
    }
    return true;
}

bool on_one_side(const tile *piece, pn_point a, pn_point b, double grain) {
    for (size_t i = 0; i < piece->corner_count; i++) {
        pn_point from = piece->corners[i].point,
                 to = piece->corners[(i + 1) % piece->corner_count].point;
        double limit = grain * length_between(from, to) / 16;
        if (fabs(turn(from, to, a)) <= limit && fabs(turn(from, to, b)) <= limit) {
            return true;
        }
    }
    return false;
}
