#include "gis/mend.h"

#include "gis/guard.h"

#include <cpl_string.h>

pn_region_options region_options(char *task, int64_t threads) {
    pn_region_options options = pn_region_defaults();
    options.progress = progress_of_task;
    options.progress_context = task;
    options.defer_preparation = true;
    options.threads = (size_t)threads;
    return options;
}

pn_status region_from_shape(const shape *rings, pn_surface_kind surface, int64_t threads,
                            pn_region **region, pn_error *error) {
    static char task[] = "Building the region";
    pn_region_options options = region_options(task, threads);
    options.surface = surface;
    pn_ring *list = shape_rings(rings);
    pn_status status = pn_region_create(list, rings->parts.count, &options, region, error);
    progress_clear();
    free(list);
    return status;
}

/* Replaces `polygons` by those of the result of a GEOS operation, and destroys it. */
static void take_result(const char *path, OGRGeometryH result, shape *polygons) {
    if (!result) {
        fail("%s: its polygons cannot be combined: %s", path, gdal_message());
    }
    shape_reset(polygons, SHAPE_POLYGONS);
    shape_add_polygons(polygons, result);
    OGR_G_DestroyGeometry(result);
}

/* GEOS cannot even hold a ring of fewer than four points. */
static void drop_short_rings(shape *polygons) {
    size_t kept = 0;
    bool has_shell = false;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        shape_part part = polygons->parts.items[i];
        if (!part.is_hole) {
            has_shell = part.count >= 4;
        }
        if (has_shell && part.count >= 4) {
            polygons->parts.items[kept++] = part;
        }
    }
    polygons->parts.count = kept;
}

/* STRUCTURE takes the shell less the union of the holes. LINEWORK goes by nesting, as the library
 * does, and so would turn the overlap of two islands into water. */
static void make_valid(const char *path, shape *polygons, bool by_structure) {
    char **options = CSLAddString(NULL, by_structure ? "METHOD=STRUCTURE" : "METHOD=LINEWORK");
    drop_short_rings(polygons);
    OGRGeometryH geometry = shape_to_ogr(polygons);
    take_result(path, OGR_G_MakeValidEx(geometry, options), polygons);
    CSLDestroy(options);
    OGR_G_DestroyGeometry(geometry);
}

static bool satisfies_geos(const shape *polygons) {
    OGRGeometryH geometry = shape_to_ogr(polygons);
    bool valid = OGR_G_IsValid(geometry);
    OGR_G_DestroyGeometry(geometry);
    return valid;
}

static void describe(buffer *text, const shape *polygons) {
    size_t holes = 0;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        holes += polygons->parts.items[i].is_hole;
    }
    size_t shells = polygons->parts.count - holes;
    buffer_format(text, "%zu part%s, %zu hole%s and area %.9g", shells, plural(shells), holes,
                  plural(holes), shape_area(polygons));
}

/* Makes one polygon fit for GEOS. `name` is what to call it in a message. */
static void mend_polygon(const char *name, shape *polygon, bool repair) {
    pn_region *region = NULL;
    pn_error error;
    pn_status status = region_from_shape(polygon, PN_PLANE, 1, &region, &error);
    pn_region_destroy(region);
    if (status == PN_OK) {
        make_valid(name, polygon, false);
        return;
    }
    if (status != PN_BAD_REGION) {
        fail("%s: %s", name, error.message);
    }
    if (!repair) {
        fail("%s is not a valid region: %s; --repair mends it", name, error.message);
    }
    buffer change = {0};
    describe(&change, polygon);
    make_valid(name, polygon, true);
    buffer_add_text(&change, ", and now has ");
    describe(&change, polygon);
    note("repaired %s: %s; it had %s", name, error.message, change.items);
    free(change.items);
}

bool mend_each(const char *path, shape *polygons, bool repair) {
    if (satisfies_geos(polygons)) {
        return false;
    }
    shape sound = {.kind = SHAPE_POLYGONS}, one = {0};
    buffer name = {0};
    for (size_t i = 0, number = 1; i < polygons->parts.count; number++) {
        shape_reset(&one, SHAPE_POLYGONS);
        shape_append_parts(&one, polygons, i, shape_polygon_end(polygons, i));
        i += one.parts.count;
        buffer_clear(&name);
        if (one.parts.count < polygons->parts.count) {
            buffer_format(&name, "polygon %zu of ", number);
        }
        buffer_add_text(&name, path);
        if (!satisfies_geos(&one)) {
            mend_polygon(name.items, &one, repair);
        }
        shape_append(&sound, &one);
    }
    if (sound.parts.count == 0) {
        fail("%s encloses no area, even after repair", path);
    }
    free(name.items);
    shape_free(&one);
    shape_free(polygons);
    *polygons = sound;
    return true;
}

void unite(const char *path, shape *polygons) {
    OGRGeometryH all = shape_to_ogr(polygons);
    take_result(path, OGR_G_UnionCascaded(all), polygons);
    OGR_G_DestroyGeometry(all);
}

void dissolve(const char *path, shape *polygons, bool repair) {
    if (mend_each(path, polygons, repair)) {
        unite(path, polygons);
    }
}

bool mend_rounding(const char *path, shape *polygons) {
    bool is_valid = satisfies_geos(polygons);
    if (!is_valid) {
        make_valid(path, polygons, true);
    }
    return !is_valid;
}

void nest_rings(const char *path, shape *rings) { make_valid(path, rings, false); }

static void overlay(const char *path, shape *polygons, const shape *others,
                    OGRGeometryH (*operation)(OGRGeometryH, OGRGeometryH)) {
    OGRGeometryH first = shape_to_ogr(polygons), second = shape_to_ogr(others);
    take_result(path, operation(first, second), polygons);
    OGR_G_DestroyGeometry(first);
    OGR_G_DestroyGeometry(second);
}

void add_area(const char *path, shape *polygons, const shape *more) {
    overlay(path, polygons, more, OGR_G_Union);
}

void subtract(const char *path, shape *polygons, const shape *taken) {
    overlay(path, polygons, taken, OGR_G_Difference);
}

void intersect(const char *path, shape *polygons, const shape *kept) {
    overlay(path, polygons, kept, OGR_G_Intersection);
}

void clip(const char *path, shape *polygons, box kept) {
    shape outline = {.kind = SHAPE_POLYGONS};
    shape_add_box(&outline, kept);
    intersect(path, polygons, &outline);
    shape_free(&outline);
}
