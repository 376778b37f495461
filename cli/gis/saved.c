#include "gis/saved.h"

#include "base/number.h"
#include "gis/guard.h"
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
    const char *option = given->layer    ? "--layer"
                         : given->land   ? "--land"
                         : given->repair ? "--repair"
                                         : NULL;
    if (option) {
        fail_usage("%s does not apply to %s, which is a saved region; give it to `polynear "
                   "prepare` with the source",
                   option, path);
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

water saved_read(text_reader *file, const settings *given) {
    water lake = {.path = text_name(given->files[0]), .is_saved = true};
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
    lake.bounds = box_around(lake.rings.points.items, lake.rings.points.count);
    if (source.crs || source.plane_crs) {
        lake.flat = plane_restore(
            lake.path, read_crs(lake.path, source.crs ? source.crs : source.plane_crs),
            source.plane_crs ? read_crs(lake.path, source.plane_crs) : NULL, &lake.rings);
    }
    if (lake.flat.crs) {
        read_note(source.notes, "slack=", &lake.flat.slack);
        read_note(source.notes, "centre_longitude=", &lake.flat.centre_longitude);
    }
    refuse_other_crs(lake.path, lake.flat.crs != NULL, given);
    return lake;
}

/* ---- Writing ---- */

/* For CPLFree. Unlike the first WKT, the second can say all that a CRS holds. */
static char *write_crs(OGRSpatialReferenceH crs) {
    char *wkt = NULL;
    if (OSRExportToWktEx(crs, &wkt, (const char *[]){"FORMAT=WKT2_2018", NULL}) != OGRERR_NONE) {
        fail("cannot write the CRS %s: %s", OSRGetName(crs), gdal_message());
    }
    return wkt;
}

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
    const plane *flat = &lake->flat;
    buffer notes = {0};
    if (flat->crs) {
        buffer_format(&notes, "slack=%.17g\n", flat->slack);
    }
    if (flat->crs && OSRIsGeographic(flat->file_crs)) {
        buffer_format(&notes, "centre_longitude=%.17g\n", flat->centre_longitude);
    }
    pn_ring *rings = shape_rings(&lake->rings);
    char *crs = flat->crs ? write_crs(flat->file_crs) : NULL;
    char *plane_crs = flat->forward ? write_crs(flat->crs) : NULL;
    save(lake,
         (pn_region_source){.size = sizeof(pn_region_source),
                            .rings = rings,
                            .ring_count = lake->rings.parts.count,
                            .crs = crs,
                            .plane_crs = plane_crs,
                            .notes = notes.items},
         write, context);
    CPLFree(crs);
    CPLFree(plane_crs);
    free(rings);
    free(notes.items);
}
