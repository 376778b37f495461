/* Saving and loading a region. A file is a signature and four sections:
 *
 *     head    the format and the surface
 *     rings   \ in a form that is the same
 *     texts   / on every machine
 *     tables  any map, the mesh, the locator and the tables around holes, as they lie in memory
 *
 * The tables of parts without holes are not stored: they need no preparation, and loading builds
 * them as creating does. */
#include "region/saved.h"

#include "base/status.h"
#include "base/versioned.h"
#include "earth/stored.h"
#include "mesh/stored.h"
#include "region/region.h"
#include "visibility/stored.h"

#include <inttypes.h>

/* As in PNG, the first byte is no text, and the line ends show a transfer that converted them. */
static const uint8_t signature[8] = {0x89, 'P', 'N', 'R', '\r', '\n', 0x1a, '\n'};

/* What opens the tables. */
typedef struct {
    uint64_t layout;
    uint8_t machine[24];
    uint64_t bytes; /* roughly; it only paces the reports of progress */
    uint64_t has_visibility;
} table_head;

/* The machine is known by how it lays out a few values: their order of bytes, and their sizes. */
static table_head own_head(void) {
    uint64_t integer = 0x0102030405060708;
    double real = 0x1.23456789abcdep0;
    table_head head = {
        .layout = PN_TABLES_LAYOUT,
        .machine = {sizeof(size_t), sizeof(pn_cut), _Alignof(uint64_t), _Alignof(double)}};
    memcpy(head.machine + 8, &integer, 8);
    memcpy(head.machine + 16, &real, 8);
    return head;
}

static bool archive_head(pn_archive *archive, table_head *head) {
    return pn_archive_number(archive, &head->layout) && PN_ARCHIVE_VALUE(archive, head->machine) &&
           pn_archive_number(archive, &head->bytes) &&
           pn_archive_number(archive, &head->has_visibility);
}

static bool archive_tables(pn_archive *archive, pn_region *region, bool has_visibility) {
    pn_earth *earth = &region->earth;
    if (earth->map && !pn_map_archive(archive, earth)) {
        return false;
    }
    if (pn_archive_is_reading(archive)) {
        region->mesh.chart = earth->aspect.chart;
    }
    if (!pn_mesh_archive(archive, &region->mesh) ||
        !pn_locator_archive(archive, &region->locator, &region->mesh) ||
        (earth->map && !pn_earth_archive(archive, earth, &region->mesh))) {
        return false;
    }
    if (pn_archive_is_reading(archive)) {
        pn_status status = pn_visibility_build(&region->visibility, &region->mesh);
        if (status != PN_OK) {
            return pn_archive_fail(archive, status);
        }
    }
    return !has_visibility || (PN_ARCHIVE_REQUIRE(archive, !region->visibility.is_prepared,
                                                  "it has tables for holes, but no holes") &&
                               pn_visibility_archive(archive, &region->visibility));
}

/* ---- Saving --------------------------------------------------------------------------------- */

static bool write_tables(pn_archive *archive, const pn_region *region) {
    pn_region_stats stats = {.size = sizeof stats};
    pn_region_get_stats(region, &stats);
    table_head head = own_head();
    head.has_visibility = region->visibility.spent && region->visibility.is_prepared;
    head.bytes = stats.vertices * (uint64_t)(region->earth.map ? 300 : 100) +
                 (head.has_visibility ? pn_visibility_stored_bytes(&region->visibility) : 0);
    /* The functions that also read take no const, but writing changes nothing. */
    union {
        const pn_region *given;
        pn_region *taken;
    } same = {region};
    return archive_head(archive, &head) &&
           archive_tables(archive, same.taken, head.has_visibility) &&
           pn_archive_end_section(archive);
}

