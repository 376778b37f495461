/* How a region is laid flat for a picture. It plays no part in any answer.
 *
 * A plane is shown as it is. A region within about a hemisphere is seen from above its middle, in
 * the azimuthal equidistant projection, and a larger one in Kavrayskiy's seventh. Both are of a
 * sphere, in metres. */
#ifndef CLI_VIEW_H
#define CLI_VIEW_H

#include "gis/water.h"

typedef enum { VIEW_PLANE, VIEW_AZIMUTHAL, VIEW_WORLD } view_kind;

typedef struct {
    view_kind kind;
    bool in_metres;
    pn_point centre; /* in degrees */
    box extent;      /* of the region, in degrees */
    double seam;     /* the meridian along which its rings may be cut, or NaN */
    double grain;    /* in metres: about a tenth of a pixel */
    box bounds;      /* of the region in the picture */
} view;

view view_of(const water *lake);

pn_point view_point(const view *seen, pn_point place);

/* The picture of polygons, or of a path. */
void view_shape(const view *seen, const shape *figure, shape *picture);

/* The picture of the polygons' boundary as lines, without the cuts at the seam and the poles.
 * Returns whether there were any such. */
bool view_shore(const view *seen, const shape *polygons, shape *picture);

/* The outline of a map of the world, and the meridians and parallels of any large region. These
 * leave the picture empty where there are none. */
void view_outline(const view *seen, shape *picture);
void view_graticule(const view *seen, shape *picture);

#endif
