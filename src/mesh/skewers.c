#include "mesh/skewers.h"

#include "base/random.h"

enum { LOW, HIGH };
/* These only affect speed. */
enum { LEAF_SIZE = 6, SAMPLE_SIZE = 9 };

static inline double coordinate(pn_point point, pn_cut cut) {
    return cut == PN_CUT_X ? point.x : point.y;
}

/* Entries from `begin` up to `end`. */
typedef struct {
    uint32_t begin, end;
} range;

static inline uint32_t middle_of(range all) { return all.begin + (all.end - all.begin) / 2; }

static inline range half_of(range all, unsigned half) {
    return half == LOW ? (range){all.begin, middle_of(all)} : (range){middle_of(all), all.end};
}

/* ---- Building ------------------------------------------------------------------------------- */

typedef struct {
    union {
        pn_box box;       /* while it looks for its skewer */
        pn_point edge[2]; /* then the edge by which the skewer enters it */
    };
    uint32_t triangle;
} item;

typedef struct {
    pn_skewers *skewers;
    const pn_mesh *mesh;
    item *items;
    pn_random random;
} builder;

/* Through the median of a few triangles, across the direction in which they are spread. */
static void choose_line(builder *work, range all, pn_skewer *node) {
    const pn_box *sample[SAMPLE_SIZE];
    unsigned size = all.end - all.begin < 64 ? 3 : SAMPLE_SIZE;
    pn_box spread = pn_box_empty();
    for (unsigned i = 0; i < size; i++) {
        uint32_t pick = all.begin + pn_random_below(&work->random, all.end - all.begin);
        sample[i] = &work->items[pick].box;
        spread = pn_box_with(spread, (pn_point){sample[i]->low.x + sample[i]->high.x,
                                                sample[i]->low.y + sample[i]->high.y});
    }
    node->cut = spread.high.x - spread.low.x >= spread.high.y - spread.low.y ? PN_CUT_X : PN_CUT_Y;

    double centres[SAMPLE_SIZE];
    for (unsigned i = 0; i < size; i++) {
        double low = coordinate(sample[i]->low, node->cut);
        double high = coordinate(sample[i]->high, node->cut);
        /* The line lies just above its position, so with low <= centre < high it runs through this
         * triangle, even if the mean rounds up to `high`. So no skewer is empty. */
        double centre = (low + high) / 2 < high ? (low + high) / 2 : low;
        for (unsigned j = 0; j < i; j++) {
            double lesser = pn_min(centres[j], centre);
            centre = pn_max(centres[j], centre);
            centres[j] = lesser;
        }
        centres[i] = centre;
    }
    node->position = centres[size / 2];
}

/* Orders the items: low side, skewered, high side. The node gets the skewered ones. */
static void partition(item *items, range all, pn_skewer *node) {
    node->begin = all.begin;
    node->end = all.end;
    for (uint32_t i = all.begin; i < node->end;) {
        item here = items[i];
        if (coordinate(here.box.low, node->cut) > node->position) {
            items[i] = items[--node->end];
            items[node->end] = here;
        } else if (coordinate(here.box.high, node->cut) <= node->position) {
            items[i++] = items[node->begin];
            items[node->begin++] = here;
        } else {
            i++;
        }
    }
}

/* The edges cross the skewer the same way and do not cross each other, so at least one of them lies
 * wholly on one side of the other's line. The sum of two signs tells that side even if the edges
 * share an end, and is 0 if the edge straddles the line. */
static int compare_edges(const void *first, const void *second) {
    const pn_point *a = ((const item *)first)->edge;
    const pn_point *b = ((const item *)second)->edge;
    int side = pn_orient(b[0], b[1], a[0]) + pn_orient(b[0], b[1], a[1]);
    return side != 0 ? side : -pn_orient(a[0], a[1], b[0]) - pn_orient(a[0], a[1], b[1]);
}

/* Orders the triangles along the skewer, each by its one edge that crosses from the low side to the
 * high. A triangle lies to the left of that edge, and of those before it. */
static void sort_along(builder *work, const pn_skewer *node) {
    for (uint32_t i = node->begin; i < node->end; i++) {
        item *here = &work->items[i];
        for (unsigned corner = 0; corner < 3; corner++) {
            here->edge[0] = pn_corner_point(work->mesh, here->triangle, corner);
            here->edge[1] = pn_corner_point(work->mesh, here->triangle, pn_next_corner(corner));
            if (coordinate(here->edge[0], node->cut) <= node->position &&
                coordinate(here->edge[1], node->cut) > node->position) {
                break;
            }
        }
    }
    qsort(work->items + node->begin, node->end - node->begin, sizeof(item), compare_edges);
}

typedef struct {
    double reach[2];
    uint32_t entry[2];
} extremes;

