#include "gis/saved.h"

#include "base/number.h"
#include "gis/frame.h"
#include "gis/guard.h"
#include "gis/longitudes.h"
#include "gis/mend.h"

#include <cpl_conv.h>

bool is_saved_region(const char *path, text_reader *file) {
    return has_extension(path, ".pnr") || text_starts_with(file, "\x89PNR");
}

/* ---- Reading ---- */

static size_t read_bytes(void *file, void *bytes, size_t count) {
    return text_read_bytes(file, bytes, count);
}

static void refuse_options(const char *path, const settings *given) {
    const struct {
        const char *name;
        bool is_given;
    } options[] = {{"--layer", given->layer},
                   {"--land", given->land},
                   {"--repair", given->repair},
                   {"--clip", given->clip},
                   {"--close-gaps", given->close_gaps >= 0},
                   {"--largest-part", given->largest_part},
                   {"--width", given->width > 0}};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (options[i].is_given) {
            fail_usage("%s does not apply to %s, which is a saved region; give it to `polynear "
                       "prepare` with the source",
                       options[i].name, path);
        }
    }
}

/* Both options also concern the points, so they are welcome unless they would change the region. */
static void refuse_other_crs(const char *path, bool has_crs, const settings *given) {
    if (has_crs ? given->planar : given->crs != NULL) {
        fail_usage("%s does not apply to %s, which was saved %s a CRS; give it to `polynear "
                   "prepare` with the source",
                   has_crs ? "--planar" : "--crs", path, has_crs ? "with" : "without");
    }
}

