/* A *face* is a triangle of the mesh or a piece of one, with the beams that serve it and the zones
 * along its sides. A *post* is a point of its sides at which the zone changes.
 *
 * A cell is connected to its site by shortest paths. So unless a site is in the face, every cell
 * that is in it shows on its sides, and the borders within run from post to post. */
#ifndef PN_CELLS_FACE_H
#define PN_CELLS_FACE_H

#include "cells/banks.h"
#include "cells/beams.h"

/* Its shares may run either way. */
typedef struct {
    const pn_transect *transect;
    double from, to;
} pn_face_side;

typedef struct {
    pn_station station;
    pn_zone before, after; /* counterclockwise */
    unsigned sides;        /* a bit for each that it is on */
    double share;          /* of its side, unless it is a corner */
} pn_post;

typedef struct {
    pn_station corners[3]; /* counterclockwise; side i starts at corner i */
    pn_face_side sides[3];
    double diameter;

    const pn_generators *generators;
    const pn_bands *bands;
    const pn_beam *all_beams;
    const uint32_t *beams;
    size_t beam_count;
    size_t hidden_count; /* the last of them, which show on no side */
    const pn_post *posts;
    size_t post_count;
    pn_zone first_zone; /* at its first corner */
} pn_face;

static inline const pn_beam *pn_face_beam(const pn_face *face, size_t i) {
    return &face->all_beams[face->beams[i]];
}

/* How far the point is within the face; below 0 outside. */
static inline double pn_depth_in(const pn_face *face, pn_vector point) {
    /* The sides of a flat face do not rule out a far point in line with them. */
    double depth = 2 * face->diameter - pn_unit_length(&face->generators->space) *
                                            sqrt(pn_squared_chord(face->corners[0].at, point));
    for (unsigned i = 0; i < 3; i++) {
        pn_vector from = face->corners[i].at;
        pn_ray side = pn_ray_along(&face->generators->space, from,
                                   pn_vector_minus(face->corners[pn_next_corner(i)].at, from));
        depth = pn_min(depth, pn_left_of(&side, point));
    }
    return depth;
}

/* From a post to another or to a junction, with the post's `before` on the left. */
typedef struct {
    const pn_post *post;
    pn_station end;
    const pn_post *end_post; /* or NULL */
} pn_spoke;

/* Room for the work on one face. */
typedef struct {
    PN_SCRATCH(pn_spoke, 8) spokes;
    PN_SCRATCH(size_t, 8) open_posts;
} pn_face_work;

/* Draws the borders in the face as straight lines, if those keep the tolerance. If not, it draws
 * nothing and returns false: the face must be split. */
bool pn_draw_face(const pn_face *face, pn_face_work *work, pn_banks *banks, pn_borders *borders);

/* It is not split, and sites within it are at one place. */
static inline bool pn_is_tiny_face(const pn_face *face) {
    return face->diameter <= 64 * face->bands->grain;
}

/* Whether any drawing would keep the tolerance, and lose no site's cell. */
bool pn_is_small_face(const pn_face *face, double tolerance);

/* For such a face: joins all its posts to its middle. */
void pn_draw_star(const pn_face *face, pn_borders *borders);

#endif
