/* The triangles of a piece form a tree, the dual of its triangulation, and a separator is an edge
 * of that tree. Each piece is kept as a depth-first listing of its triangles. A subtree is then a
 * stretch of the list, and moving that stretch to the end leaves two listings, one for each side:
 *
 *     [ a  b  (c  d  e)  f  g ]   becomes   [ a  b  f  g ] [ c  d  e ]
 *                                                west         east
 *
 * When every piece is one triangle, a triangle's position in the list is its rank. */
#include "paths/decomposition.h"

#include "base/memory.h"

#include <string.h>

typedef struct {
    uint32_t triangle;
    uint32_t size; /* of its subtree within the piece */
    uint8_t toward_parent;
} listed_triangle;

typedef struct {
    pn_decomposition *decomposition;
    listed_triangle *list, *spare;
} splitter;

static uint8_t corner_facing(const pn_triangle *triangle, uint32_t neighbour) {
    if (triangle->across[0] == neighbour) {
        return 0;
    }
    return triangle->across[1] == neighbour ? 1 : 2;
}

static void list_depth_first(splitter *work, const pn_part *part) {
    const pn_triangle *triangles = work->decomposition->mesh->triangles;
    /* The ranks are not known yet, so their array holds each triangle's position meanwhile. */
    uint32_t *positions = work->decomposition->ranks;
    const uint8_t no_parent = 3;
    uint32_t end = part->first_triangle;
    size_t waiting = 0;
    work->spare[waiting++] = (listed_triangle){part->first_triangle, 1, no_parent};
    while (waiting > 0) {
        listed_triangle next = work->spare[--waiting];
        positions[next.triangle] = end;
        work->list[end++] = next;
        for (uint8_t corner = 0; corner < 3; corner++) {
            uint32_t child = triangles[next.triangle].across[corner];
            if (child != PN_NONE && corner != next.toward_parent) {
                work->spare[waiting++] =
                    (listed_triangle){child, 1, corner_facing(&triangles[child], next.triangle)};
            }
        }
    }
    /* Children come after their parents, so going backward each size is whole when it is added. */
    while (--end > part->first_triangle) {
        listed_triangle child = work->list[end];
        uint32_t parent = triangles[child.triangle].across[child.toward_parent];
        work->list[positions[parent]].size += child.size;
    }
}

/* The position of the subtree nearest to half the piece. The subtrees above it lose its size. No
 * triangle has more than three neighbours, so of n triangles the smaller side gets at least (n - 1)
 * / 3. */
static uint32_t detach_subtree(listed_triangle *list, uint32_t first, uint32_t end) {
    uint32_t count = end - first;
    uint32_t best = first + 1;
    uint32_t best_smaller_side = 0;
    for (uint32_t at = first + 1; at < end;) {
        uint32_t size = list[at].size;
        uint32_t smaller_side = size < count - size ? size : count - size;
        if (smaller_side > best_smaller_side) {
            best = at;
            best_smaller_side = smaller_side;
        }
        /* Inside a subtree of at most half the piece, every cut is less even: skip it. */
        at += size == smaller_side ? size : 1;
    }
    /* The ancestors of `best` are the entries before it whose stretches reach over it. */
    for (uint32_t at = first; at < best;) {
        if (at + list[at].size > best) {
            list[at++].size -= list[best].size;
        } else {
            at += list[at].size;
        }
    }
    return best;
}

/* NOLINTNEXTLINE(misc-no-recursion): pieces shrink geometrically */
static uint32_t split(splitter *work, uint32_t first, uint32_t end, uint32_t parent,
                      unsigned level) {
    listed_triangle *list = work->list;
    if (end - first == 1) {
        work->decomposition->ranks[list[first].triangle] = first;
        return PN_NONE;
    }
    uint32_t cut = detach_subtree(list, first, end);
    listed_triangle east = list[cut];
    uint32_t middle = end - east.size;
    if (cut != middle) {
        memcpy(work->spare, list + cut, east.size * sizeof *list);
        memmove(list + cut, list + cut + east.size, (middle - cut) * sizeof *list);
        memcpy(list + middle, work->spare, east.size * sizeof *list);
    }
    /* A separator is numbered by the last rank on its west side, which no other shares. */
    uint32_t index = middle - 1;
    uint32_t west_child = split(work, first, middle, index, level + 1);
    uint32_t east_child = split(work, middle, end, index, level + 1);
    work->decomposition->separators[index] = (pn_separator){.first = first,
                                                            .end = end,
                                                            .parent = parent,
                                                            .child = {west_child, east_child},
                                                            .east_triangle = east.triangle,
                                                            .opposite_corner = east.toward_parent,
                                                            .level = (uint8_t)level};
    return index;
}

