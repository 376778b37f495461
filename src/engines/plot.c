/* NOLINTBEGIN(misc-no-recursion): plots shrink geometrically */
#include "engines/plot.h"

/* Returns how many are on the west, which come first. */
static size_t partition(pn_resident *sites, size_t count, pn_side_test side_of,
                        const void *context) {
    size_t west = 0;
    for (size_t index = 0; index < count; index++) {
        pn_resident site = sites[index];
        if (side_of(context, site) == PN_WEST) {
            sites[index] = sites[west];
            sites[west++] = site;
        }
    }
    return west;
}

void pn_change_split(const pn_change *change, pn_side_test side_of, const void *context,
                     pn_change sides[2]) {
    size_t removed = partition(change->removed, change->removed_count, side_of, context);
    size_t added = partition(change->added, change->added_count, side_of, context);
    sides[PN_WEST] = (pn_change){change->removed, change->added, removed, added};
    sides[PN_EAST] = (pn_change){removed > 0 ? change->removed + removed : change->removed,
                                 added > 0 ? change->added + added : change->added,
                                 change->removed_count - removed, change->added_count - added};
}

static pn_side side_of_chord(const void *chord, pn_resident site) {
    return pn_chord_side(chord, site);
}

/* Quickselect, content with a split within 1/32 of the middle. */
static void place_near_median(pn_chord *chord, pn_resident *sites, size_t count) {
    pn_random random = {count};
    size_t low = 0;
    size_t high = count;
    for (;;) {
        chord->last = sites[low + pn_random_below(&random, (uint32_t)(high - low))];
        size_t west = low + partition(sites + low, high - low, side_of_chord, chord);
        if (west + count / 32 < count / 2) {
            low = west;
        } else if (west > count / 2 + count / 32) {
            high = west;
        } else {
            return;
        }
    }
}

/* The chord spans a box around the whole triangle, so no chord is short or ends near a site. */
static pn_wall wall_of(const pn_chord *chord, const pn_pass *pass, pn_side near) {
    uint32_t triangle = pass->common->sites->slots.items[chord->last.slot].triangle;
    pn_box box = pn_box_empty();
    for (unsigned corner = 0; corner < 3; corner++) {
        box = pn_box_with(box, pn_corner_point(&pass->stage->mesh, triangle, corner));
    }
    const double margin = 1e-6 * pass->stage->size;
    pn_point low = {box.low.x - margin, box.low.y - margin};
    pn_point high = {box.high.x + margin, box.high.y + margin};
    pn_point on = chord->last.place.point;
    if (chord->parts_by_y) {
        return (pn_wall){PN_NONE,
                         near,
                         {high.x, on.y},
                         {low.x, on.y},
                         near == PN_WEST ? high.y - on.y : on.y - low.y};
    }
    return (pn_wall){PN_NONE,
                     near,
                     {on.x, low.y},
                     {on.x, high.y},
                     near == PN_WEST ? high.x - on.x : on.x - low.x};
}

static pn_chord *new_chord(const pn_pass *pass, pn_resident *sites, size_t count) {
    pn_chord *chord = PN_ALLOCATE_ZEROED(pn_chord, 1);
    if (!chord) {
        return NULL;
    }
    pn_box box = pn_box_empty();
    for (size_t index = 0; index < count; index++) {
        box = pn_box_with(box, sites[index].place.point);
    }
    chord->parts_by_y = box.high.y - box.low.y > box.high.x - box.low.x;
    place_near_median(chord, sites, count);
    for (pn_side side = PN_WEST; side <= PN_EAST; side++) {
        chord->halves[side].wall = wall_of(chord, pass, side);
        chord->halves[side].plot = &chord->plots[side];
    }
    return chord;
}

static bool update_sides(pn_chord *chord, const pn_pass *pass, const pn_change sides[2]) {
    bool updated = true;
    for (pn_side side = PN_WEST; updated && side <= PN_EAST; side++) {
        updated = pn_half_update(&chord->halves[side], pass, &sides[side]) &&
                  pn_plot_update(&chord->plots[side], pass, &sides[side]);
    }
    return updated;
}

static bool update_leaf(pn_plot *plot, const pn_pass *pass, const pn_change *change) {
    size_t kept = 0;
    for (size_t index = 0; index < plot->slots.count; index++) {
        uint32_t slot = plot->slots.items[index];
        plot->slots.items[kept] = slot;
        kept += pn_is_standing(pass->common, slot);
    }
    plot->slots.count = kept;
    bool added = PN_RESERVE(plot->slots, kept + change->added_count);
    for (size_t index = 0; added && index < change->added_count; index++) {
        plot->slots.items[plot->slots.count++] = change->added[index].slot;
    }
    return added;
}

