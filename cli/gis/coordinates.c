#include "gis/coordinates.h"

#include "gis/guard.h"

_Noreturn static void refuse(const char *path, OGRSpatialReferenceH crs) {
    fail("%s: its coordinates are impossible in its CRS, %s", path, OSRGetName(crs));
}

coordinates coordinates_on_earth(const char *path, OGRSpatialReferenceH crs,
                                 const point_array *points) {
    coordinates both = {.surface = PN_EARTH,
                        .file_crs = crs,
                        .crs = crs_of_earth(),
                        .area = area_around(crs, points),
                        .turn = crs_turn(crs)};
    if (!(both.area.low.y <= both.area.high.y)) {
        refuse(path, crs);
    }
    both.way = conversion_between(crs, both.crs, both.area);
    return both;
}

static bool unproject(void *context, pn_point *points, size_t count) {
    convert(((sketch *)context)->way, points, count);
    return true;
}

static bool take_ring(void *context, pn_ring ring, size_t source) {
    PUSH(((sketch *)context)->sources, source);
    shape_add_ring(&((sketch *)context)->rings, ring, false);
    return true;
}

void sketch_open(sketch *pad, const coordinates *both) {
    *pad = (sketch){.way = &both->way, .rings.kind = SHAPE_POLYGONS};
    pad->drawing = (pn_drawing){.size = sizeof pad->drawing,
                                .take = take_ring,
                                .unproject = both->crs && both->turn == 0 ? unproject : NULL,
                                .context = pad,
                                .surface = both->surface};
}

void sketch_close(sketch *pad) {
    shape_free(&pad->rings);
    free(pad->sources.items);
}

double coordinates_error(const char *path, const coordinates *both, const shape *rings) {
    pn_ring *list = shape_rings(rings);
    double bound = INFINITY;
    pn_error error;
    pn_status status = pn_projection_error(list, rings->parts.count, unproject,
                                           &(sketch){.way = &both->way}, &bound, &error);
    free(list);
    if (status == PN_BAD_COORDINATE) {
        refuse(path, both->file_crs);
    }
    if (status != PN_OK) {
        fail("%s: %s", path, error.message);
    }
    return bound;
}

void coordinates_keep_plane(coordinates *both) {
    conversion_free(&both->way);
    OSRRelease(both->crs);
    both->crs = OSRClone(both->file_crs);
    both->surface = PN_PLANE;
}

void coordinates_carry(const char *path, const coordinates *both, shape *polygons) {
    if (!both->way.forward) { /* straight edges stay straight */
        convert(&both->way, polygons->points.items, polygons->points.count);
        return;
    }
    pn_ring *list = shape_rings(polygons);
    sketch carried;
    sketch_open(&carried, both);
    pn_error error;
    if (pn_rings_to_earth(list, polygons->parts.count, unproject, take_ring, &carried, &error) !=
        PN_OK) {
        fail("%s does not fit its CRS, %s: %s", path, OSRGetName(both->file_crs), error.message);
    }
    free(list);
    shape_copy(polygons, &carried.rings);
    sketch_close(&carried);
}

/* The way there and back disturbs the last digits. Rounding to about a tenth of a micrometre gives
 * a user's own coordinates back as they were written. */
pn_point coordinates_in_file(const coordinates *both, pn_point point) {
    pn_point own = convert_back(&both->way, point);
    if (both->turn != 0) {
        own.x = longitude_near(own.x, both->centre_longitude, both->turn);
    }
    return same_point(own, point) ? point : point_rounded(own, both->turn != 0 ? 1e12 : 1e7);
}

void coordinates_free(coordinates *both) {
    conversion_free(&both->way);
    if (both->crs) {
        OSRRelease(both->crs);
        OSRRelease(both->file_crs);
    }
    *both = (coordinates){0};
}

void note_earth(void) { note("distances are in metres on the WGS 84 ellipsoid, true to 0.01%%"); }

void note_plane(const char *name, double error) {
    note("distances are in metres in %s; lengths are off by at most %g%%", name,
         percent_rounded_up(error));
}