pn_status pn_decomposition_build(pn_decomposition *decomposition, const pn_mesh *mesh) {
    *decomposition =
        (pn_decomposition){.mesh = mesh,
                           .separators = PN_ALLOCATE_ZEROED(pn_separator, mesh->triangle_count),
                           .ranks = PN_ALLOCATE_ZEROED(uint32_t, mesh->triangle_count),
                           .roots = PN_ALLOCATE(uint32_t, mesh->part_count)};
    splitter work = {decomposition, PN_ALLOCATE_ZEROED(listed_triangle, mesh->triangle_count),
                     PN_ALLOCATE(listed_triangle, mesh->triangle_count)};
    bool allocated = decomposition->separators && decomposition->ranks && decomposition->roots &&
                     work.list && work.spare;
    for (uint32_t index = 0; allocated && index < mesh->part_count; index++) {
        const pn_part *part = &mesh->parts[index];
        decomposition->roots[index] = PN_NONE;
        if (pn_is_simple(mesh, part)) {
            list_depth_first(&work, part);
            decomposition->roots[index] =
                split(&work, part->first_triangle, part->first_triangle + part->triangle_count,
                      PN_NONE, 0);
        }
    }
    free(work.list);
    free(work.spare);
    if (!allocated) {
        pn_decomposition_free(decomposition);
        return PN_NO_MEMORY;
    }
    return PN_OK;
}

void pn_decomposition_free(pn_decomposition *decomposition) {
    free(decomposition->separators);
    free(decomposition->ranks);
    free(decomposition->roots);
    *decomposition = (pn_decomposition){0};
}

size_t pn_decomposition_bytes(const pn_decomposition *decomposition) {
    const pn_mesh *mesh = decomposition->mesh;
    return mesh->triangle_count * (sizeof(pn_separator) + sizeof(uint32_t)) +
           mesh->part_count * sizeof(uint32_t);
}

static const char *validate_separator(const pn_decomposition *decomposition, uint32_t index) {
    const pn_separator *separator = &decomposition->separators[index];
    const uint32_t bounds[3] = {separator->first, index + 1, separator->end};
    for (pn_side side = PN_WEST; side <= PN_EAST; side++) {
        uint32_t size = bounds[side + 1] - bounds[side];
        uint32_t along = pn_separator_triangle(decomposition->mesh, separator, side);
        if (decomposition->ranks[along] - bounds[side] >= size) {
            return "a separator does not border its sides";
        }
        if (3 * (uint64_t)size + 1 < separator->end - separator->first) {
            return "a separator is out of balance";
        }
        if ((size == 1) != (separator->child[side] == PN_NONE)) {
            return "a side of several triangles has no separator";
        }
        if (size > 1) {
            const pn_separator *child = &decomposition->separators[separator->child[side]];
            if (child->first != bounds[side] || child->end != bounds[side + 1] ||
                child->parent != index || child->level != separator->level + 1) {
                return "a child's piece is not its parent's side";
            }
        }
    }
    return NULL;
}

const char *pn_decomposition_validate(const pn_decomposition *decomposition) {
    const pn_mesh *mesh = decomposition->mesh;
    const char *fault = NULL;
    for (uint32_t index = 0; index < mesh->part_count; index++) {
        const pn_part *part = &mesh->parts[index];
        for (uint32_t i = 0; !fault && pn_is_simple(mesh, part) && i + 1 < part->triangle_count;
             i++) {
            fault = validate_separator(decomposition, part->first_triangle + i);
        }
    }
    return fault;
}
