/* The cells cover the region once and keep their tolerance, judged by GEOS and by brute force. */
#include "shell.h"
#include "support/generate.h"
#include "support/pick.h"
#include "support/reference.h"

#include <gdal.h>
#include <math.h>
#include <stdio.h>

enum { SITES = 14, QUERIES = 150 };

static void write_case(const shape *outline, const pn_point *sites) {
    FILE *region = fopen("case.wkt", "w"), *points = fopen("case.csv", "w");
    for (size_t r = 0; r < outline->ring_count; r++) {
        pn_ring ring = outline->rings[r];
        fputs(r ? "),(" : "POLYGON((", region);
        for (size_t i = 0; i <= ring.count; i++) {
            pn_point p = ring.points[i < ring.count ? i : 0];
            fprintf(region, "%s%.17g %.17g", i ? "," : "", p.x, p.y);
        }
    }
    fputs("))", region);
    fputs("x,y\n", points);
    for (size_t i = 0; i < SITES; i++) {
        fprintf(points, "%.17g,%.17g\n", sites[i].x, sites[i].y);
    }
    fclose(region);
    fclose(points);
}

/* A collection with a member for each row, empty where the row has no cell. */
static OGRGeometryH read_cells(const char *path) {
    GDALDatasetH file = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    OGRGeometryH cells = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (OGRFeatureH row; (row = OGR_L_GetNextFeature(GDALDatasetGetLayer(file, 0))) != NULL;) {
        OGRGeometryH cell = OGR_F_StealGeometry(row);
        OGR_G_AddGeometryDirectly(cells, cell ? cell : OGR_G_CreateGeometry(wkbMultiPolygon));
        OGR_F_Destroy(row);
    }
    GDALClose(file);
    return cells;
}

static double area_of(OGRGeometryH geometry) {
    assert_non_null(geometry);
    double area = OGR_G_GetDimension(geometry) == 2 ? OGR_G_Area(geometry) : 0;
    OGR_G_DestroyGeometry(geometry);
    return area;
}

static void assert_cover(OGRGeometryH cells, OGRGeometryH region, double slack) {
    OGRGeometryH all = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (int i = 0; i < OGR_G_GetGeometryCount(cells); i++) {
        OGRGeometryH cell = OGR_G_GetGeometryRef(cells, i), more = OGR_G_Union(all, cell);
        assert_true(OGR_G_IsValid(cell));
        OGR_G_DestroyGeometry(all);
        all = more;
    }
    double area = OGR_G_Area(region);
    assert_true(area > 0);
    assert_true(fabs(OGR_G_Area(cells) - area) <= slack * area);
    assert_true(area_of(OGR_G_SymDifference(all, region)) <= slack * area);
    OGR_G_DestroyGeometry(all);
}

/* Frees the outline. */
static void check_case(shape outline, uint64_t seed) {
    picker pick = picker_start(&outline, seed);
    reference *truth = reference_create(&outline);
    pn_point sites[SITES];
    for (size_t i = 0; i < SITES; i++) {
        sites[i] = seed % 2 ? pick_grid_point(&pick) : pick_any(&pick);
    }
    write_case(&outline, sites);
    double tolerance = shape_extent(&outline) / 2000;
    run(0, "polynear voronoi --planar --tolerance %.17g case.wkt case.csv -o cells.gpkg",
        tolerance);

    OGRGeometryH cells = read_cells("cells.gpkg"), region;
    char *wkt = strdup(read_file("case.wkt")), *cursor = wkt;
    assert_int_equal(OGR_G_CreateFromWkt(&cursor, NULL, &region), OGRERR_NONE);
    assert_int_equal(OGR_G_GetGeometryCount(cells), SITES);
    assert_cover(cells, region, 1e-7);
    for (int query = 0; query < QUERIES; query++) {
        pn_point point = pick_uniform(&pick);
        double nearest = INFINITY, owners = INFINITY;
        for (int i = 0; i < SITES; i++) {
            double distance = reference_distance(truth, point, sites[i]);
            nearest = fmin(nearest, distance);
            owners = holds(OGR_G_GetGeometryRef(cells, i), point) ? distance : owners;
        }
        if (!(owners <= nearest + tolerance)) {
            fail_msg("%s: (%.17g, %.17g) is in the wrong cell", outline.name, point.x, point.y);
        }
    }
    free(wkt);
    OGR_G_DestroyGeometry(region);
    OGR_G_DestroyGeometry(cells);
    reference_destroy(truth);
    shape_free(&outline);
}

