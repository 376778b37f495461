#include "cutting/flood.h"

typedef struct {
    uint32_t neighbours[3];
    uint32_t degree;
    uint32_t tried; /* one more than the last surface that was */
} node;

typedef struct {
    uint32_t corner, surface;
} conflict;

typedef struct {
    const pn_level *level;
    const pn_scene *scene;
    node *nodes; /* by corner */
    PN_ARRAY(conflict) found;
} flood;

static void connect(node *nodes, uint32_t one, uint32_t other) {
    nodes[one].neighbours[nodes[one].degree++] = other;
    nodes[other].neighbours[nodes[other].degree++] = one;
}

/* The corner on the wall that has `faces` faces below it. */
static uint32_t corner_on_wall(const pn_level *level, uint32_t faces) {
    if (faces == 0) {
        return PN_BOTTOM_CORNER;
    }
    return faces > level->entry_count ? PN_TOP_CORNER : level->edges.items[faces - 1].from;
}

static void connect_corners(const pn_level *level, node *nodes) {
    for (size_t index = 0; index < level->edges.count; index++) {
        connect(nodes, level->edges.items[index].from, level->edges.items[index].to);
    }
    for (uint32_t faces = 0; faces <= level->entry_count; faces++) {
        connect(nodes, corner_on_wall(level, faces), corner_on_wall(level, faces + 1));
    }
    uint32_t previous = PN_BOTTOM_CORNER;
    for (size_t root = level->corners.count - level->root_count; root < level->corners.count;
         root++) {
        connect(nodes, previous, (uint32_t)root);
        previous = (uint32_t)root;
    }
    connect(nodes, previous, PN_TOP_CORNER);
}

/* False if memory ran out. */
static inline bool try_corner(flood *work, uint32_t corner, uint32_t surface) {
    if (work->nodes[corner].tried > surface) {
        return true;
    }
    work->nodes[corner].tried = surface + 1;
    const pn_corner *at = &work->level->corners.items[corner];
    return pn_height(work->scene, &work->level->surfaces[surface], &at->spot) > at->height ||
           PN_PUSH(work->found, (conflict){corner, surface});
}

static bool spread(flood *work, uint32_t start, uint32_t surface) {
    size_t next = work->found.count;
    bool allocated = try_corner(work, start, surface);
    for (; allocated && next < work->found.count; next++) {
        const node *from = &work->nodes[work->found.items[next].corner];
        for (uint32_t way = 0; allocated && way < from->degree; way++) {
            allocated = try_corner(work, from->neighbours[way], surface);
        }
    }
    return allocated;
}

static bool sort_by_corner(pn_prisms *prisms, const flood *work) {
    size_t total = work->found.count + prisms->corner_count;
    if (total > UINT32_MAX || !PN_RESERVE(prisms->conflicts, total)) {
        return false;
    }
    uint32_t *first = prisms->first_conflict;
    for (size_t index = 0; index < work->found.count; index++) {
        first[work->found.items[index].corner]++;
    }
    uint32_t end = 0;
    for (uint32_t corner = 0; corner < prisms->corner_count; corner++) {
        first[corner] += end;
        prisms->conflicts.items[first[corner]] = PN_NONE;
        end = first[corner] + 1;
    }
    prisms->conflicts.count = first[prisms->corner_count] = end;
    for (size_t index = work->found.count; index-- > 0;) {
        conflict pair = work->found.items[index];
        prisms->conflicts.items[--first[pair.corner]] = pair.surface;
    }
    return true;
}

bool pn_flood_conflicts(pn_prisms *prisms, const pn_level *envelope, const pn_scene *scene,
                        uint32_t count) {
    flood work = {.level = envelope,
                  .scene = scene,
                  .nodes = PN_ALLOCATE_ZEROED(node, envelope->corners.count)};
    bool allocated = work.nodes != NULL;
    if (allocated) {
        connect_corners(envelope, work.nodes);
    }
    uint32_t faces = 0;
    for (uint32_t surface = 0; allocated && surface < count; surface++) {
        if (faces < envelope->ceilings.count && envelope->ceilings.items[faces] == surface) {
            faces++;
        } else {
            allocated = spread(&work, corner_on_wall(envelope, faces), surface);
        }
    }
    allocated = allocated && sort_by_corner(prisms, &work);
    free(work.nodes);
    free(work.found.items);
    return allocated;
}
