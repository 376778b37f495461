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

/* GEOS judges the bands as it does whole cells. What is beyond the last distance is left out. */
static void bands_part_each_cell(void **state) {
    (void)state;
    write_file("sea.wkt", "POLYGON ((0 0, 40 0, 40 20, 0 20, 0 0))");
    write_file("two.csv", "id,x,y\nA,10,10\nB,30,10\n");
    run(0, "polynear voronoi --max-distance 2,5 --tolerance 1e-4 sea.wkt two.csv | cut -d, -f1-4");
    assert_alike(printed.items,
                 "site,min_distance,max_distance,area\n"
                 "A,0,2,12.5664\nA,2,5,65.9734\nB,0,2,12.5664\nB,2,5,65.9734\n",
                 1e-4);
    run(0, "polynear voronoi --max-distance 500,1500,3000,1e6 lake.geojson receivers.csv "
           "-o bands.gpkg");
    OGRGeometryH bands = read_cells("bands.gpkg"), lake = read_cells("lake.geojson");
    assert_cover(bands, OGR_G_GetGeometryRef(lake, 0), 1e-6);
    OGR_G_DestroyGeometry(bands);
    OGR_G_DestroyGeometry(lake);
}

static void the_default_frame_cuts_no_reach_off(void **state) {
    (void)state;
    write_file("rock.wkt", "SRID=4326;POLYGON ((9 54, 9.001 54, 9.001 54.001, 9 54.001, 9 54))");
    run(0, "printf 'lon,lat\\n9,54.002\\n' | polynear voronoi --land --max-distance 50000 rock.wkt "
           "- | cut -d, -f2");
    assert_alike(printed.items, "area\n7.854e9\n", 1e-3);
}

static void sites_too_close_for_rounding_are_mended_and_counted(void **state) {
    (void)state;
    write_file("pool.wkt", "SRID=4326;POLYGON ((0 78, 0.01 78, 0.01 78.01, 0 78.01, 0 78))");
    run(0, "(echo lon,lat; seq -f 0.0050000%%03g,78.005 1 7 200) | polynear voronoi --max-distance "
           "100,300 pool.wkt - -o close.gpkg");
    assert_said("in which rounding made edges cross");
    OGRGeometryH cells = read_cells("close.gpkg");
    for (int i = 0; i < OGR_G_GetGeometryCount(cells); i++) {
        assert_true(OGR_G_IsValid(OGR_G_GetGeometryRef(cells, i)));
    }
    OGR_G_DestroyGeometry(cells);
}

static void a_raster_ends_at_the_reach_on_any_threads(void **state) {
    (void)state;
    run(0, "for t in 1 3; do polynear voronoi --threads $t --max-distance 3 --tolerance 0.01 u.wkt "
           "sites.csv -o $t.tif; done");
    enum { SIDE = 1000 };
    float *distances = ALLOCATE(float, SIDE *SIDE);
    for (int i = 0; i < 2; i++) {
        GDALDatasetH image = GDALOpen(i ? "3.tif" : "1.tif", GA_ReadOnly);
        assert_int_equal(GDALRasterIO(GDALGetRasterBand(image, 2), GF_Read, 0, 0, SIDE, SIDE,
                                      distances, SIDE, SIDE, GDT_Float32, 0, 0),
                         CE_None);
        /* The row at y = 0.995 is in plain sight of A. */
        for (int column = 0; column < SIDE; column++) {
            double straight = hypot((column + 0.5) / 100 - 3, 0.005);
            assert_true(fabs(distances[900 * SIDE + column] - (straight > 3 ? -1 : straight)) <
                        1e-6);
        }
        GDALClose(image);
    }
    free(distances);
}

static void every_fills_in_a_track(void **state) {
    (void)state;
    write_file("fish.csv", "id,x,y\na,1,6\nb,6,8\nc,6,9\n");
    run(0, "polynear distance --track --every 5 u.wkt fish.csv");
    assert_alike(
        printed.items,
        "from,to,distance,along,share,x,y\n,a,,,,,\n"
        "a,b,13,0,0,1,6\na,b,13,5,0.384615385,4,2\na,b,13,10,0.769230769,6,5\na,b,13,13,1,6,8\n"
        "b,c,1,0,0,6,8\nb,c,1,1,1,6,9\n",
        1e-8);
}

static void bad_distances_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"voronoi --max-distance -1", "--max-distance"},
        {"voronoi --max-distance 3,2", "rise"},
        {"voronoi --max-distance 1,2 -o u.tif", "one number"},
        {"voronoi --tolerance 1e-9", "at least 1e-05"},
        {"voronoi --tolerance 2e-5 -o u.tif", "500000 by 500000 pixels"},
        {"distance --every 0", "--every"},
        {"distance --every 1e-9", "raise --every"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(i + 1 < COUNT_OF(cases) ? 2 : 1, "polynear %s u.wkt sites.csv", cases[i][0]);
        assert_said(cases[i][1]);
    }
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
        cmocka_unit_test(bands_part_each_cell),
        cmocka_unit_test(the_default_frame_cuts_no_reach_off),
        cmocka_unit_test(sites_too_close_for_rounding_are_mended_and_counted),
        cmocka_unit_test(a_raster_ends_at_the_reach_on_any_threads),
        cmocka_unit_test(every_fills_in_a_track),
        cmocka_unit_test(bad_distances_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
