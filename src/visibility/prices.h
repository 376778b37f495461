/* What work among holes costs, with and without the tables. Prices are estimates in *steps*, each
 * about the time that an expansion spends in one triangle. They were measured on real seas, and
 * choose between exact methods, so they only affect speed. */
#ifndef PN_VISIBILITY_PRICES_H
#define PN_VISIBILITY_PRICES_H

#include "visibility/visibility.h"

/* Whether the steps spent for want of the tables, and those to come, reach the price of the tables.
 * Buying then costs at most about twice what knowing the future would. */
bool pn_preparing_pays(const pn_visibility *visibility, const pn_workload *coming);

/* The legs and views alone. */
double pn_price_of_graph(const pn_visibility *visibility);

/* Whether a matrix costs less by sweeps than pair by pair, on a region that has its hierarchy. */
bool pn_sweeping_pays(const pn_visibility *visibility, size_t rows, size_t columns);

#endif