/* Only as WKT: other forms could name a file to open. */
static OGRSpatialReferenceH read_crs(const char *path, const char *wkt) {
    char *copy = CPLStrdup(wkt), *cursor = copy;
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    if (OSRImportFromWkt(crs, &cursor) != OGRERR_NONE) {
        fail("%s: its CRS, `%.40s`, is not WKT that this GDAL can read", path, wkt);
    }
    CPLFree(copy);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

/* Leaves `*value` as it is unless there is a line with this start and a number. */
static void read_note(const char *notes, const char *start, double *value) {
    size_t skipped = strlen(start);
    for (const char *line = notes; line && *line; line += strspn(line, "\n")) {
        size_t length = strcspn(line, "\n");
        buffer text = {0};
        double number = 0;
        if (strncmp(line, start, skipped) == 0) {
            buffer_add(&text, line + skipped, length - skipped);
            *value = number_parse(text.items, '.', &number) ? number : *value;
        }
        free(text.items);
        line += length;
    }
}

/* Other programs may have saved open rings. Which are holes is left unsaid, as nothing asks. */
static shape closed_rings(const pn_region_source *source) {
    shape rings = {.kind = SHAPE_POLYGONS};
    for (size_t i = 0; i < source->ring_count; i++) {
        pn_ring ring = source->rings[i];
        for (size_t j = 0; j < ring.count; j++) {
            PUSH(rings.points, ring.points[j]);
        }
        if (!same_point(ring.points[0], ring.points[ring.count - 1])) {
            PUSH(rings.points, ring.points[0]);
        }
        shape_end_part(&rings, false);
    }
    return rings;
}

static pn_region_source source_of(const water *lake) {
    pn_region_source source = {.size = sizeof source};
    require(pn_region_get_source(lake->region, &source));
    return source;
}

/* With the area that the source had, the same operations join the datums. */
static void find_way(coordinates *both, const char *notes) {
    read_note(notes, "area_west=", &both->area.low.x);
    read_note(notes, "area_south=", &both->area.low.y);
    read_note(notes, "area_east=", &both->area.high.x);
    read_note(notes, "area_north=", &both->area.high.y);
    both->turn = crs_turn(both->file_crs);
    both->way = conversion_between(both->file_crs, both->crs, both->area);
}

/* In metres, from the first vertex to where `witness` is converted. */
static double miss_of(const water *lake, pn_point witness) {
    convert(&lake->coords.way, &witness, 1);
    return pn_straight_length(PN_EARTH, witness, lake->rings.points.items[0]);
}

/* The PROJ that converted the rings may have had other grids, and so chosen another operation. */
static void check_witness(const water *lake, const char *notes) {
    pn_point witness = {NAN, NAN};
    read_note(notes, "witness_x=", &witness.x);
    read_note(notes, "witness_y=", &witness.y);
    double miss = miss_of(lake, witness);
    if (miss > 0.01) {
        note("%s was saved with another conversion of %s than PROJ has here, so points shift "
             "against its shores, by %.2f m at one vertex; give its source to `polynear prepare` "
             "again",
             lake->path, OSRGetName(lake->coords.file_crs), miss);
    }
}

static void restore_earth(water *lake, const pn_region_source *source) {
    coordinates *both = &lake->coords;
    *both = (coordinates){.surface = PN_EARTH, .crs = crs_of_earth()};
    both->file_crs = source->crs ? read_crs(lake->path, source->crs) : crs_of_earth();
    both->area = area_around(both->crs, &lake->rings.points);
    find_way(both, source->notes);
    check_witness(lake, source->notes);
    box bounds = shape_bounds(&lake->rings);
    both->centre_longitude = (western_side(bounds) + 180) * both->turn / 360;
    note_earth();
}

/* A plane that is not in metres counts as having no CRS. */
static void restore_plane(water *lake, const pn_region_source *source) {
    OGRSpatialReferenceH crs =
        read_crs(lake->path, source->plane_crs ? source->plane_crs : source->crs);
    if (!OSRIsProjected(crs) || OSRGetLinearUnits(crs, NULL) != 1) {
        note("%s was saved in %s, which is no plane in metres; its CRS is ignored, and distances "
             "are in its own units",
             lake->path, OSRGetName(crs));
        OSRRelease(crs);
        return;
    }
    coordinates *both = &lake->coords;
    *both = coordinates_on_earth(lake->path, crs, &lake->rings.points);
    note_plane(source->plane_crs ? "the saved projection" : OSRGetName(crs),
               coordinates_error(lake->path, both, &lake->rings));
    coordinates_keep_plane(both);
    if (source->crs && source->plane_crs) {
        OSRRelease(both->file_crs);
        both->file_crs = read_crs(lake->path, source->crs);
    }
    find_way(both, source->notes);
    box bounds = shape_bounds(&lake->rings);
    both->centre_longitude = convert_back(&both->way, point_along(bounds.low, bounds.high, 0.5)).x;
}

water saved_read(text_reader *file, const settings *given) {
    water lake = {.path = text_name(given->files[0]), .given = given, .is_saved = true};
    refuse_options(lake.path, given);
    static char task[] = "Opening the region";
    pn_region_options options = region_options(task, given->threads);
    pn_error error;
    pn_status status = pn_region_load(read_bytes, file, &options, &lake.region, &error);
    progress_clear();
    if (status == PN_IO_FAILED) {
        fail("cannot read %s: %s", lake.path, file->fault);
    }
    if (status != PN_OK) {
        fail("%s: %s", lake.path, error.message);
    }
    if (text_read_bytes(file, &(char){0}, 1) == 1) {
        fail("%s: the saved region is damaged: more bytes follow its end", lake.path);
    }
    text_close(file);

    pn_region_source source = source_of(&lake);
    lake.rings = closed_rings(&source);
    if (water_stats(&lake).surface == PN_EARTH) {
        restore_earth(&lake, &source);
    } else if (source.crs || source.plane_crs) {
        restore_plane(&lake, &source);
    }
    water_measure(&lake);
    if (lake.coords.crs) {
        read_note(source.notes, "slack=", &lake.coords.slack);
        read_note(source.notes, "centre_longitude=", &lake.coords.centre_longitude);
    }
    double frame = -1;
    read_note(source.notes, "frame_ring=", &frame);
    if (frame >= 0 && frame < (double)lake.rings.parts.count) {
        frame_restore(&lake, (size_t)frame);
    }
    refuse_other_crs(lake.path, lake.coords.crs != NULL, given);
    return lake;
}

/* ---- Writing ---- */

static void save(const water *lake, pn_region_source source, pn_writer write, void *context) {
    pn_error error;
    if (pn_region_save(lake->region, &source, write, context, &error) != PN_OK) {
        fail("%s", error.message);
    }
}

void saved_write(const water *lake, pn_writer write, void *context) {
    if (lake->is_saved) {
        save(lake, source_of(lake), write, context);
        return;
    }
    const coordinates *both = &lake->coords;
    buffer notes = {0};
    if (both->crs) {
        buffer_format(&notes, "slack=%.17g\n", both->slack);
        buffer_format(&notes,
                      "area_west=%.17g\narea_south=%.17g\narea_east=%.17g\narea_north=%.17g\n",
                      both->area.low.x, both->area.low.y, both->area.high.x, both->area.high.y);
    }
    if (both->turn != 0) {
        buffer_format(&notes, "centre_longitude=%.17g\n", both->centre_longitude);
    }
    if (frame_ring(lake) != SIZE_MAX) {
        buffer_format(&notes, "frame_ring=%zu\n", frame_ring(lake));
    }
    pn_point witness = convert_back(&both->way, lake->rings.points.items[0]);
    if (both->surface == PN_EARTH && miss_of(lake, witness) < 0.001) { /* it may be off the map */
        buffer_format(&notes, "witness_x=%.17g\nwitness_y=%.17g\n", witness.x, witness.y);
    }
    pn_ring *rings = shape_rings(&lake->rings);
    char *crs = both->crs ? crs_as_wkt(both->file_crs) : NULL;
    save(lake,
         (pn_region_source){.size = sizeof(pn_region_source),
                            .rings = rings,
                            .ring_count = lake->rings.parts.count,
                            .crs = crs,
                            .notes = notes.items},
         write, context);
    CPLFree(crs);
    free(rings);
    free(notes.items);
}
