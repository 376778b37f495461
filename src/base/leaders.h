/* Union-find. Each item has a leader, which leads itself if it stands for its group. */
#ifndef PN_BASE_LEADERS_H
#define PN_BASE_LEADERS_H

#include <stdint.h>

/* It halves the path as it goes, which makes it O(log n) amortized. */
static inline uint32_t pn_leader_of(uint32_t *leaders, uint32_t item) {
    while (leaders[item] != item) {
        leaders[item] = leaders[leaders[item]];
        item = leaders[item];
    }
    return item;
}

#endif
