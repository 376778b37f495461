/* libFuzzer target for cells and bands, with sites on the grid of the rings. Samples agree with the
 * index, and the cells have the area of the region. */
#include "region/region.h"

#include "input.h"

enum { SITES = 6, SAMPLES = 6 };

static bool add_area(void *sum, const pn_cell *cell) {
    *(double *)sum += cell->area;
    return true;
}

static double area_of(const pn_mesh *mesh) {
    double doubled = 0;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        pn_point first = pn_corner_point(mesh, i, 0);
        doubled += pn_cross(pn_minus(pn_corner_point(mesh, i, 1), first),
                            pn_minus(pn_corner_point(mesh, i, 2), first));
    }
    return doubled / 2;
}

static pn_point next_in(const pn_region *region, input *bytes) {
    pn_point point;
    EXPECT(pn_region_snap(region, next_point(bytes), &point) == PN_OK);
    return point;
}

static void check_cells(const pn_region *region, input *bytes) {
    double size = pn_mesh_diagonal(&region->mesh);
    double slack = 1e-9 * size + 1e-13 * fabs(bytes->shift);
    pn_index *index = NULL;
    pn_cells *cells = NULL;
    EXPECT(pn_index_create(region, NULL, &index) == PN_OK);
    for (int id = next_byte(bytes) % SITES; id >= 0; id--) {
        EXPECT(pn_index_insert(index, id, next_in(region, bytes)) == PN_OK);
    }
    EXPECT(pn_cells_create(index, INFINITY, NULL, NULL, &cells) == PN_OK);
    for (size_t i = 0; i < SAMPLES; i++) {
        pn_point point = next_in(region, bytes);
        pn_neighbor sampled;
        pn_neighbor asked;
        size_t found = 0;
        EXPECT(pn_cells_sample(cells, &point, 1, 1, &sampled) == PN_OK);
        EXPECT(pn_index_nearest(index, point, 1, &asked, &found) == PN_OK);
        EXPECT(found ? fabs(sampled.distance - asked.distance) <= slack : isinf(sampled.distance));
    }
    const double levels[] = {bytes->scale, 2.5 * bytes->scale};
    double area = 0;
    pn_cells_options options = {.tolerance = size / 100,
                                .levels = levels,
                                .level_count = next_byte(bytes) % 3U,
                                .take = add_area,
                                .context = &area};
    EXPECT(pn_cells_draw(cells, &options, NULL) == PN_OK);
    EXPECT(fabs(area - area_of(&region->mesh)) <= 100 * slack * size);
    pn_cells_destroy(cells);
    pn_index_destroy(index);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input bytes = input_open(data, size);
    shape outline = next_shape(&bytes);
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    if (pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL) == PN_OK) {
        check_cells(region, &bytes);
    }
    pn_region_destroy(region);
    shape_free(&outline);
    return 0;
}