/* Fills the entries of a range, and returns which of them reach farthest each way. */
static extremes record_farthest(builder *work, range all, pn_cut cut) {
    pn_skewer_entry *entries = work->skewers->entries;
    if (all.end - all.begin == 1) {
        uint32_t triangle = work->items[all.begin].triangle;
        entries[all.begin].triangle = triangle;
        double a = coordinate(pn_corner_point(work->mesh, triangle, 0), cut);
        double b = coordinate(pn_corner_point(work->mesh, triangle, 1), cut);
        double c = coordinate(pn_corner_point(work->mesh, triangle, 2), cut);
        return (extremes){{pn_min(a, pn_min(b, c)), pn_max(a, pn_max(b, c))},
                          {all.begin, all.begin}};
    }
    extremes halves[2] = {record_farthest(work, half_of(all, LOW), cut),
                          record_farthest(work, half_of(all, HIGH), cut)};
    const extremes *low = &halves[halves[HIGH].reach[LOW] < halves[LOW].reach[LOW]];
    const extremes *high = &halves[halves[HIGH].reach[HIGH] > halves[LOW].reach[HIGH]];
    entries[middle_of(all)].farthest[LOW] = low->entry[LOW];
    entries[middle_of(all)].farthest[HIGH] = high->entry[HIGH];
    return (extremes){{low->reach[LOW], high->reach[HIGH]}, {low->entry[LOW], high->entry[HIGH]}};
}

static pn_skewer make_node(builder *work, range all) {
    pn_skewer node = {
        .begin = all.begin, .end = all.end, .child = {PN_NONE, PN_NONE}, .cut = PN_UNCUT};
    if (all.end - all.begin <= LEAF_SIZE) {
        for (uint32_t i = all.begin; i < all.end; i++) {
            work->skewers->entries[i].triangle = work->items[i].triangle;
        }
        return node;
    }
    /* A cut that leaves over 7/8 on one side is drawn again, which keeps the tree's height O(log
     * m). */
    uint32_t most = all.end - all.begin - (all.end - all.begin) / 8;
    do {
        choose_line(work, all, &node);
        partition(work->items, all, &node);
    } while (node.begin - all.begin > most || all.end - node.end > most);
    sort_along(work, &node);
    extremes whole = record_farthest(work, (range){node.begin, node.end}, node.cut);
    node.reach[LOW] = whole.reach[LOW];
    node.reach[HIGH] = whole.reach[HIGH];
    return node;
}

static bool add_subtree(builder *work, range all) {
    size_t index = work->skewers->nodes.count;
    pn_skewer node = make_node(work, all);
    if (!PN_PUSH(work->skewers->nodes, node)) {
        return false;
    }
    range sides[2] = {{all.begin, node.begin}, {node.end, all.end}};
    for (unsigned side = LOW; side <= HIGH; side++) {
        if (sides[side].begin < sides[side].end) {
            work->skewers->nodes.items[index].child[side] = (uint32_t)work->skewers->nodes.count;
            if (!add_subtree(work, sides[side])) {
                return false;
            }
        }
    }
    return true;
}

pn_status pn_skewers_build(pn_skewers *skewers, const pn_mesh *mesh) {
    *skewers = (pn_skewers){.entries = PN_ALLOCATE_ZEROED(pn_skewer_entry, mesh->triangle_count)};
    builder work = {skewers, mesh, PN_ALLOCATE(item, mesh->triangle_count), {0}};
    bool done = skewers->entries && work.items;
    if (done) {
        for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
            pn_box box = pn_box_empty();
            for (unsigned corner = 0; corner < 3; corner++) {
                box = pn_box_with(box, pn_corner_point(mesh, triangle, corner));
            }
            work.items[triangle] = (item){.box = box, .triangle = triangle};
        }
        done = add_subtree(&work, (range){0, mesh->triangle_count});
        PN_TRIM(skewers->nodes);
    }
    free(work.items);
    return done ? PN_OK : PN_NO_MEMORY;
}

void pn_skewers_free(pn_skewers *skewers) {
    free(skewers->nodes.items);
    free(skewers->entries);
    *skewers = (pn_skewers){0};
}

/* ---- Checking ------------------------------------------------------------------------------- */

static bool farthest_are_within(const pn_skewer_entry *entries, range all) {
    uint32_t size = all.end - all.begin;
    if (size == 1) {
        return true;
    }
    const uint32_t *farthest = entries[middle_of(all)].farthest;
    return farthest[LOW] - all.begin < size && farthest[HIGH] - all.begin < size &&
           farthest_are_within(entries, half_of(all, LOW)) &&
           farthest_are_within(entries, half_of(all, HIGH));
}

bool pn_skewers_are_safe(const pn_skewers *skewers, const pn_mesh *mesh) {
    uint32_t unclaimed = mesh->triangle_count;
    for (size_t index = 0; index < skewers->nodes.count; index++) {
        const pn_skewer *node = &skewers->nodes.items[index];
        range all = {node->begin, node->end};
        if (all.begin >= all.end || all.end > mesh->triangle_count ||
            all.end - all.begin > unclaimed || (unsigned)node->cut > PN_UNCUT ||
            (node->cut != PN_UNCUT && !farthest_are_within(skewers->entries, all))) {
            return false;
        }
        unclaimed -= all.end - all.begin;
        /* Children come after their parent, so a descent ends. */
        for (unsigned side = LOW; side <= HIGH; side++) {
            uint32_t child = node->child[side];
            if (child != PN_NONE && (child <= index || child >= skewers->nodes.count)) {
                return false;
            }
        }
    }
    for (uint32_t index = 0; index < mesh->triangle_count; index++) {
        if (skewers->entries[index].triangle >= mesh->triangle_count) {
            return false;
        }
    }
    return unclaimed == 0;
}

