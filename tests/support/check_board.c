#include "support/check_board.h"

#include "support/generate_holes.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

enum { BOARD = 9 };
static const double hair = 0x1p-30;

board *board_open(uint64_t seed) {
    board *game = MUST_ALLOCATE(board, 1);
    game->touching = generate_checkers(seed, BOARD, 0);
    game->tidy = generate_checkers(seed, BOARD, hair);
    game->truth = reference_create(&game->tidy);
    game->random = (pn_random){seed};
    assert_status(pn_region_create(game->touching.rings, game->touching.ring_count, NULL,
                                   &game->region, NULL),
                  PN_OK);
    return game;
}

void board_close(board *game) {
    pn_region_destroy(game->region);
    reference_destroy(game->truth);
    shape_free(&game->tidy);
    shape_free(&game->touching);
    free(game);
}

/* The places in the shrunken board that stand for a point: several where rings touch. */
static size_t stand_ins(const shape *tidy, pn_point point, pn_point places[4]) {
    size_t count = 0;
    for (size_t corner = 0; corner < 4; corner++) {
        places[count] = (pn_point){point.x + (corner % 2 ? 2 : -2) * hair,
                                   point.y + (corner / 2 ? 2 : -2) * hair};
        count += shape_contains(tidy, places[count]);
    }
    return count;
}

pn_point pick_on_board(board *game) {
    pn_point point;
    pn_point places[4];
    do {
        double step = pn_random_below(&game->random, 2) ? 1 : 0.5;
        point.x = step * pn_random_below(&game->random, (uint32_t)(BOARD / step) + 1);
        point.y = step * pn_random_below(&game->random, (uint32_t)(BOARD / step) + 1);
    } while (stand_ins(&game->tidy, point, places) == 0);
    return point;
}

double board_distance(const board *game, pn_point from, pn_point to) {
    pn_point starts[4];
    pn_point ends[4];
    size_t end_count = stand_ins(&game->tidy, to, ends);
    double shortest = INFINITY;
    for (size_t start = stand_ins(&game->tidy, from, starts); start-- > 0;) {
        for (size_t end = 0; end < end_count; end++) {
            shortest = fmin(shortest, reference_distance(game->truth, starts[start], ends[end]));
        }
    }
    return shortest;
}

void assert_near(double got, double expected) {
    if (got != expected && !(fabs(got - expected) < 100 * hair)) {
        fail_msg("%.17g is not %.17g", got, expected);
    }
}