pn_status pn_region_save(const pn_region *region, const pn_region_source *source, pn_writer write,
                         void *context, pn_error *error) {
    pn_region_source given = {0};
    if (!region || !source || !write ||
        !pn_read_options(&given, sizeof given, PN_FIRST_REGION_SOURCE_SIZE, source)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    if (!given.rings ||
        pn_rings_fingerprint(given.rings, given.ring_count) != region->rings_fingerprint) {
        return pn_fail(error, PN_BAD_ARGUMENT, PN_NO_ITEM, PN_NOWHERE,
                       "these are not the rings from which the region was made");
    }
    pn_archive archive = {.write = write, .context = context};
    uint8_t start[sizeof signature];
    memcpy(start, signature, sizeof start);
    bool done = pn_archive_raw(&archive, start, sizeof start) &&
                pn_archive_number(&archive, &(uint64_t){PN_FORMAT}) &&
                pn_archive_number(&archive, &(uint64_t){region->earth.map ? PN_EARTH : PN_PLANE}) &&
                pn_archive_end_section(&archive) && pn_source_write(&archive, &given) &&
                write_tables(&archive, region);
    return pn_report(error, done ? PN_OK : archive.status);
}

/* ---- Loading -------------------------------------------------------------------------------- */

static pn_status explain(const pn_archive *archive, pn_error *error) {
    if (archive->status != PN_BAD_FILE) {
        return pn_report(error, archive->status);
    }
    if (!archive->fault) {
        return pn_fail(error, PN_BAD_FILE, PN_NO_ITEM, PN_NOWHERE,
                       "the saved region is cut short: it ends after %" PRIu64 " bytes",
                       archive->position);
    }
    return pn_fail(error, PN_BAD_FILE, PN_NO_ITEM, PN_NOWHERE,
                   "the saved region is damaged: %s, before byte %" PRIu64, archive->fault,
                   archive->position);
}

static pn_status refuse_newer(pn_error *error, const char *what, uint64_t number) {
    return pn_fail(error, PN_NEWER_FILE, PN_NO_ITEM, PN_NOWHERE,
                   "the region was saved by a newer release: it has %s %" PRIu64
                   ", which polynear " PN_VERSION " cannot read",
                   what, number);
}

static pn_status read_head(pn_archive *archive, pn_region *region, pn_error *error) {
    uint8_t start[sizeof signature] = {0};
    pn_archive_raw(archive, start, sizeof start);
    if (memcmp(start, signature, (size_t)archive->position) != 0) {
        return pn_fail(error, PN_BAD_FILE, PN_NO_ITEM, PN_NOWHERE, "%s",
                       memcmp(start, signature, 4) == 0
                           ? "the saved region is damaged: it seems to have been copied as text"
                           : "this is not a saved region: it lacks the signature");
    }
    uint64_t format = 0;
    if (pn_archive_number(archive, &format) && format > PN_FORMAT) {
        return refuse_newer(error, "format", format);
    }
    uint64_t surface = 0;
    if (PN_ARCHIVE_REQUIRE(archive, format > 0, "there is no format 0") &&
        pn_archive_number(archive, &surface) && surface > PN_EARTH) {
        return refuse_newer(error, "surface", surface);
    }
    if (surface == PN_EARTH && !pn_region_add_map(region)) {
        return pn_report(error, PN_NO_MEMORY);
    }
    return pn_archive_end_section(archive) ? PN_OK : explain(archive, error);
}

/* Leaves the mesh empty if the tables are not for this release and machine. */
static bool read_tables(pn_archive *archive, pn_region *region, const pn_region_options *options) {
    table_head own = own_head();
    table_head head = {0};
    if (!archive_head(archive, &head)) {
        return false;
    }
    bool fits =
        head.layout == own.layout && memcmp(head.machine, own.machine, sizeof own.machine) == 0;
    bool is_most_of_the_work = fits && (head.has_visibility || options->defer_preparation);
    archive->phase.last = is_most_of_the_work ? 0.9 : 0.02;
    archive->expected = head.bytes;
    return (!fits || archive_tables(archive, region, head.has_visibility)) &&
           pn_archive_end_section(archive);
}

static pn_status load(pn_archive *archive, pn_region *region, const pn_region_options *options,
                      pn_error *error) {
    pn_status status = read_head(archive, region, error);
    if (status != PN_OK) {
        return status;
    }
    pn_kept_source *source = &region->source;
    if (!pn_source_read(archive, source) || !read_tables(archive, region, options)) {
        return explain(archive, error);
    }
    pn_phase rest = {options->progress, options->progress_context, archive->phase.last, 1};
    pn_error cause;
    status = pn_region_build(region, source->rings, source->ring_count, options->defer_preparation,
                             &rest, &cause);
    if (status == PN_BAD_REGION || status == PN_BAD_COORDINATE) {
        return pn_fail(error, PN_BAD_FILE, cause.item, cause.where,
                       "the saved region is damaged: %s", cause.message);
    }
    return pn_fail(error, status, cause.item, cause.where, "%s", cause.message);
}

pn_status pn_region_load(pn_reader read, void *context, const pn_region_options *options,
                         pn_region **region, pn_error *error) {
    pn_region_options chosen = {0};
    if (region) {
        *region = NULL;
    }
    if (!region || !read ||
        !pn_read_options(&chosen, sizeof chosen, PN_FIRST_REGION_OPTIONS_SIZE, options)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_region *made = pn_region_allocate(&chosen);
    if (!made) {
        return pn_report(error, PN_NO_MEMORY);
    }
    pn_archive archive = {.read = read,
                          .context = context,
                          .phase = {chosen.progress, chosen.progress_context, 0, 0}};
    pn_status status = load(&archive, made, &chosen, error);
    if (status != PN_OK) {
        pn_region_destroy(made);
        return status;
    }
    *region = made;
    return PN_OK;
}

pn_status pn_region_get_source(const pn_region *region, pn_region_source *source) {
    if (!region || !source) {
        return PN_BAD_ARGUMENT;
    }
    const pn_kept_source *kept = &region->source;
    pn_region_source ours = {.rings = kept->rings,
                             .ring_count = kept->ring_count,
                             .crs = kept->texts[0],
                             .plane_crs = kept->texts[1],
                             .notes = kept->texts[2]};
    return pn_write_stats(source, &ours, sizeof ours) ? PN_OK : PN_BAD_ARGUMENT;
}
