#include "paper/engines/schedule.h"

#include "sites/sites.h"

static pn_status count_slots(pn_schedule *schedule, const pn_region *region, pn_point point) {
    pn_located located;
    pn_status status = pn_region_locate(region, point, &located);
    if (status == PN_OK) {
        schedule->most_slots += pn_is_pinch(&region->locator, located)
                                    ? pn_locate_wedges(&region->locator, located.point, NULL, 0)
                                    : 1;
    }
    return status;
}

/* `latest` has the last row so far that names each id. */
static pn_status read_row(pn_schedule *schedule, const pn_region *region, pn_id_map *latest,
                          pn_id_column ids, uint32_t row) {
    const pn_update *update = &schedule->updates[row];
    if (update->kind != PN_INSERT && update->kind != PN_REMOVE && update->kind != PN_MOVE) {
        return PN_BAD_ARGUMENT;
    }
    uint32_t earlier = pn_id_map_find(latest, ids, update->id);
    bool exists = earlier != PN_NONE && schedule->updates[earlier].kind != PN_REMOVE;
    if (exists == (update->kind == PN_INSERT)) {
        return exists ? PN_ID_TAKEN : PN_ID_UNKNOWN;
    }
    if (exists) {
        schedule->deaths[earlier] = row + 1;
    }
    schedule->deaths[row] = UINT32_MAX;
    pn_id_map_put(latest, ids, row);
    return update->kind == PN_REMOVE ? PN_OK : count_slots(schedule, region, update->site);
}

pn_status pn_schedule_read(pn_schedule *schedule, const pn_region *region, const pn_update *updates,
                           size_t count) {
    *schedule = (pn_schedule){.count = count};
    if (count == 0) {
        return PN_OK;
    }
    if (!updates || count > PN_MOST_SLOTS) {
        return updates ? PN_TOO_LARGE : PN_BAD_ARGUMENT;
    }
    schedule->updates = PN_ALLOCATE(pn_update, count);
    schedule->deaths = PN_ALLOCATE(uint32_t, count);
    pn_id_map latest = {0};
    pn_id_column ids = {(const char *)&updates->id, sizeof *updates};
    pn_status status =
        schedule->updates && schedule->deaths && pn_id_map_reserve(&latest, ids, count)
            ? PN_OK
            : PN_NO_MEMORY;
    for (uint32_t row = 0; status == PN_OK && row < count; row++) {
        schedule->updates[row] = updates[row];
        status = read_row(schedule, region, &latest, ids, row);
    }
    free(latest.buckets);
    return status;
}

void pn_schedule_free(pn_schedule *schedule) {
    free(schedule->updates);
    free(schedule->deaths);
}

bool pn_schedule_has(const pn_schedule *schedule, uint64_t row, const pn_update *update) {
    if (row >= schedule->count) {
        return false;
    }
    const pn_update *planned = &schedule->updates[row];
    return planned->kind == update->kind && planned->id == update->id &&
           (update->kind == PN_REMOVE || pn_same_point(planned->site, update->site));
}
