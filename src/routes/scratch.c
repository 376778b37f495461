#include "routes/scratch.h"

#include <string.h>

bool pn_scratch_grow(void *items, const void *room, size_t *capacity, size_t needed,
                     size_t item_size, bool *failed) {
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    void *larger = pn_allocate(2 * needed, item_size);
    if (!larger) {
        *failed = true;
        return false;
    }
    memcpy(larger, old, *capacity * item_size);
    memcpy(items, &larger, sizeof larger);
    *capacity = 2 * needed;
    if (old != room) {
        free(old);
    }
    return true;
}

void pn_queue_push(pn_queue *queue, double key, uint32_t item) {
    if (!PN_SCRATCH_FITS(*queue, 1)) {
        return;
    }
    pn_queued *heap = queue->items;
    size_t hole = queue->count++;
    for (; hole > 0 && key < heap[(hole - 1) / 2].key; hole = (hole - 1) / 2) {
        heap[hole] = heap[(hole - 1) / 2];
    }
    heap[hole] = (pn_queued){key, item};
}

pn_queued pn_queue_pop(pn_queue *queue) {
    pn_queued *heap = queue->items;
    pn_queued least = heap[0];
    size_t count = --queue->count;
    pn_queued last = heap[count];
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += heap[child + 1].key < heap[child].key; /* at worst `last`, which ends the loop */
        if (last.key <= heap[child].key) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = last;
    return least;
}

void pn_ways_start(pn_ways *ways) {
    PN_SCRATCH_START(*ways);
    ways->capacity = 0;
}

static pn_way *bucket_for(pn_way *buckets, size_t capacity, uint32_t item) {
    size_t index = (size_t)((item * UINT64_C(0x9e3779b97f4a7c15)) >> 32) & (capacity - 1);
    while (buckets[index].item != item && buckets[index].item != PN_NONE) {
        index = (index + 1) & (capacity - 1);
    }
    return &buckets[index];
}

static bool add_buckets(pn_ways *ways) {
    bool is_first = ways->capacity == 0;
    size_t capacity = is_first ? sizeof ways->room / sizeof *ways->room : 4 * ways->capacity;
    pn_way *buckets = is_first ? ways->room : PN_ALLOCATE(pn_way, capacity);
    if (!buckets) {
        ways->failed = true;
        return false;
    }
    memset(buckets, 0xff, capacity * sizeof *buckets);
    for (size_t index = 0; index < ways->capacity; index++) {
        if (ways->items[index].item != PN_NONE) {
            *bucket_for(buckets, capacity, ways->items[index].item) = ways->items[index];
        }
    }
    PN_SCRATCH_END(*ways);
    ways->items = buckets;
    ways->capacity = capacity;
    return true;
}

pn_way *pn_ways_find(const pn_ways *ways, uint32_t item) {
    if (ways->count == 0) {
        return NULL;
    }
    pn_way *way = bucket_for(ways->items, ways->capacity, item);
    return way->item == item ? way : NULL;
}

bool pn_ways_improve(pn_ways *ways, pn_way way) {
    if (2 * ways->count >= ways->capacity && !add_buckets(ways)) {
        return false;
    }
    pn_way *bucket = bucket_for(ways->items, ways->capacity, way.item);
    if (bucket->item == PN_NONE) {
        ways->count++;
    } else if (bucket->distance <= way.distance) {
        return false;
    }
    *bucket = way;
    return true;
}
