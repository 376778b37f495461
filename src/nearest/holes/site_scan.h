/* The visitor of an expansion that finds the sites in sight: it searches the site tree of each
 * triangle and vertex that the expansion meets, within the cone and a cutoff. */
#ifndef PN_NEAREST_HOLES_SITE_SCAN_H
#define PN_NEAREST_HOLES_SITE_SCAN_H

#include "nearest/holes/field.h"
#include "sites/site_tree.h"

/* To keep state, make it the first member of a larger struct. */
typedef struct pn_site_scan pn_site_scan;
struct pn_site_scan {
    pn_visitor visitor;
    const pn_site_tree *tree;
    pn_point eye;
    pn_spot spot;  /* of the eye, while a tree is scanned on a curved chart */
    double so_far; /* the length of the path to the eye */
    bool bends;    /* it has legs, and so the last is rounded too */
    double cutoff; /* on the whole path */
    /* Hears of each site below the cutoff, and may lower that. */
    void (*find)(pn_site_scan *scan, uint32_t slot, double distance);
};

static inline void pn_site_scan_limit(pn_site_scan *scan, double cutoff) {
    scan->cutoff = cutoff;
    scan->visitor.range = cutoff - scan->so_far;
}

/* Keeps an expansion from the eye to the cones that may reach a site that the field knows. */
void pn_site_scan_aim(pn_site_scan *scan, const pn_field *field);

/* The visitor's `enter` and `meet`. */
void pn_scan_triangle(pn_visitor *visitor, uint32_t triangle, const pn_cone *cone);
void pn_scan_vertex(pn_visitor *visitor, uint32_t vertex);

#endif