/* ---- Searching ------------------------------------------------------------------------------ */

/* Where a triangle is from the query, in the order of the skewer. It is SHORT if it does not meet
 * the line through the query that is parallel to the skewer. */
typedef enum { BEFORE = LOW, AFTER = HIGH, SHORT, HOLDS } verdict;

static inline verdict judge(const pn_mesh *mesh, uint32_t triangle, pn_point point, pn_cut cut) {
    pn_point a = pn_corner_point(mesh, triangle, 0);
    pn_point b = pn_corner_point(mesh, triangle, 1);
    pn_point c = pn_corner_point(mesh, triangle, 2);
    double at_a = coordinate(a, cut);
    double at_b = coordinate(b, cut);
    double at_c = coordinate(c, cut);
    if (coordinate(point, cut) < pn_min(at_a, pn_min(at_b, at_c)) ||
        coordinate(point, cut) > pn_max(at_a, pn_max(at_b, at_c))) {
        return SHORT;
    }
    /* The triangle meets the query's line, so an edge that has the query outside tells the order.
     * Edges that run from low to high face the start of the skewer, and the others face its end. */
    if (pn_orient(point, a, b) < 0) {
        return at_a < at_b ? AFTER : BEFORE;
    }
    if (pn_orient(point, b, c) < 0) {
        return at_b < at_c ? AFTER : BEFORE;
    }
    if (pn_orient(point, c, a) < 0) {
        return at_c < at_a ? AFTER : BEFORE;
    }
    return HOLDS;
}

static inline uint32_t farthest_of(const pn_skewer_entry *entries, range all, unsigned side) {
    return all.end - all.begin == 1 ? all.begin : entries[middle_of(all)].farthest[side];
}

/* Triangles that reach the query's line meet it in the order of the skewer. So one that is before
 * the query rules out all earlier ones, one that is after it rules out all later ones, and a range
 * whose farthest triangle falls short is ruled out whole.
 *
 *     ruled out [ . b . . ] ruled out [ . . a . ] ruled out
 *             nearest[BEFORE]       nearest[AFTER]
 *
 * That leaves two ranges: the nearest whose farthest entry b is before the query, and the nearest
 * whose farthest entry a is after it. The larger is halved, so the size of the larger halves at
 * least every second step. */
static uint32_t search_skewer(const pn_skewer_entry *entries, const pn_mesh *mesh,
                              const pn_skewer *node, pn_point point, unsigned side) {
    range nearest[2] = {{0, 0}, {0, 0}};
    range trial = {node->begin, node->end};

    for (;;) {
        uint32_t triangle = entries[farthest_of(entries, trial, side)].triangle;
        verdict found = judge(mesh, triangle, point, node->cut);
        if (found == HOLDS) {
            return triangle;
        }
        if (found != SHORT) {
            nearest[found] = trial;
        }
        /* The next trial is the half that faces the query. If the entry already judged is in that
         * half, the other half is ruled out with no test, and the halving goes on. */
        uint32_t known = 0;
        do {
            unsigned larger = nearest[AFTER].end - nearest[AFTER].begin >
                              nearest[BEFORE].end - nearest[BEFORE].begin;
            range whole = nearest[larger];
            if (whole.end - whole.begin <= 1) {
                return PN_NONE;
            }
            known = entries[middle_of(whole)].farthest[side];
            trial = half_of(whole, 1 - larger);
            nearest[larger] = half_of(whole, known >= middle_of(whole));
        } while (known >= trial.begin && known < trial.end);
    }
}

uint32_t pn_skewers_locate(const pn_skewers *skewers, const pn_mesh *mesh, pn_point point) {
    const pn_skewer *node = skewers->nodes.items;
    while (node->cut != PN_UNCUT) {
        double at = coordinate(point, node->cut);
        unsigned side = at > node->position;
        /* A triangle that is not on the skewer lies wholly on one side, so only one child matters.
         * A point at `position` goes low: triangles on the high side start beyond it. */
        if (at >= node->reach[LOW] && at <= node->reach[HIGH]) {
            uint32_t triangle = search_skewer(skewers->entries, mesh, node, point, side);
            if (triangle != PN_NONE) {
                return triangle;
            }
        }
        if (node->child[side] == PN_NONE) {
            return PN_NONE;
        }
        node = &skewers->nodes.items[node->child[side]];
    }
    for (uint32_t i = node->begin; i < node->end; i++) {
        if (pn_triangle_holds(mesh, skewers->entries[i].triangle, point)) {
            return skewers->entries[i].triangle;
        }
    }
    return PN_NONE;
}
