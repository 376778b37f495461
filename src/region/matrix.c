/* The public call for a matrix of distances. */
#include "region/region.h"

#include "base/status.h"

pn_status pn_region_distance_matrix(const pn_region *region, const pn_point *from,
                                    size_t from_count, const pn_point *to, size_t to_count,
                                    unsigned threads, double *distances, pn_error *error) {
    (void)threads;
    if (!region || (from_count > 0 && !from) || (to_count > 0 && !to) ||
        (from_count > 0 && to_count > 0 && !distances)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    for (size_t item = 0; item < from_count + to_count; item++) {
        pn_point point = item < from_count ? from[item] : to[item - from_count];
        pn_located located;
        pn_status status = pn_region_locate(region, point, &located);
        if (status != PN_OK) {
            return pn_fail_at_point(error, status, item, point);
        }
    }
    pn_status status = PN_OK;
    for (size_t cell = 0; status == PN_OK && cell < from_count * to_count; cell++) {
        pn_point a = from[cell / to_count];
        pn_point b = to[cell % to_count];
        bool is_in_order = pn_precedes(a, b);
        status =
            pn_region_distance(region, is_in_order ? a : b, is_in_order ? b : a, &distances[cell]);
    }
    return pn_report(error, status);
}