/* Fills an empty plot. */
static bool fill(pn_plot *plot, const pn_pass *pass, const pn_change *all) {
    if (all->added_count <= pass->common->tuning.leaf) {
        return update_leaf(plot, pass, all);
    }
    plot->chord = new_chord(pass, all->added, all->added_count);
    if (!plot->chord) {
        return false;
    }
    pn_change sides[2];
    pn_change_split(all, side_of_chord, plot->chord, sides);
    return update_sides(plot->chord, pass, sides);
}

static bool rebuild(pn_plot *plot, const pn_pass *pass, const pn_change *change, size_t count) {
    if (pn_plot_count(plot) == 0) {
        return fill(plot, pass, change);
    }
    pn_resident *sites = PN_ALLOCATE(pn_resident, count);
    if (!sites) {
        return false;
    }
    pn_resident *end = pn_plot_list(plot, pass, sites);
    for (size_t index = 0; index < change->added_count; index++) {
        end[index] = change->added[index];
    }
    pass->work->rebuilds += plot->chord != NULL;
    pn_plot_free(plot, pass->common->keeper);
    bool filled = fill(plot, pass, &(pn_change){.added = sites, .added_count = count});
    free(sites);
    return filled;
}

static bool is_balanced(size_t west, size_t east, uint32_t leaf) {
    return west <= 3 * east && east <= 3 * west && 2 * (west + east) > leaf;
}

bool pn_plot_update(pn_plot *plot, const pn_pass *pass, const pn_change *change) {
    if (change->removed_count + change->added_count == 0) {
        return true;
    }
    uint32_t leaf = pass->common->tuning.leaf;
    size_t count = pn_plot_count(plot) + change->added_count - change->removed_count;
    if (!plot->chord) {
        return count <= leaf ? update_leaf(plot, pass, change) : rebuild(plot, pass, change, count);
    }
    pn_change sides[2];
    pn_change_split(change, side_of_chord, plot->chord, sides);
    size_t west = plot->chord->halves[PN_WEST].count + sides[PN_WEST].added_count -
                  sides[PN_WEST].removed_count;
    return is_balanced(west, count - west, leaf) ? update_sides(plot->chord, pass, sides)
                                                 : rebuild(plot, pass, change, count);
}

void pn_plot_free(pn_plot *plot, const pn_keeper *keeper) {
    for (pn_side side = PN_WEST; plot->chord && side <= PN_EAST; side++) {
        pn_half_release(&plot->chord->halves[side], keeper);
        pn_plot_free(&plot->chord->plots[side], keeper);
    }
    free(plot->chord);
    free(plot->slots.items);
    *plot = (pn_plot){0};
}

size_t pn_plot_bytes(const pn_plot *plot, const pn_keeper *keeper) {
    size_t bytes = PN_BYTES(plot->slots) + (plot->chord ? sizeof *plot->chord : 0);
    for (pn_side side = PN_WEST; plot->chord && side <= PN_EAST; side++) {
        bytes += pn_half_bytes(&plot->chord->halves[side], keeper) +
                 pn_plot_bytes(&plot->chord->plots[side], keeper);
    }
    return bytes;
}

pn_resident *pn_plot_list(const pn_plot *plot, const pn_pass *pass, pn_resident *to) {
    if (plot->chord) {
        to = pn_plot_list(&plot->chord->plots[PN_WEST], pass, to);
        return pn_plot_list(&plot->chord->plots[PN_EAST], pass, to);
    }
    for (size_t index = 0; index < plot->slots.count; index++) {
        if (pn_is_standing(pass->common, plot->slots.items[index])) {
            *to++ = pn_resident_in(pass->common, pass->stage, plot->slots.items[index]);
        }
    }
    return to;
}

const char *pn_plot_validate(const pn_plot *plot, const pn_pass *pass) {
    const pn_chord *chord = plot->chord;
    uint32_t leaf = pass->common->tuning.leaf;
    if (!chord) {
        return plot->slots.count <= leaf ? NULL : "a leaf is crowded";
    }
    const char *fault =
        is_balanced(chord->halves[PN_WEST].count, chord->halves[PN_EAST].count, leaf)
            ? NULL
            : "a chord is out of balance";
    for (pn_side side = PN_WEST; !fault && side <= PN_EAST; side++) {
        fault = pn_half_validate(&chord->halves[side], pass, pn_plot_count(&chord->plots[side]));
        fault = fault ? fault : pn_plot_validate(&chord->plots[side], pass);
    }
    return fault;
}
/* NOLINTEND(misc-no-recursion) */
