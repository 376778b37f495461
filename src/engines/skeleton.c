#include "engines/skeleton.h"

static pn_pass pass_through(const pn_skeleton *skeleton, pn_work *work) {
    return (pn_pass){skeleton->common, &skeleton->stage, skeleton->is_lazy, work};
}

static const pn_separator *separator_at(const pn_skeleton *skeleton, uint32_t separator) {
    return &skeleton->stage.paths.decomposition.separators[separator];
}

static pn_side side_of_rank(const void *last_rank, pn_resident site) {
    return pn_side_of(*(const uint32_t *)last_rank, site.place.rank);
}

static bool is_empty(const pn_change *change) {
    return change->removed_count + change->added_count == 0;
}

static pn_half *halves_at(pn_skeleton *skeleton, uint32_t separator) {
    if (!skeleton->halves[separator]) {
        pn_half *pair = skeleton->halves[separator] = PN_ALLOCATE_ZEROED(pn_half, 2);
        for (pn_side side = PN_WEST; pair && side <= PN_EAST; side++) {
            pair[side].wall = pn_wall_of_separator(&skeleton->stage, separator, side);
        }
    }
    return skeleton->halves[separator];
}

/* The piece of a separator, or if there is none, the triangle of the rank `first`.
 * NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static bool update_piece(pn_skeleton *skeleton, const pn_pass *pass, uint32_t separator,
                         uint32_t first, const pn_change *change) {
    if (separator == PN_NONE || is_empty(change)) {
        return pn_plot_update(&skeleton->plots[first], pass, change);
    }
    pn_change sides[2];
    pn_change_split(change, side_of_rank, &separator, sides);
    pn_half *halves = halves_at(skeleton, separator);
    bool updated = halves != NULL;
    for (pn_side side = PN_WEST; updated && side <= PN_EAST; side++) {
        updated = pn_half_update(&halves[side], pass, &sides[side]) &&
                  update_piece(skeleton, pass, separator_at(skeleton, separator)->child[side],
                               side == PN_WEST ? first : separator + 1, &sides[side]);
    }
    return updated;
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves the parts */
static bool update_parts(pn_skeleton *skeleton, const pn_pass *pass, uint32_t first, uint32_t end,
                         const pn_change *change) {
    const pn_part *parts = skeleton->stage.mesh.parts;
    if (end - first == 1 || is_empty(change)) {
        return update_piece(skeleton, pass, skeleton->stage.paths.decomposition.roots[first],
                            parts[first].first_triangle, change);
    }
    uint32_t middle = first + (end - first) / 2;
    uint32_t last_rank = parts[middle].first_triangle - 1;
    pn_change sides[2];
    pn_change_split(change, side_of_rank, &last_rank, sides);
    return update_parts(skeleton, pass, first, middle, &sides[PN_WEST]) &&
           update_parts(skeleton, pass, middle, end, &sides[PN_EAST]);
}

bool pn_skeleton_update(pn_skeleton *skeleton, const pn_change *change, pn_work *work) {
    pn_pass pass = pass_through(skeleton, work);
    return update_parts(skeleton, &pass, 0, skeleton->stage.mesh.part_count, change);
}

static bool add_all_sites(pn_skeleton *skeleton, const pn_region *region, pn_work *work) {
    const pn_sites *sites = skeleton->common->sites;
    pn_change all = {.added = PN_ALLOCATE(pn_resident, sites->used_slots)};
    for (uint32_t slot = 0; all.added && slot < sites->slots.count; slot++) {
        uint32_t triangle = sites->slots.items[slot].triangle;
        if (triangle != PN_NONE && !pn_region_has_holes_at(region, triangle)) {
            all.added[all.added_count++] = pn_resident_in(skeleton->common, &skeleton->stage, slot);
        }
    }
    bool added = all.added && pn_skeleton_update(skeleton, &all, work);
    free(all.added);
    return added;
}

pn_skeleton *pn_skeleton_create(const pn_region *region, const pn_common *common, bool is_lazy,
                                pn_work *work) {
    pn_skeleton *skeleton = PN_ALLOCATE_ZEROED(pn_skeleton, 1);
    if (!skeleton) {
        return NULL;
    }
    skeleton->common = common;
    skeleton->is_lazy = is_lazy;
    skeleton->halves = PN_ALLOCATE_ZEROED(pn_half *, region->mesh.triangle_count);
    skeleton->plots = PN_ALLOCATE_ZEROED(pn_plot, region->mesh.triangle_count);
    if (skeleton->halves && skeleton->plots &&
        pn_stage_open(&skeleton->stage, &region->paths, &region->locator) &&
        add_all_sites(skeleton, region, work)) {
        return skeleton;
    }
    pn_skeleton_destroy(skeleton);
    return NULL;
}

