#include "gis/plane.h"

#include "gis/guard.h"

static const double radians_per_degree = 3.14159265358979323846 / 180;
static const double equator_radius = 6378137, squared_eccentricity = 0.00669437999014; /* WGS 84 */
static const double max_radius = 9e6;        /* nearly a hemisphere */
static const double tolerable_error = 0.005; /* of a file's own projection; UTM has 0.001 */

enum { CHUNK = 1024, MAX_HALVINGS = 12, ERROR_SAMPLES = 256 };

static double longitude_near(double longitude, double other) {
    return longitude - 360 * round((longitude - other) / 360);
}

void unwrap_longitudes(shape *rings) {
    /* The direction of the sum of all longitudes lies amid them, wherever they are cut. */
    pn_point *points = rings->points.items, sum = {0, 0};
    for (size_t i = 0; i < rings->points.count; i++) {
        sum.x += cos(points[i].x * radians_per_degree);
        sum.y += sin(points[i].x * radians_per_degree);
    }
    double amid = longitude_near(atan2(sum.y, sum.x) / radians_per_degree, points->x);
    for (size_t i = 0; i < rings->parts.count; i++) {
        shape_part part = rings->parts.items[i];
        pn_point *ring = points + part.start;
        for (size_t j = 1; j < part.count; j++) {
            if (fabs(ring[j].y) < 90 || fabs(ring[j - 1].y) < 90) { /* not the edge along a pole */
                ring[j].x = longitude_near(ring[j].x, ring[j - 1].x);
            }
        }
        box around = box_around(ring, part.count);
        double shift = 360 * round(((around.low.x + around.high.x) / 2 - amid) / 360);
        for (size_t j = 0; j < part.count; j++) {
            ring[j].x -= shift;
        }
    }
}

void transform_points(OGRCoordinateTransformationH way, pn_point *points, size_t count) {
    for (size_t done = 0; way && done < count; done += CHUNK) {
        double x[CHUNK], y[CHUNK];
        int succeeded[CHUNK], size = count - done < CHUNK ? (int)(count - done) : CHUNK;
        pn_point *chunk = points + done;
        for (int i = 0; i < size; i++) {
            x[i] = chunk[i].x;
            y[i] = chunk[i].y;
            succeeded[i] = false;
        }
        OCTTransformEx(way, size, x, y, NULL, succeeded);
        for (int i = 0; i < size; i++) {
            chunk[i] = succeeded[i] && isfinite(x[i]) && isfinite(y[i]) ? (pn_point){x[i], y[i]}
                                                                        : (pn_point){NAN, NAN};
        }
    }
}

static OGRCoordinateTransformationH way_between(OGRSpatialReferenceH from,
                                                OGRSpatialReferenceH to) {
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(from, to);
    if (!way) {
        fail("cannot convert %s to %s: %s", OSRGetName(from), OSRGetName(to), gdal_message());
    }
    return way;
}

static void convert(OGRSpatialReferenceH from, OGRSpatialReferenceH to, pn_point *points,
                    size_t count) {
    OGRCoordinateTransformationH way = way_between(from, to);
    transform_points(way, points, count);
    OCTDestroyCoordinateTransformation(way);
}

/* The largest relative error of a length in `crs`, in any direction, at the given places: from the
 * axes of Tissot's ellipse, which are the singular values of a step east and a step north. */
static double length_error(OGRSpatialReferenceH globe, OGRSpatialReferenceH crs,
                           const point_array *places) {
    const double step = 1e-4;
    point_array probes = {0};
    for (size_t i = 0; i < places->count; i++) {
        pn_point at = {places->items[i].x, fmax(-89.9, fmin(89.9, places->items[i].y))};
        PUSH(probes, at);
        PUSH(probes, (pn_point){at.x + (longitude_near(at.x, 0) > 0 ? -step : step), at.y});
        PUSH(probes, (pn_point){at.x, at.y + step});
    }
    convert(globe, crs, probes.items, probes.count);
    double worst = 0;
    for (size_t i = 0; 3 * i < probes.count; i++) {
        double latitude = fmin(89.9, fabs(places->items[i].y)) * radians_per_degree;
        double w = sqrt(1 - squared_eccentricity * sin(latitude) * sin(latitude));
        double arc = step * radians_per_degree * equator_radius;
        double east = arc * cos(latitude) / w,
               north = arc * (1 - squared_eccentricity) / (w * w * w);
        const pn_point *p = probes.items + 3 * i;
        double a = (p[1].x - p->x) / east, b = (p[2].x - p->x) / north;
        double c = (p[1].y - p->y) / east, d = (p[2].y - p->y) / north;
        double turn = hypot(a + d, c - b) / 2, flip = hypot(a - d, c + b) / 2;
        worst = fmax(worst, fmax(fabs(turn + flip - 1), fabs(fabs(turn - flip) - 1)));
    }
    free(probes.items);
    return worst;
}