/* Steps of one more than the kinds go through each kind and each transform. */
static void cells_agree_with_brute_force(void **state) {
    (void)state;
    for (uint64_t i = 0; i < (uint64_t)2 * SAMPLE_KINDS; i++) {
        uint64_t seed = i * (SAMPLE_KINDS + 1);
        check_case(generate_sample(seed, 70), seed);
    }
}

static void cells_go_around_pillars(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4; seed++) {
        shape hall = {.name = "a hall with pillars"};
        shape_add_ring(&hall, (pn_point[]){{0, 0}, {17, 0}, {17, 13}, {0, 13}}, 4);
        for (int column = 0; column < 4; column++) {
            for (int row = 0; row < 3; row++) {
                double x = 1 + 4 * column, y = 1 + 4 * row;
                shape_add_ring(&hall, (pn_point[]){{x, y}, {x, y + 3}, {x + 3, y + 3}, {x + 3, y}},
                               4);
            }
        }
        check_case(hall, seed);
    }
}

static void a_channel_thinner_than_the_tolerance_goes_to_the_right_site(void **state) {
    (void)state;
    /* From A's room, a channel 0.001 wide runs up, over and down along B's room, 0.001 from it. */
    write_file("thin.wkt", "MULTIPOLYGON (((0 0, 10 0, 10 10.001, 21.002 10.001, 21.002 0,"
                           "21.001 0, 21.001 -1, 21.003 -1, 21.003 10.002, 0 10.002, 0 0)),"
                           "((11 0, 21 0, 21 10, 11 10, 11 0)), ((30 0, 31 0, 31 1, 30 1, 30 0)))");
    write_file("thin.csv", "id,x,y\nA,1,1\nB,20,5\nC,20,5\n");
    run(0, "polynear voronoi --tolerance 0.5 thin.wkt thin.csv | cut -d, -f1,2");
    assert_printed("site,area\nA,100.043004\nB,100\nC,0\n,1\n");
    assert_said("reaches no site");
}

static void a_crowd_at_one_place_has_one_cell(void **state) {
    (void)state;
    run(0, "(echo x,y; yes 1,1 | head -100000) | polynear voronoi u.wkt - | cut -d, -f1,2 >areas;"
           "head -3 areas");
    assert_printed("site,area\n1,84\n2,0\n");
    assert_said("99999 sites have the place of an earlier one");
}

static void a_straight_border_has_no_needless_vertices(void **state) {
    (void)state;
    write_file("box.wkt", "POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))");
    run(0, "printf 'x,y\\n1,1\\n5,1\\n' | polynear voronoi box.wkt - | awk -F, 'NR > 1 { print $2, "
           "NF - 2 }'");
    assert_printed("12 5\n20 5\n");
}

static void cells_in_degrees_cover_a_lake_with_an_island(void **state) {
    (void)state;
    run(0, "polynear voronoi lake.geojson receivers.csv -o cells.geojson");
    OGRGeometryH cells = read_cells("cells.geojson"), lake = read_cells("lake.geojson");
    assert_cover(cells, OGR_G_GetGeometryRef(lake, 0), 1e-6);
    OGR_G_DestroyGeometry(cells);
    OGR_G_DestroyGeometry(lake);
}

static void the_raster_holds_site_and_distance(void **state) {
    (void)state;
    run(0, "polynear voronoi --tolerance 2 u.wkt sites.csv -o u.tif");
    GDALDatasetH image = GDALOpen("u.tif", GA_ReadOnly);
    double placement[6], bands[2][5][5];
    GDALGetGeoTransform(image, placement);
    assert_true(placement[0] == 0 && placement[1] == 2 && placement[3] == 10 && placement[5] == -2);
    assert_int_equal(
        GDALDatasetRasterIO(image, GF_Read, 0, 0, 5, 5, bands, 5, 5, GDT_Float64, 2, NULL, 0, 0, 0),
        CE_None);
    assert_true(bands[0][0][1] == 1 && bands[1][0][1] == 8); /* (3, 9) */
    assert_true(bands[0][0][4] == 2 && bands[1][0][4] == 2); /* (9, 9) */
    assert_true(bands[0][0][2] == GDALGetRasterNoDataValue(GDALGetRasterBand(image, 1), NULL));
    GDALClose(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_agree_with_brute_force),
        cmocka_unit_test(cells_go_around_pillars),
        cmocka_unit_test(a_channel_thinner_than_the_tolerance_goes_to_the_right_site),
        cmocka_unit_test(a_crowd_at_one_place_has_one_cell),
        cmocka_unit_test(a_straight_border_has_no_needless_vertices),
        cmocka_unit_test(cells_in_degrees_cover_a_lake_with_an_island),
        cmocka_unit_test(the_raster_holds_site_and_distance),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
