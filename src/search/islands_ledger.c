#include "search/islands_ledger.h"

static void drop_field(pn_ledger *ledger) {
    pn_field_destroy(atomic_exchange(&ledger->field, NULL));
    ledger->steps = 0;
    ledger->searches = 0;
}

void pn_ledger_destroy(pn_ledger *ledger) {
    if (ledger) {
        pn_field_destroy(ledger->field);
        pn_field_destroy(ledger->replaced);
        free(ledger);
    }
}

static bool is_due(pn_ledger *ledger) {
    const pn_field *field = ledger->field;
    return !(field && field->is_exact) &&
           ledger->steps > pn_field_price(ledger->region, ledger->sites);
}

/* The new field is exact, so nothing replaces it before the next update. */
static void renew_field(pn_ledger *ledger) {
    double steps = (double)atomic_exchange(&ledger->steps, 0);
    double searches = (double)atomic_exchange(&ledger->searches, 0);
    pn_field *fresh = pn_field_create(ledger->region, ledger->sites);
    if (fresh) {
        ledger->replaced = atomic_exchange(&ledger->field, fresh);
        ledger->saving = ledger->replaced ? ledger->saving : steps / pn_max(searches, 1);
        ledger->credit = (double)pn_field_price(ledger->region, ledger->sites);
    }
}

void pn_ledger_review(pn_ledger *ledger) {
    if (is_due(ledger) && !atomic_exchange(&ledger->is_in_review, true)) {
        if (is_due(ledger)) {
            renew_field(ledger);
        }
        ledger->is_in_review = false;
    }
}

void pn_ledger_insert(pn_ledger *ledger, uint32_t slot) {
    pn_field *field = ledger->field;
    if (!field) {
        return;
    }
    uint64_t steps = 0;
    bool inserted = pn_field_insert(field, slot, &steps);
    double saved = (double)atomic_exchange(&ledger->searches, 0) * ledger->saving;
    ledger->credit = pn_min(ledger->credit + saved - (double)steps,
                            (double)pn_field_price(ledger->region, ledger->sites));
    if (!inserted || ledger->credit < 0) {
        drop_field(ledger);
    }
}

void pn_ledger_remove(pn_ledger *ledger, uint32_t slot) {
    pn_field *field = ledger->field;
    if (field && !pn_field_remove(field, slot)) {
        drop_field(ledger);
    }
}

void pn_ledger_settle(pn_ledger *ledger) {
    pn_field_destroy(ledger->replaced);
    ledger->replaced = NULL;
}