/* The direction of the middle of the places' box in space, which knows no antimeridian or pole. */
static pn_point centre_of(const point_array *places) {
    double low[3] = {1, 1, 1}, high[3] = {-1, -1, -1};
    for (size_t i = 0; i < places->count; i++) {
        double x = places->items[i].x * radians_per_degree;
        double y = places->items[i].y * radians_per_degree;
        double unit[3] = {cos(y) * cos(x), cos(y) * sin(x), sin(y)};
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = fmin(low[axis], unit[axis]);
            high[axis] = fmax(high[axis], unit[axis]);
        }
    }
    double x = low[0] + high[0], y = low[1] + high[1], z = low[2] + high[2];
    return (pn_point){round(1e4 * atan2(y, x) / radians_per_degree) / 1e4,
                      round(1e4 * atan2(z, hypot(x, y)) / radians_per_degree) / 1e4};
}

/* Longitudes and latitudes of a spread of the vertices and of the outermost in 32 directions. */
static point_array sample_places(const char *path, const shape *rings, OGRSpatialReferenceH crs,
                                 OGRSpatialReferenceH globe) {
    const point_array *all = &rings->points;
    point_array places = {0};
    for (size_t i = 0; i < all->count; i += 1 + all->count / ERROR_SAMPLES) {
        PUSH(places, all->items[i]);
    }
    for (int i = 0; i < 32; i++) {
        double x = cos(i * 11.25 * radians_per_degree), y = sin(i * 11.25 * radians_per_degree);
        pn_point best = all->items[0];
        for (size_t j = 0; j < all->count; j++) {
            if (x * (all->items[j].x - best.x) + y * (all->items[j].y - best.y) > 0) {
                best = all->items[j];
            }
        }
        PUSH(places, best);
    }
    convert(crs, globe, places.items, places.count);
    for (size_t i = 0; i < places.count; i++) {
        if (isnan(places.items[i].x)) {
            fail("%s: its coordinates are impossible in its CRS, %s", path, OSRGetName(crs));
        }
    }
    return places;
}

static OGRSpatialReferenceH open_globe(void) {
    OGRSpatialReferenceH globe = crs_parse("EPSG:4326");
    if (!globe) {
        fail("PROJ cannot find its database: %s", gdal_message());
    }
    return globe;
}

