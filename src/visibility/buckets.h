/* A priority queue that keeps only a rough order, as in Meyer and Sanders's delta-stepping. An item
 * goes into the bucket of its key, in O(1) time, and a whole bucket is taken at once. So a search
 * knows its next few items, and can start to load them. */
#ifndef PN_VISIBILITY_BUCKETS_H
#define PN_VISIBILITY_BUCKETS_H

#include "base/geometry.h"

/* Each bucket is a ring of items, through a head that is numbered after them. */
typedef struct {
    uint32_t next, previous;
    uint32_t bucket; /* PN_NONE if the item is in none */
} pn_bucket_link;

typedef struct {
    pn_bucket_link *links;
    uint32_t limit, bucket_count;
    uint32_t current; /* no earlier bucket holds anything */
    double per_key;   /* buckets for each unit of a key */
    uint32_t *taken;  /* the items of the last bucket that was taken */
} pn_buckets;

/* For the items below `limit`. Keys from 0 to `reach` are spread over the buckets, and larger ones
 * share the last. False if memory ran out. Free them either way. */
bool pn_buckets_init(pn_buckets *buckets, uint32_t limit, uint32_t bucket_count, double reach);
void pn_buckets_free(pn_buckets *buckets);

static inline uint32_t pn_bucket_of(const pn_buckets *buckets, double key) {
    uint32_t bucket = (uint32_t)pn_min(key * buckets->per_key, buckets->bucket_count - 1);
    return bucket > buckets->current ? bucket : buckets->current;
}

/* Adds the item, or moves it to an earlier bucket. */
static inline void pn_buckets_lower(pn_buckets *buckets, double key, uint32_t item) {
    pn_bucket_link *links = buckets->links;
    pn_bucket_link old = links[item];
    uint32_t bucket = pn_bucket_of(buckets, key);
    if (bucket >= old.bucket) {
        return;
    }
    if (old.bucket != PN_NONE) {
        links[old.previous].next = old.next;
        links[old.next].previous = old.previous;
    }
    uint32_t head = buckets->limit + bucket;
    links[item] = (pn_bucket_link){links[head].next, head, bucket};
    links[links[head].next].previous = item;
    links[head].next = item;
}

/* Empties the current bucket into `taken`, and returns how many items it held. Each still counts as
 * being in it until it is released. */
size_t pn_buckets_take(pn_buckets *buckets);

static inline void pn_buckets_release(pn_buckets *buckets, uint32_t item) {
    buckets->links[item].bucket = PN_NONE;
}

#endif
