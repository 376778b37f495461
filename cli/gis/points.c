#include "gis/points.h"

#include "base/number.h"
#include "gis/frame.h"

/* Long names end a batch early, so that its memory is bounded. */
enum { MAX_BATCH_TEXT = 1 << 24 };

void point_list_free(point_list *list) {
    free(list->rows.items);
    free(list->texts.items);
}

void point_list_resettle(point_list *list, const water *lake) {
    for (size_t i = 0; lake->growths > 0 && i < list->rows.count; i++) {
        point_row *row = &list->rows.items[i];
        row->point = row->skipped ? row->point : water_resettle(lake, row->point);
    }
}

/* ---- Opening ---- */

void points_open(point_file *points, const char *path, point_role role, water *lake) {
    *points = (point_file){.lake = lake, .ends = role == AS_TRIPS ? 2 : 1};
    settings given = *lake->given;
    given.keep = role == AS_SITES ? NULL : given.keep;
    rows_open(&points->source, path, points->ends, given);
    OGRSpatialReferenceH crs = rows_crs(&points->source, lake->coords.file_crs);
    if (crs && !lake->coords.crs) {
        fail("%s is in %s, but %s has no CRS; give the region's with --crs (EPSG:4326 for "
             "longitude and latitude), or use --planar to take all coordinates as they are",
             points->source.path, OSRIsGeographic(crs) ? "longitude and latitude" : OSRGetName(crs),
             lake->path);
    }
    OGRSpatialReferenceH source = crs ? crs : lake->coords.file_crs;
    points->turn = crs_turn(source);
    points->way = conversion_between(source, lake->coords.crs, lake->coords.area);
    if (crs) {
        OSRRelease(crs);
    }
}

void points_check_flags(unsigned found, const settings *given) {
    if (given->x && !(found & FOUND_POSITION)) {
        fail("no table has the columns `%s` and `%s` that --x and --y name", given->x, given->y);
    }
    if (given->id && !(found & FOUND_ID)) {
        fail("no file of points has the column `%s` that --id names", given->id);
    }
    if (given->group && !(found & FOUND_GROUP)) {
        fail("no file of points has the column `%s` that --group names", given->group);
    }
    if (given->points_layer && !(found & FOUND_LAYER)) {
        fail("no file of points has the layer `%s`", given->points_layer);
    }
}

/* ---- Placing ---- */

static bool lands_inside(const water *lake, const conversion *way, pn_point point) {
    convert(way, &point, 1);
    return water_holds(lake, &point);
}

/* A likelier reason than land for a point to be outside, or NULL. */
static const char *suspicion(const point_file *points, pn_point given, double gap) {
    const water *lake = points->lake;
    bool is_far = !(gap < lake->size / 4);
    if (lands_inside(lake, &points->way, (pn_point){given.y, given.x})) {
        return is_far ? "x and y look swapped, since it is inside the other way round; name the "
                        "columns with --x and --y"
                      : "it is inside if x and y are swapped; otherwise use --snap D or --skip";
    }
    if (points->turn != 0 && !fits_angles(given, points->turn)) {
        return "that is no longitude and latitude; give the CRS with --crs, or use --planar";
    }
    if (is_far && points->turn == 0 && fits_degrees(given) && lake->coords.crs) {
        return "if that is longitude and latitude, add --crs EPSG:4326";
    }
    pn_point at = given;
    convert(&points->way, &at, 1);
    box frame = lake->extent;
    if (lake->coords.surface == PN_EARTH) {
        at.x = longitude_near(at.x, (frame.low.x + frame.high.x) / 2, 360);
    }
    if (lake->given->margin >= 0 && !boxes_meet(frame, (box){at, at})) {
        return "it is beyond the frame around the land; raise --margin";
    }
    if (lake->given->clip && !boxes_meet(frame, (box){at, at})) {
        return "it may be beyond --clip; widen that, or add --skip to go on without the point";
    }
    return is_far ? "are the two files in the same CRS?" : NULL;
}

_Noreturn static void refuse_outside(const point_file *points, const point_list *list,
                                     size_t number, pn_point given, double gap) {
    buffer text = {0};
    buffer_format(&text, "%s, %s %zu: `%.80s` ", points->source.path, points->source.place,
                  list->rows.items[number].line, point_name(list, number));
    if (isnan(given.x) || isnan(given.y)) {
        fail("%shas no position; --skip goes on without it", text.items);
    }
    buffer_format(&text, "at (%.12g, %.12g) is ", given.x, given.y);
    if (isfinite(gap)) {
        buffer_format(&text, "%.6g%s ", gap, points->lake->coords.crs ? " m" : "");
    }
    const char *advice = suspicion(points, given, gap);
    if (!advice) {
        advice = points->lake->given->snap >= 0
                     ? "that is beyond --snap; raise it, or add --skip to go on without the point"
                     : "--snap D moves such points to the shore, and --skip goes on without them";
    }
    fail("%soutside the region; %s", text.items, advice);
}

