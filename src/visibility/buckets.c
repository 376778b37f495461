#include "visibility/buckets.h"

#include "base/scratch.h"

bool pn_buckets_init(pn_buckets *buckets, uint32_t limit, uint32_t bucket_count, double reach) {
    size_t count = (size_t)limit + bucket_count;
    *buckets = (pn_buckets){
        PN_ALLOCATE(pn_bucket_link, count), limit, bucket_count, 0, bucket_count / reach,
        PN_ALLOCATE(uint32_t, limit)};
    for (uint32_t item = 0; buckets->links && item < count; item++) {
        buckets->links[item] = (pn_bucket_link){item, item, PN_NONE};
    }
    return buckets->links && buckets->taken;
}

void pn_buckets_free(pn_buckets *buckets) {
    free(buckets->links);
    free(buckets->taken);
}

size_t pn_buckets_take(pn_buckets *buckets) {
    pn_bucket_link *links = buckets->links;
    uint32_t head = buckets->limit + buckets->current;
    size_t count = 0;
    for (uint32_t item = links[head].previous; item != head; item = links[item].previous) {
        buckets->taken[count++] = item;
    }
    links[head].next = links[head].previous = head;
    return count;
}
