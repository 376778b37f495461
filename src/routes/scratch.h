/* Working memory for one query. It starts on the stack, so short searches never allocate. When
 * memory runs out, a container sets `failed` and ignores what does not fit: the search then ends
 * early, and its caller checks the flag once. */
#ifndef PN_ROUTES_SCRATCH_H
#define PN_ROUTES_SCRATCH_H

#include "base/geometry.h"
#include "base/memory.h"

/* ---- Lists ---------------------------------------------------------------------------------- */

#define PN_SCRATCH(type, room_count)                                                               \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
        bool failed;                                                                               \
        type room[room_count];                                                                     \
    }

#define PN_SCRATCH_START(list)                                                                     \
    ((list).items = (list).room, (list).count = 0, (list).failed = false,                          \
     (list).capacity = sizeof(list).room / sizeof *(list).room)

#define PN_SCRATCH_END(list) ((list).items != (list).room ? free((list).items) : (void)0)

/* Whether there is room for `extra` more items. */
#define PN_SCRATCH_FITS(list, extra)                                                               \
    ((list).count + (extra) <= (list).capacity ||                                                  \
     pn_scratch_grow(&(list).items, (list).room, &(list).capacity, (list).count + (extra),         \
                     sizeof *(list).room, &(list).failed))

#define PN_SCRATCH_PUSH(list, ...)                                                                 \
    (PN_SCRATCH_FITS(list, 1) ? (void)((list).items[(list).count++] = (__VA_ARGS__)) : (void)0)

bool pn_scratch_grow(void *items, const void *room, size_t *capacity, size_t needed,
                     size_t item_size, bool *failed);

/* ---- A priority queue, least key first ------------------------------------------------------ */

typedef struct {
    double key;
    uint32_t item;
} pn_queued;

typedef PN_SCRATCH(pn_queued, 128) pn_queue;

void pn_queue_push(pn_queue *queue, double key, uint32_t item);
pn_queued pn_queue_pop(pn_queue *queue);

static inline double pn_queue_least(const pn_queue *queue) {
    return queue->count > 0 ? queue->items[0].key : INFINITY;
}

/* ---- A hash table of distances -------------------------------------------------------------- */

typedef struct {
    double distance;
    uint32_t item; /* PN_NONE in an empty bucket */
    uint32_t note; /* the caller's */
} pn_way;

/* `items` are the buckets, and `count` of them are in use. End it with PN_SCRATCH_END. */
typedef PN_SCRATCH(pn_way, 256) pn_ways;

/* It takes no time until the first way. */
void pn_ways_start(pn_ways *ways);

/* NULL if the item has none. It is valid until the next change. */
pn_way *pn_ways_find(const pn_ways *ways, uint32_t item);

/* Keeps the way if its item has none as near, and says whether it did. */
bool pn_ways_improve(pn_ways *ways, pn_way way);

static inline double pn_ways_distance(const pn_ways *ways, uint32_t item) {
    const pn_way *way = pn_ways_find(ways, item);
    return way ? way->distance : INFINITY;
}

#endif
