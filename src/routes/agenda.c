#include "routes/agenda.h"

bool pn_agenda_init(pn_agenda *agenda, size_t limit) {
    *agenda =
        (pn_agenda){PN_ALLOCATE(pn_queued, limit + 1), PN_ALLOCATE_ZEROED(uint32_t, limit), 0};
    return agenda->heap && agenda->places;
}

void pn_agenda_free(pn_agenda *agenda) {
    free(agenda->heap);
    free(agenda->places);
}

static inline void put(pn_agenda *agenda, uint32_t place, pn_queued entry) {
    agenda->heap[place] = entry;
    agenda->places[entry.item] = place;
}

static inline void rise(pn_agenda *agenda, uint32_t hole, pn_queued entry) {
    for (; hole > 1 && entry.key < agenda->heap[hole / 2].key; hole /= 2) {
        put(agenda, hole, agenda->heap[hole / 2]);
    }
    put(agenda, hole, entry);
}

void pn_agenda_lower(pn_agenda *agenda, double key, uint32_t item) {
    uint32_t place = agenda->places[item];
    rise(agenda, place ? place : ++agenda->count, (pn_queued){key, item});
}

/* The hole sinks to the bottom, which takes no unpredictable branch, and the last entry rises. */
pn_queued pn_agenda_pop(pn_agenda *agenda) {
    const pn_queued *heap = agenda->heap;
    pn_queued least = heap[1];
    uint32_t last = agenda->count--;
    uint32_t hole = 1;
    for (uint32_t child = 2; child < last; child = 2 * hole) {
        child += (child + 1 < last) & (heap[child + 1].key < heap[child].key);
        put(agenda, hole, heap[child]);
        hole = child;
    }
    rise(agenda, hole, heap[last]);
    agenda->places[least.item] = 0;
    return least;
}
