/* A priority queue of numbers below a limit, each in it at most once. A search of the whole network
 * lowers each key many times where sight is long, and a plain queue would fill with the old keys.
 * O(limit) space, and O(log) time for a step. */
#ifndef PN_ROUTES_AGENDA_H
#define PN_ROUTES_AGENDA_H

#include "routes/scratch.h"

typedef struct {
    pn_queued *heap;  /* from position 1 */
    uint32_t *places; /* by item: its position, or 0 */
    uint32_t count;
} pn_agenda;

/* False if memory ran out. Free it either way. */
bool pn_agenda_init(pn_agenda *agenda, size_t limit);
void pn_agenda_free(pn_agenda *agenda);

/* Adds the item, or lowers its key. */
void pn_agenda_lower(pn_agenda *agenda, double key, uint32_t item);
pn_queued pn_agenda_pop(pn_agenda *agenda);

#endif
