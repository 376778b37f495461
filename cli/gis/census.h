/* Which parts of the region the points are in, and what to tell of those that no path joins. */
#ifndef CLI_CENSUS_H
#define CLI_CENSUS_H

#include "gis/points.h"

typedef struct {
    size_t count;
    pn_point first;
    char name[84]; /* of the first */
} part_tally;

/* All zeros is empty. It costs nothing in a region of one part. */
typedef struct {
    size_t growths; /* of the frame, when the parts had these numbers */
    ARRAY(part_tally) parts;
} census;

void census_add(census *counted, const water *lake, const point_list *list);

/* If the points are in several parts, says how many are cut off from the most, and explains. It
 * releases the census. */
void census_report(census *counted, const water *lake);

/* Says how near the parts of two points come, and which option helps. */
void explain_parting(const water *lake, pn_point from, pn_point to);

#endif