static OGRSpatialReferenceH equidistant_about(pn_point centre) {
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetProjCS(crs, "Azimuthal equidistant");
    OSRSetWellKnownGeogCS(crs, "WGS84");
    OSRSetAE(crs, centre.y, centre.x, 0, 0);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

plane plane_choose(const char *path, OGRSpatialReferenceH crs, const shape *rings) {
    plane flat = {.file_crs = crs};
    if (!crs) {
        return flat;
    }
    OGRSpatialReferenceH globe = open_globe();
    point_array places = sample_places(path, rings, crs, globe);
    pn_point centre = centre_of(&places);
    flat.crs = equidistant_about(centre);
    double error = length_error(globe, flat.crs, &places), radius = 0;
    double own_error = OSRIsProjected(crs) ? length_error(globe, crs, &places) : INFINITY;
    convert(globe, flat.crs, places.items, places.count);
    for (size_t i = 0; i < places.count; i++) {
        radius = fmax(radius, hypot(places.items[i].x, places.items[i].y));
    }
    free(places.items);
    OSRRelease(globe);

    box around = box_around(rings->points.items, rings->points.count);
    flat.centre_longitude = (around.low.x + around.high.x) / 2;
    flat.slack = 1e-6 * radius;
    if (own_error <= fmax(tolerable_error, error)) {
        OSRRelease(flat.crs);
        flat.crs = OSRClone(crs);
        note("distances are in metres in %s; lengths are off by at most %.2g%%", OSRGetName(crs),
             100 * own_error);
        return flat;
    }
    if (radius > max_radius) {
        fail("%s reaches %.0f km from its centre, too far for one plane; clip it, or use --planar",
             path, radius / 1000);
    }
    if (OSRIsProjected(crs) && OSRGetLinearUnits(crs, NULL) == 1) {
        note("lengths in %s are off by up to %.3g%% here, so the region is reprojected",
             OSRGetName(crs), 100 * own_error);
    }
    note("distances are in metres in an azimuthal equidistant projection about longitude %.7g, "
         "latitude %.7g; lengths are off by at most %.*f%%",
         centre.x, centre.y, error < 1e-3 ? 4 : 2, fmax(100 * error, 1e-4));
    flat.forward = way_between(crs, flat.crs);
    flat.back = way_between(flat.crs, crs);
    return flat;
}

plane plane_restore(const char *path, OGRSpatialReferenceH crs, OGRSpatialReferenceH plane_crs,
                    const shape *rings) {
    plane flat = {.file_crs = crs, .crs = plane_crs ? plane_crs : OSRClone(crs)};
    if (!OSRIsProjected(flat.crs) || OSRGetLinearUnits(flat.crs, NULL) != 1) {
        note("%s was saved in %s, which is no plane in metres; its CRS is ignored, and distances "
             "are in its own units",
             path, OSRGetName(flat.crs));
        plane_free(&flat);
        return (plane){0};
    }
    OGRSpatialReferenceH globe = open_globe();
    point_array places = sample_places(path, rings, flat.crs, globe);
    note("distances are in metres in %s; lengths are off by at most %.2g%%",
         plane_crs ? "the saved projection" : OSRGetName(crs),
         fmax(100 * length_error(globe, flat.crs, &places), 1e-4));
    free(places.items);
    OSRRelease(globe);

    box around = box_around(rings->points.items, rings->points.count);
    flat.slack = 1e-6 * length_between(around.low, around.high) / 2;
    if (!OSRIsSame(crs, flat.crs)) {
        flat.forward = way_between(crs, flat.crs);
        flat.back = way_between(flat.crs, crs);
        pn_point centre = point_along(around.low, around.high, 0.5);
        transform_points(flat.back, &centre, 1);
        flat.centre_longitude = centre.x;
    }
    return flat;
}

void plane_free(plane *flat) {
    if (flat->forward) {
        OCTDestroyCoordinateTransformation(flat->forward);
        OCTDestroyCoordinateTransformation(flat->back);
    }
    if (flat->crs) {
        OSRRelease(flat->crs);
        OSRRelease(flat->file_crs);
    }
}

OGRCoordinateTransformationH plane_way_from(const plane *flat, OGRSpatialReferenceH crs) {
    return crs && flat->crs && !OSRIsSame(crs, flat->crs) ? way_between(crs, flat->crs) : NULL;
}

/* One place, in the region's CRS and in the plane. */
typedef struct {
    pn_point file, flat;
} twin;

static twin twin_of(const plane *flat, pn_point point, bool from_plane) {
    twin both = {point, point};
    if (from_plane) {
        transform_points(flat->back, &both.file, 1);
        if (OSRIsGeographic(flat->file_crs)) { /* so that no line jumps across the map */
            both.file.x = longitude_near(both.file.x, flat->centre_longitude);
        }
    } else {
        transform_points(flat->forward, &both.flat, 1);
    }
    return both;
}

/* Whether the lines from `a` to `b` that are straight in each CRS part by more than the slack. */
static bool bends(const plane *flat, twin a, twin b) {
    if (length_between(a.flat, b.flat) <= flat->slack) {
        return false;
    }
    pn_point middle = twin_of(flat, point_along(a.file, b.file, 0.5), false).flat;
    return length_between(middle, point_along(a.flat, b.flat, 0.5)) > flat->slack / 2;
}

/* Adds the image of an edge without its start. The midpoints do not depend on the direction, so
 * two polygons that share an edge still do afterwards. */
static void add_edge(const plane *flat, twin from, twin to, bool from_plane, point_array *image) {
    twin ahead[MAX_HALVINGS + 1] = {to};
    int depths[MAX_HALVINGS + 1] = {0};
    for (int top = 0; top >= 0;) {
        if (depths[top] < MAX_HALVINGS && bends(flat, from, ahead[top])) {
            pn_point a = from_plane ? from.flat : from.file;
            pn_point b = from_plane ? ahead[top].flat : ahead[top].file;
            ahead[top + 1] =
                twin_of(flat, (pn_point){(a.x + b.x) / 2, (a.y + b.y) / 2}, from_plane);
            depths[top + 1] = ++depths[top];
            top++;
        } else {
            from = ahead[top--];
            PUSH(*image, from_plane ? from.file : from.flat);
        }
    }
}

static void carry(const plane *flat, shape *figure, bool from_plane) {
    if (!flat->forward) {
        return;
    }
    shape image = {.kind = figure->kind};
    for (size_t i = 0; i < figure->parts.count; i++) {
        shape_part part = figure->parts.items[i];
        const pn_point *points = figure->points.items + part.start;
        twin last = twin_of(flat, *points, from_plane);
        PUSH(image.points, from_plane ? last.file : last.flat);
        for (size_t j = 1; j < part.count; j++) {
            twin next = twin_of(flat, points[j], from_plane);
            add_edge(flat, last, next, from_plane, &image.points);
            last = next;
        }
        shape_end_part(&image, part.is_hole);
    }
    shape_free(figure);
    *figure = image;
}

void plane_project(const plane *flat, shape *figure) { carry(flat, figure, false); }

/* The way there and back disturbs the last digits. Rounding to about a tenth of a micrometre gives
 * a user's own coordinates back as they were written. */
void plane_unproject(const plane *flat, shape *figure) {
    if (!flat->forward) {
        return;
    }
    carry(flat, figure, true);
    double scale = OSRIsGeographic(flat->file_crs) ? 1e12 : 1e7;
    for (size_t i = 0; i < figure->points.count; i++) {
        pn_point *point = &figure->points.items[i];
        *point = (pn_point){round(point->x * scale) / scale, round(point->y * scale) / scale};
    }
}
