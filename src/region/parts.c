/* Which part holds a point, and which is the largest. */
#include "base/memory.h"
#include "region/region.h"

size_t pn_region_part_at(const pn_region *region, pn_point point) {
    pn_located located;
    return region && pn_region_locate(region, point, &located) == PN_OK
               ? pn_region_part(region, located.triangle)
               : SIZE_MAX;
}

/* In units that serve to compare. On the Earth it is Eriksson's formula for the spherical excess,
 * which is within 0.5% of the ellipsoid's proportions. */
static double area_of(const pn_mesh *mesh, uint32_t triangle) {
    pn_point corners[3];
    pn_vector at[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        corners[corner] = pn_corner_point(mesh, triangle, corner);
        at[corner] = pn_lift(&mesh->chart, corners[corner]).direction;
    }
    if (!pn_is_curved(&mesh->chart)) {
        return pn_cross(pn_minus(corners[1], corners[0]), pn_minus(corners[2], corners[0]));
    }
    pn_vector normal =
        pn_vector_cross(pn_vector_minus(at[1], at[0]), pn_vector_minus(at[2], at[0]));
    return atan2(fabs(pn_vector_dot(normal, at[0])), 1 + pn_vector_dot(at[0], at[1]) +
                                                         pn_vector_dot(at[1], at[2]) +
                                                         pn_vector_dot(at[2], at[0]));
}

static size_t largest_part(const pn_mesh *mesh) {
    size_t largest = 0;
    double greatest = 0;
    for (uint32_t number = 0; number < mesh->part_count; number++) {
        const pn_part *part = &mesh->parts[number];
        double area = 0;
        for (uint32_t i = 0; i < part->triangle_count; i++) {
            area += area_of(mesh, part->first_triangle + i);
        }
        if (area > greatest) {
            greatest = area;
            largest = number;
        }
    }
    return largest;
}

/* Another part may touch the ring at a vertex or at the middle of an edge, but hardly at the golden
 * section of its longest one. */
static size_t part_beside(const pn_region *region, pn_ring ring) {
    pn_segment longest = {ring.points[ring.count - 1], ring.points[0]};
    for (size_t i = 1; i < ring.count; i++) {
        if (pn_squared_length(ring.points[i - 1], ring.points[i]) >
            pn_squared_length(longest.from, longest.to)) {
            longest = (pn_segment){ring.points[i - 1], ring.points[i]};
        }
    }
    pn_point inside;
    return pn_region_snap(region, pn_along(longest, 0.381966), &inside) == PN_OK
               ? pn_region_part_at(region, inside)
               : SIZE_MAX;
}

pn_status pn_region_mark_largest(const pn_region *region, const pn_ring *rings, size_t ring_count,
                                 bool *kept) {
    if (!region || !rings || !kept) {
        return PN_BAD_ARGUMENT;
    }
    for (size_t i = 0; i < ring_count; i++) {
        if (!rings[i].points || rings[i].count == 0) {
            return PN_BAD_ARGUMENT;
        }
    }
    size_t largest = largest_part(&region->mesh);
    for (size_t i = 0; i < ring_count; i++) {
        kept[i] = region->mesh.part_count == 1 || part_beside(region, rings[i]) == largest;
    }
    return PN_OK;
}
