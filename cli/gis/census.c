#include "gis/census.h"

#include "base/number.h"

#include <stdio.h>

/* NULL for a point that is in no part. */
static part_tally *tally_at(census *counted, const water *lake, pn_point point) {
    size_t part = pn_region_part_at(lake->region, water_resettle(lake, point));
    return part < counted->parts.count ? &counted->parts.items[part] : NULL;
}

/* When the frame grows, the parts get other numbers. */
static void follow_region(census *counted, const water *lake) {
    if (counted->parts.items && counted->growths == lake->growths) {
        return;
    }
    size_t count = water_stats(lake).parts;
    census old = *counted;
    *counted = (census){lake->growths, {ALLOCATE(part_tally, count), count, count}};
    for (const part_tally *kept = old.parts.items; old.parts.count-- > 0; kept++) {
        part_tally *tally = kept->count > 0 ? tally_at(counted, lake, kept->first) : NULL;
        if (tally) {
            size_t sum = tally->count + kept->count;
            *tally = *kept;
            tally->count = sum;
        }
    }
    free(old.parts.items);
}

void census_add(census *counted, const water *lake, const point_list *list) {
    follow_region(counted, lake);
    for (size_t i = 0; counted->parts.count > 1 && i < list->rows.count; i++) {
        const point_row *row = &list->rows.items[i];
        part_tally *tally = row->skipped ? NULL : tally_at(counted, lake, row->point);
        if (tally && tally->count++ == 0) {
            tally->first = row->point;
            (void)snprintf(tally->name, sizeof tally->name, "%.80s", point_name(list, i));
        }
    }
}

void census_report(census *counted, const water *lake) {
    follow_region(counted, lake);
    part_tally most = {0}, next = {0};
    size_t total = 0, occupied = 0;
    for (size_t i = 0; i < counted->parts.count; i++) {
        part_tally tally = counted->parts.items[i];
        total += tally.count;
        occupied += tally.count > 0;
        next = tally.count > most.count ? most : tally.count > next.count ? tally : next;
        most = tally.count > most.count ? tally : most;
    }
    if (occupied > 1) {
        note("%zu of %zu points cannot reach the rest, as they lie in %zu separate parts of the "
             "region; no path joins `%s` and `%s`, for one",
             total - most.count, total, occupied, most.name, next.name);
        explain_parting(lake, most.first, next.first);
    }
    free(counted->parts.items);
}

/* A round number that is surely above the width. On the Earth, shores are true to 5 cm. */
static double enough_to_close(const water *lake, double width) {
    double least = fmax(1.02 * width + (lake->coords.surface == PN_EARTH ? 0.1 : 0),
                        lake->coords.crs ? 0.01 : 1e-6 * lake->size);
    double step = round_number_below(least / 5);
    return step * ceil(least / step);
}

void explain_parting(const water *lake, pn_point from, pn_point to) {
    pn_gap gap;
    if (pn_region_gap(lake->region, pn_region_part_at(lake->region, water_resettle(lake, from)),
                      pn_region_part_at(lake->region, water_resettle(lake, to)), &gap) != PN_OK) {
        return;
    }
    const settings *given = lake->given;
    pn_point at = coordinates_in_file(&lake->coords, gap.from);
    buffer text = {0};
    if (gap.width == 0) {
        buffer_add_text(&text, "their parts touch only at a point, which no path passes,");
    } else {
        buffer_format(&text, "their parts come within %.9g%s of each other, or of parts between,",
                      roughly(gap.width), lake->coords.crs ? " m" : "");
    }
    buffer_format(&text, " at (%.10g, %.10g); ", at.x, at.y);
    if (given->clip) {
        buffer_add_text(&text, "a wider --clip may hold a way round; ");
    } else if (given->margin == 0) {
        buffer_add_text(&text, "a --margin may leave a way round; ");
    }
    if (!given->land && lake->land.parts.count == 0) { /* else it would join the land */
        buffer_format(&text, "--close-gaps %.6g joins separate polygons that near; ",
                      enough_to_close(lake, gap.width));
    }
    note("%s--largest-part drops ponds and the like, so that --snap D moves their points to the "
         "main water%s",
         text.items, lake->is_saved ? "; give such options to `polynear prepare`" : "");
    free(text.items);
}
