#include "gis/conversion.h"

#include "gis/guard.h"

#include <cpl_conv.h>
#include <proj.h>
#include <pthread.h>

enum { CHUNK = 1024, AREA_SAMPLES = 4096 };

static void transform(OGRCoordinateTransformationH way, pn_point *points, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK) {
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

void convert(const conversion *way, pn_point *points, size_t count) {
    if (way->forward) {
        transform(way->forward, points, count);
    }
    for (size_t i = 0; way->scale != 0 && i < count; i++) {
        points[i] = (pn_point){points[i].x * way->scale + way->shift, points[i].y * way->scale};
    }
}

typedef struct {
    OGRCoordinateTransformationH way; /* its own, as one serves a single thread */
    pn_point *points;
    size_t count;
    pthread_t thread;
} share;

static void *transform_share(void *argument) {
    share *own = argument;
    transform(own->way, own->points, own->count);
    return NULL;
}

void convert_on_threads(const conversion *way, pn_point *points, size_t count, unsigned threads) {
    share *shares = ALLOCATE(share, threads);
    size_t started = 0, each = count / threads;
    /* What no other thread takes is left to this one. */
    for (; way->forward && each >= CHUNK && started + 1 < threads; started++) {
        share *next = &shares[started];
        *next = (share){
            .way = OCTClone(way->forward), .points = points + started * each, .count = each};
        if (!next->way || pthread_create(&next->thread, NULL, transform_share, next) != 0) {
            OCTDestroyCoordinateTransformation(next->way);
            break;
        }
    }
    convert(way, points + started * each, count - started * each);
    for (size_t i = 0; i < started; i++) {
        pthread_join(shares[i].thread, NULL);
        OCTDestroyCoordinateTransformation(shares[i].way);
    }
    free(shares);
}

/* A shift of datum drops the height that it makes, so there and back drifts by millimetres. A
 * second round trip drifts as far again, and that is taken off. */
pn_point convert_back(const conversion *way, pn_point point) {
    if (!way->back) {
        return way->scale == 0
                   ? point
                   : (pn_point){(point.x - way->shift) / way->scale, point.y / way->scale};
    }
    transform(way->back, &point, 1);
    pn_point again = point;
    transform(way->forward, &again, 1);
    transform(way->back, &again, 1);
    return length_between(point, again) < way->greatest_drift ? point_along(again, point, 2)
                                                              : point;
}

OGRSpatialReferenceH crs_of_earth(void) {
    OGRSpatialReferenceH earth = crs_parse("EPSG:4326");
    if (!earth) {
        fail("PROJ cannot find its database: %s", gdal_message());
    }
    return earth;
}

/* `pipeline` may be NULL, which leaves the choice to PROJ. */
static OGRCoordinateTransformationH open_way(OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                                             const char *pipeline, bool is_reversed) {
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    if (pipeline) {
        OCTCoordinateTransformationOptionsSetOperation(options, pipeline, is_reversed);
    }
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformationEx(from, to, options);
    OCTDestroyCoordinateTransformationOptions(options);
    if (!way) {
        fail("cannot convert %s to %s: %s", OSRGetName(from), OSRGetName(to), gdal_message());
    }
    return way;
}

box area_around(OGRSpatialReferenceH crs, const point_array *points) {
    point_array places = {0};
    for (size_t i = 0; i < points->count; i += 1 + points->count / AREA_SAMPLES) {
        PUSH(places, points->items[i]);
    }
    box own = box_around(points->items, points->count);
    PUSH(places, point_along(own.low, own.high, 0.5)); /* the vertices may all be on one meridian */
    OGRSpatialReferenceH earth = crs_of_earth();
    if (!OSRIsSame(crs, earth)) {
        OGRCoordinateTransformationH way = open_way(crs, earth, NULL, false);
        transform(way, places.items, places.count);
        OCTDestroyCoordinateTransformation(way);
    }
    OSRRelease(earth);
    double first = NAN;
    for (size_t i = 0; i < places.count; i++) {
        first = isnan(first) ? places.items[i].x : first;
        places.items[i].x = longitude_near(places.items[i].x, first, 360);
    }
    box area = box_around(places.items, places.count);
    free(places.items);
    if (area.high.x - area.low.x >= 180) {
        area = (box){{-180, area.low.y}, {180, area.high.y}};
    }
    return area;
}

static PJ *to_proj(PJ_CONTEXT *context, OGRSpatialReferenceH crs) {
    char *wkt = crs_as_wkt(crs);
    PJ *object = proj_create(context, wkt);
    CPLFree(wkt);
    return object;
}

/* A grid gives no result beyond its edge, while a formula only grows less true. */
static bool serves(PJ_CONTEXT *context, const PJ *operation, box area) {
    if (proj_coordoperation_get_grid_used_count(context, operation) == 0) {
        return true;
    }
    box use;
    if (!proj_get_area_of_use(context, operation, &use.low.x, &use.low.y, &use.high.x, &use.high.y,
                              NULL)) {
        return true;
    }
    double width = use.high.x - use.low.x + (use.high.x < use.low.x ? 360 : 0);
    double west = longitude_near(area.low.x, use.low.x + 180, 360) - use.low.x;
    return west + area.high.x - area.low.x <= width && area.low.y >= use.low.y &&
           area.high.y <= use.high.y;
}

/* PROJ ranks the operations by how much of the area they cover, and then by their accuracy. No
 * local datum holds all round the Earth, so there the mere change of unit and meridian comes first.
 * Returns a pipeline for CPLFree, or NULL. */
static char *choose_operation(OGRSpatialReferenceH from, OGRSpatialReferenceH to, box area) {
    PJ_CONTEXT *context = proj_context_create();
    proj_log_level(context, PJ_LOG_NONE);
    proj_context_set_enable_network(context, false);
    PJ *source = to_proj(context, from), *target = to_proj(context, to);
    PJ_OPERATION_FACTORY_CONTEXT *wishes = proj_create_operation_factory_context(context, NULL);
    proj_operation_factory_context_set_area_of_interest(
        context, wishes, remainder(area.low.x, 360), fmax(area.low.y, -90),
        remainder(area.high.x, 360), fmin(area.high.y, 90));
    proj_operation_factory_context_set_spatial_criterion(
        context, wishes, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    proj_operation_factory_context_set_grid_availability_use(
        context, wishes, PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
    PJ_OBJ_LIST *list =
        source && target && wishes ? proj_create_operations(context, source, target, wishes) : NULL;
    char *chosen = NULL;
    bool goes_round = area.high.x - area.low.x >= 360;
    for (int i = 0; list && i < proj_list_get_count(list); i++) {
        PJ *operation = proj_list_get(context, list, i);
        bool is_better =
            chosen
                ? goes_round && proj_coordoperation_has_ballpark_transformation(context, operation)
                : serves(context, operation, area);
        const char *text =
            is_better ? proj_as_proj_string(context, operation, PJ_PROJ_5, NULL) : NULL;
        if (text) {
            CPLFree(chosen);
            chosen = CPLStrdup(text);
        }
        proj_destroy(operation);
    }
    proj_list_destroy(list);
    proj_operation_factory_context_destroy(wishes);
    proj_destroy(source);
    proj_destroy(target);
    proj_context_destroy(context);
    return chosen;
}

/* Whether `way` does the same as `plain` at the corners of the area, to a tenth of a millimetre. */
static bool agree(const conversion *way, const conversion *plain, box area, double degree) {
    for (int i = 0; i < 4; i++) {
        pn_point corner = {degree * remainder(i % 2 ? area.low.x : area.high.x, 360),
                           degree * fmax(-89, fmin(89, i / 2 ? area.low.y : area.high.y))};
        pn_point image = convert_back(plain, corner);
        convert(way, &image, 1);
        image.x = longitude_near(image.x, corner.x, 360 * degree);
        if (!(length_between(image, corner) < 1e-9 * degree)) {
            return false;
        }
    }
    return true;
}

conversion conversion_between(OGRSpatialReferenceH from, OGRSpatialReferenceH to, box area) {
    if (!from || !to || OSRIsSame(from, to)) {
        return (conversion){0};
    }
    char *pipeline = choose_operation(from, to, area);
    conversion way = {.forward = open_way(from, to, pipeline, false),
                      .back = open_way(to, from, pipeline, true),
                      .greatest_drift = crs_turn(from) != 0 ? 1e-7 * crs_turn(from) : 1};
    CPLFree(pipeline);
    if (crs_turn(from) != 0 && crs_turn(to) != 0) {
        double degree = crs_turn(to) / 360;
        conversion plain = {
            .scale = crs_turn(to) / crs_turn(from),
            .shift = degree * (OSRGetPrimeMeridian(from, NULL) - OSRGetPrimeMeridian(to, NULL))};
        if (agree(&way, &plain, area, degree)) {
            conversion_free(&way);
            return plain.scale == 1 && plain.shift == 0 ? (conversion){0} : plain;
        }
    }
    return way;
}

void conversion_free(conversion *way) {
    if (way->forward) {
        OCTDestroyCoordinateTransformation(way->forward);
        OCTDestroyCoordinateTransformation(way->back);
    }
    *way = (conversion){0};
}