/* The row's point is in the library's coordinates, and `given` is what the file said. */
static void place(point_file *points, point_list *list, size_t number, pn_point given) {
    point_row *row = &list->rows.items[number];
    pn_point ashore;
    if (water_holds(points->lake, &row->point)) {
        return;
    }
    double gap = pn_region_snap(points->lake->region, row->point, &ashore) == PN_OK
                     ? pn_straight_length(points->lake->coords.surface, row->point, ashore)
                     : INFINITY;
    if (gap <= points->lake->given->snap) {
        row->point = ashore;
        row->moved = gap;
        points->snapped++;
        points->farthest_snap = fmax(points->farthest_snap, gap);
        return;
    }
    if (!points->lake->given->skip) {
        refuse_outside(points, list, number, given, gap);
    }
    row->skipped = true;
    row->moved = NAN;
    if (++points->skipped <= 5) {
        const char *advice =
            points->skipped == 1 && isfinite(given.x + given.y) &&
                    lands_inside(points->lake, &points->way, (pn_point){given.y, given.x})
                ? " (it would be inside with x and y swapped)"
                : "";
        note("%s, %s %zu: skipped `%.80s`, which %s%s", points->source.path, points->source.place,
             row->line, point_name(list, number),
             isnan(given.x + given.y) ? "has no position" : "is outside the region", advice);
    }
}

/* A point that is many times the frame's size beyond it may not be there at all: it may have x and
 * y swapped, or be in degrees among metres. */
static bool is_misread(const point_file *points, pn_point given, pn_point image) {
    const water *lake = points->lake;
    pn_point centre = point_along(lake->extent.low, lake->extent.high, 0.5);
    double gap = pn_straight_length(lake->coords.surface, image, centre);
    return lake->coords.crs && gap > fmax(10 * lake->size, 1e5) &&
           ((points->turn == 0 && fits_degrees(given)) ||
            lands_inside(lake, &points->way, (pn_point){given.y, given.x}));
}

static void widen_frame(point_file *points, const point_list *list, const pn_point *images) {
    point_array far = {0};
    for (size_t i = 0; i < list->rows.count; i++) {
        if (frame_may_cut_off(points->lake, images[i]) &&
            !is_misread(points, list->rows.items[i].point, images[i])) {
            PUSH(far, images[i]);
        }
    }
    if (far.count > 0) {
        frame_make_room(points->lake, far.items, far.count);
    }
    free(far.items);
}

/* The rows have their points as the file gave them. */
static void place_all(point_file *points, point_list *list) {
    point_row *rows = list->rows.items;
    pn_point *images = ALLOCATE(pn_point, list->rows.count);
    for (size_t i = 0; i < list->rows.count; i++) {
        pn_point given = rows[i].point;
        bool is_possible =
            points->turn != 0 ? fits_angles(given, points->turn) : isfinite(given.x + given.y);
        images[i] = is_possible ? given : (pn_point){NAN, NAN};
    }
    convert(&points->way, images, list->rows.count);
    widen_frame(points, list, images);
    for (size_t i = 0; i < list->rows.count; i++) {
        pn_point given = rows[i].point;
        rows[i].point = images[i];
        place(points, list, i, given);
    }
    free(images);
}

/* ---- Reading ---- */

static void add_row(point_list *list, const row_file *source, const sheet_row *read, size_t end) {
    point_row row = {.point = read->points[end],
                     .name = list->texts.count,
                     .number = source->count,
                     .line = rows_line(source)};
    if (read->names[end]) {
        buffer_add_text(&list->texts, read->names[end]);
    } else {
        buffer_add_integer(&list->texts, (int64_t)source->count);
    }
    row.group = buffer_keep(&list->texts, "");
    if (read->group) {
        row.group = buffer_keep(&list->texts, read->group);
    }
    row.kept = list->texts.count;
    if (source->kept.count > 0) {
        buffer_add(&list->texts, source->kept.items, source->kept.count);
    }
    PUSH(list->rows, row);
}

bool points_read(point_file *points, point_list *list, size_t limit) {
    list->rows.count = list->texts.count = 0;
    for (sheet_row read; list->rows.count < limit &&
                         (limit == SIZE_MAX || list->texts.count < MAX_BATCH_TEXT) &&
                         rows_next(&points->source, &read);) {
        for (size_t end = 0; end < points->ends; end++) {
            add_row(list, &points->source, &read, end);
        }
    }
    place_all(points, list);
    return list->rows.count > 0;
}

void points_show_progress(const point_file *points) {
    const row_file *source = &points->source;
    progress_show("Rows read", source->is_table ? text_fraction(&source->table.csv.text) : -1,
                  source->count);
}

void points_close(point_file *points) {
    size_t count = points->source.count * points->ends;
    if (points->snapped) {
        note("%s: snapped %zu of %zu point%s to the shore, by at most %.6g%s", points->source.path,
             points->snapped, count, plural(count), points->farthest_snap,
             points->lake->coords.crs ? " m" : "");
    }
    if (points->skipped) {
        note("%s: skipped %zu of %zu point%s", points->source.path, points->skipped, count,
             plural(count));
    }
    rows_close(&points->source);
    conversion_free(&points->way);
}