void pn_skeleton_destroy(pn_skeleton *skeleton) {
    if (!skeleton) {
        return;
    }
    const pn_keeper *keeper = skeleton->common->keeper;
    for (uint32_t rank = 0; rank < skeleton->stage.mesh.triangle_count; rank++) {
        for (pn_side side = PN_WEST; skeleton->halves[rank] && side <= PN_EAST; side++) {
            pn_half_release(&skeleton->halves[rank][side], keeper);
        }
        free(skeleton->halves[rank]);
        pn_plot_free(&skeleton->plots[rank], keeper);
    }
    pn_stage_close(&skeleton->stage);
    free(skeleton->halves);
    free(skeleton->plots);
    free(skeleton);
}

size_t pn_skeleton_bytes(const pn_skeleton *skeleton) {
    const pn_keeper *keeper = skeleton->common->keeper;
    size_t bytes = sizeof *skeleton + pn_stage_bytes(&skeleton->stage);
    for (uint32_t rank = 0; rank < skeleton->stage.mesh.triangle_count; rank++) {
        bytes += sizeof(void *) + sizeof(pn_plot) + pn_plot_bytes(&skeleton->plots[rank], keeper);
        for (pn_side side = PN_WEST; skeleton->halves[rank] && side <= PN_EAST; side++) {
            bytes += sizeof(pn_half) + pn_half_bytes(&skeleton->halves[rank][side], keeper);
        }
    }
    return bytes;
}

/* The plots on one side of a separator. */
static const pn_plot *plots_beside(const pn_skeleton *skeleton, uint32_t separator, pn_side side,
                                   size_t *count) {
    const pn_separator *piece = separator_at(skeleton, separator);
    *count = side == PN_WEST ? separator + 1 - piece->first : piece->end - separator - 1;
    return &skeleton->plots[side == PN_WEST ? piece->first : separator + 1];
}

void pn_skeleton_build_half(const pn_skeleton *skeleton, pn_half *half, pn_work *work) {
    pn_pass pass = pass_through(skeleton, work);
    size_t plot_count = 1;
    const pn_plot *plots =
        half->plot ? half->plot
                   : plots_beside(skeleton, half->wall.separator, half->wall.near, &plot_count);
    pn_change all = {.added = PN_ALLOCATE(pn_resident, half->count), .added_count = half->count};
    pn_resident *end = all.added;
    for (size_t index = 0; end && index < plot_count; index++) {
        end = pn_plot_list(&plots[index], &pass, end);
    }
    pn_half_build(half, &pass, &all);
    free(all.added);
}

static void see(pn_outlook *outlook, pn_half *halves, pn_side own) {
    outlook->halves[outlook->count] = &halves[pn_other_side(own)];
    outlook->count += halves[pn_other_side(own)].count > 0;
}

void pn_skeleton_look(const pn_skeleton *skeleton, uint32_t part, pn_ranked place,
                      pn_outlook *outlook) {
    outlook->count = 0;
    uint32_t separator = skeleton->stage.paths.decomposition.roots[part];
    while (separator != PN_NONE && skeleton->halves[separator]) {
        pn_side side = pn_side_of(separator, place.rank);
        see(outlook, skeleton->halves[separator], side);
        separator = separator_at(skeleton, separator)->child[side];
    }
    outlook->leaf = &skeleton->plots[place.rank];
    for (pn_chord *chord = outlook->leaf->chord; chord; chord = outlook->leaf->chord) {
        pn_side side = pn_chord_side(chord, (pn_resident){place, 0});
        see(outlook, chord->halves, side);
        outlook->leaf = &chord->plots[side];
    }
}

const char *pn_skeleton_validate(const pn_skeleton *skeleton) {
    pn_pass pass = pass_through(skeleton, NULL);
    const char *fault = NULL;
    for (uint32_t rank = 0; !fault && rank < skeleton->stage.mesh.triangle_count; rank++) {
        fault = pn_plot_validate(&skeleton->plots[rank], &pass);
        for (pn_side side = PN_WEST; !fault && skeleton->halves[rank] && side <= PN_EAST; side++) {
            size_t plot_count = 0;
            const pn_plot *plots = plots_beside(skeleton, rank, side, &plot_count);
            size_t count = 0;
            for (size_t index = 0; index < plot_count; index++) {
                count += pn_plot_count(&plots[index]);
            }
            fault = pn_half_validate(&skeleton->halves[rank][side], &pass, count);
        }
    }
    return fault;
}
