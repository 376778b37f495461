/* Checkers, whose rings touch, beside a reference. The reference needs a tidy shape, so it measures
 * a copy with every wall moved into the region by a hair. */
#ifndef SUPPORT_CHECK_BOARD_H
#define SUPPORT_CHECK_BOARD_H

#include "base/random.h"
#include "support/reference.h"

typedef struct {
    shape touching, tidy;
    reference *truth;
    pn_region *region;
    pn_random random;
} board;

board *board_open(uint64_t seed);
void board_close(board *game);

/* A point of the region with whole or half coordinates, so often a pinch. */
pn_point pick_on_board(board *game);

/* Right to within a few hairs, which is what assert_near allows. */
double board_distance(const board *game, pn_point from, pn_point to);
void assert_near(double got, double expected);

#endif
