/* Regions as people have them: in pieces that do not quite meet, as lines, too large, or with
 * ponds. And what is said of points that no path joins. */
#include "shell.h"

#include <math.h>

/* Plans are drawn in metres from this point of UTM zone 33. */
#define EAST 500000
#define NORTH 6000000

static buffer plan;

static void add_box(double west, double south, double east, double north) {
    west += EAST, east += EAST, south += NORTH, north += NORTH;
    buffer_format(&plan, "POLYGON ((%.17g %.17g, %.17g %.17g, %.17g %.17g, %.17g %.17g))\n", west,
                  south, east, south, east, north, west, north);
}

static void start_plan(void) {
    buffer_clear(&plan);
    buffer_add_text(&plan, "SRID=32633;");
}

static void write_ends(pn_point from, pn_point to) {
    buffer text = {0};
    buffer_format(&text, "id,x,y\na,%.17g,%.17g\nb,%.17g,%.17g\n", EAST + from.x, NORTH + from.y,
                  EAST + to.x, NORTH + to.y);
    write_file("ends.csv", text.items);
    write_file("plan.wkt", plan.items);
    free(text.items);
}

static void assert_apart(const char *arguments, double wanted, double tolerance) {
    run(0, "polynear distance %s >matrix.csv && sed -n '3s/^[^,]*,[^,]*,//p' matrix.csv",
        arguments);
    double got = strtod(printed.items, NULL);
    if (got != wanted && !(fabs(got - wanted) <= tolerance * wanted && isfinite(wanted))) {
        fail_msg("`%s` gave %.12g, not %.12g\n%s", arguments, got, wanted, said.items);
    }
}

static void assert_not_said(const char *part) {
    if (strstr(said.items, part)) {
        fail_msg("did not expect `%s` in\n%s", part, said.items);
    }
}

/* ---- Cracks and gaps ---- */

static void a_crack_is_closed_unless_asked_or_without_a_crs(void **state) {
    (void)state;
    start_plan();
    add_box(0, 0, 500, 100);
    add_box(500.0003, -900, 1000, 900);
    write_ends((pn_point){100, 100}, (pn_point){800, 500});
    assert_apart("plan.wkt ends.csv", 400 + 500, 1e-6); /* round the corner of the river's mouth */
    assert_said("closed cracks between 1 pair of polygons; the widest was 0.0003 m");
    assert_apart("--close-gaps 0 plan.wkt ends.csv", INFINITY, 0);
    assert_apart("--planar plan.wkt ends.csv", INFINITY, 0);
    assert_said("come within 0.0003 of each other");
    assert_apart("--planar --close-gaps 0.001 plan.wkt ends.csv", 900, 1e-6);
}

static void a_crack_gives_no_detour_in_any_crs(void **state) {
    (void)state;
    write_file("ring.csv", "id,WKT\n"
                           "1,\"POLYGON ((10 54, 10.01 54, 10.01 54.001, 10.001 54.001, 10.001 "
                           "54.02, 10.01 54.02, 10.01 54.021, 10 54.021, 10 54))\"\n"
                           "2,\"POLYGON ((10.01000001 54, 10.02 54, 10.02 54.021, 10.01 54.021, "
                           "10.01 54.02, 10.019 54.02, 10.019 54.001, 10.01000001 54.001, "
                           "10.01000001 54))\"\n");
    write_file("ends.csv", "id,WKT\n1,POINT (10.005 54.0005)\n2,POINT (10.015 54.0005)\n");
    convert("ends.csv", "ends.gpkg", "-a_srs EPSG:4326");
    static const char *const systems[] = {"4326", "3857", "4230", "4807", "2263", "32632"};
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        buffer arguments = {0};
        buffer_format(&arguments, "-overwrite -s_srs EPSG:4326 -t_srs EPSG:%s", systems[i]);
        convert("ring.csv", "ring.gpkg", arguments.items);
        assert_apart("ring.gpkg ends.gpkg", 655.75, 1e-3);
        assert_apart("--close-gaps 0 ring.gpkg ends.gpkg", 2 * (268.1 + 2114.8) + 1179.8, 1e-3);
        free(arguments.items);
    }
}

static void tiles_of_land_do_not_leak(void **state) {
    (void)state;
    start_plan();
    add_box(0, 0, 100, 1000);
    add_box(0, 1000.0003, 100, 2000);
    write_ends((pn_point){-75, 1000}, (pn_point){175, 1000});
    assert_apart("--land plan.wkt ends.csv", 2 * hypot(75, 1000) + 100, 1e-8);
    assert_apart("--land --close-gaps 0 plan.wkt ends.csv", 250, 1e-8);
}

static void tiles_that_meet_exactly_are_left_alone(void **state) {
    (void)state;
    start_plan();
    for (int i = 0; i < 8; i++) { /* three by three, less a corner */
        int row = i / 3;
        add_box(100 * (i % 3), 100 * row, 100 * (i % 3 + 1), 100 * (row + 1));
    }
    write_ends((pn_point){170, 300}, (pn_point){300, 170});
    assert_apart("plan.wkt ends.csv", 2 * hypot(30, 100), 1e-12);
    assert_not_said("closed");
    assert_apart("--close-gaps 50 plan.wkt ends.csv", 2 * hypot(30, 100), 1e-12);
}

static void the_advice_for_bridges_works(void **state) {
    (void)state;
    start_plan();
    add_box(0, 0, 300, 100);
    add_box(308, 0, 600, 100);
    add_box(612, 0, 1000, 100);
    write_ends((pn_point){100, 50}, (pn_point){900, 50});
    assert_apart("plan.wkt ends.csv", INFINITY, 0);
    assert_said("1 of 2 points cannot reach the rest, as they lie in 2 separate parts");
    assert_said("within 12 m");
    assert_said("--close-gaps 14 joins");
    assert_apart("--close-gaps 14 plan.wkt ends.csv", 800, 1e-12);
    assert_said("closed gaps between 2 pairs");
}

/* ---- Parts ---- */

static void every_command_tells_of_a_point_in_a_pond(void **state) {
    (void)state;
    write_file("pond.wkt", "MULTIPOLYGON (((0 0, 1000 0, 1000 100, 0 100)), "
                           "((80 130, 120 130, 120 140, 80 140)))");
    write_file("ends.csv", "id,x,y\na,100,125\nb,900,100\n");
    write_file("pair.csv", "from,to\na,b\nb,b\n");
    write_file("fish.csv", "x,y\n99,99\n");
    static const char *const commands[][2] = {
        {"distance --snap 50 pond.wkt ends.csv", "1 of 2 points"},
        {"distance --snap 50 --track pond.wkt ends.csv", "1 row has no path"},
        {"distance --snap 50 --pairs pair.csv pond.wkt ends.csv", "1 row has no path"},
        {"nearest --snap 50 pond.wkt ends.csv fish.csv", "1 of 3 points"},
        {"voronoi --snap 50 pond.wkt ends.csv", "1 of 2 points"},
        {"run pond.wkt ops", "3 questions found no path"}};
    write_file("ops", "insert 1 90 135\nnearest 9 9\ndistance 9 9 90 135\npath 9 9 90 135\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        run(0, "polynear %s", commands[i][0]);
        assert_said(commands[i][1]);
        assert_said("within 30 of each other");
        assert_said("--largest-part");
    }
    assert_apart("--snap 50 --largest-part pond.wkt ends.csv", 800, 0);
    assert_said("dropped 1 smaller part");
    write_file("pair.csv", "from,to\na,a\nb,b\n");
    run(0, "polynear distance --snap 50 --pairs pair.csv pond.wkt ends.csv");
    assert_not_said("--largest-part");
}

static void a_lake_in_the_land_is_a_smaller_part(void **state) {
    (void)state;
    write_file("isle.wkt", "POLYGON ((0 0, 10 0, 10 10, 0 10), (1 4, 3 4, 3 6, 1 6))");
    write_file("ends.csv", "x,y\n0.75,5\n-4000,5\n");
    assert_apart("--land --snap 1 isle.wkt ends.csv", INFINITY, 0);
    assert_not_said("--close-gaps"); /* it would join the land */
    assert_apart("--land --snap 1 --largest-part isle.wkt ends.csv", 4000, 1e-12);
}

/* ---- Lines ---- */

static void lines_become_channels_beside_polygons(void **state) {
    (void)state;
    write_file("river.wkt", "MULTILINESTRING ((0 0, 3000 0), (3000 0, 3000 3000))");
    write_file("ends.csv", "x,y\n0,0\n3000,4000\n");
    run(1, "polynear distance river.wkt ends.csv");
    assert_said("--width D makes channels");
    run(0, "echo ' POLYGON ((2000 3000, 4000 3000, 4000 5000, 2000 5000))' >>river.wkt");
    assert_apart("--width 20 river.wkt ends.csv", hypot(2990, 10) + hypot(10, 3990), 1e-12);
    assert_apart("--width 20 --clip -50,-50,3005,4500 river.wkt ends.csv",
                 hypot(2990, 10) + hypot(10, 3990), 1e-12);

    /* 200 m is 0.0009044 degrees of latitude to each side, and 0.0008983 of longitude. */
    write_file("river.wkt", "SRID=4326;LINESTRING (179.99 0, -179.99 0, -179.99 0.02)");
    write_file("ends.csv", "x,y\n179.99,0\n-179.99,0.02\n");
    assert_apart("--width 200 river.wkt ends.csv", hypot(2126.39, 100) + hypot(100, 2111.49), 1e-4);
}

/* ---- Study areas ---- */

static void a_clip_is_a_box_or_a_file_in_any_crs(void **state) {
    (void)state;
    start_plan();
    add_box(400, 400, 500, 2100);
    /* A fault far from the study area does no harm. */
    buffer_add_text(&plan, "POLYGON ((0 0, 9 9, 9 0, 0 9))");
    write_ends((pn_point){300, 1600}, (pn_point){600, 1600});
    double round = 2 * hypot(100, 1200) + 100;
    assert_apart("--land --clip 500000,6000000,500900,6002000 plan.wkt ends.csv", round, 1e-12);
    write_file("area.csv", "id,WKT\n1,\"POLYGON ((500000 6000000, 500900 6000000, 500900 6002000, "
                           "500000 6002000, 500000 6000000))\"\n");
    convert("area.csv", "area.kml", "-s_srs EPSG:32633 -t_srs EPSG:4326");
    assert_apart("--land --clip area.kml plan.wkt ends.csv", round, 1e-12);
    assert_apart("--land --clip 500000,6001000,500900,6002000 plan.wkt ends.csv", INFINITY, 0);
    assert_said("a wider --clip");

    run(1, "polynear distance --clip 10,50,11,51 plan.wkt ends.csv");
    assert_said("nothing of plan.wkt is within --clip");
    run(2, "polynear distance --clip 9,0,1,5 plan.wkt ends.csv");
    assert_said("west, south, east, north");
    run(2, "polynear distance --clip 1,2,3 plan.wkt ends.csv");
    run(2, "polynear distance --land --margin 5 --clip 1,2,3,4 plan.wkt ends.csv");
    run(2, "cp lake.geojson c.geojson; polynear distance --clip c.geojson -o c.geojson plan.wkt "
           "ends.csv");
}

static void a_clip_of_the_world_counts_longitudes_in_any_turn(void **state) {
    (void)state;
    write_file("ends.csv", "lon,lat\n176,-17.8\n-178,-16.4\n");
    run(0,
        "ln -sf '%s'/data/ne_110m_land.* . && polynear distance --land ne_110m_land.shp ends.csv "
        "| sed -n '3s/.*,//p'",
        SOURCE_FOLDER);
    double round_fiji = strtod(printed.items, NULL);
    assert_apart("--land --clip 170,-25,-170,-10 ne_110m_land.shp ends.csv", round_fiji, 1e-6);
    assert_apart("--land --clip 170,-25,190,-10 ne_110m_land.shp ends.csv", round_fiji, 1e-6);
    assert_apart("--land --clip=-190,-25,-170,-10 ne_110m_land.shp ends.csv", round_fiji, 1e-6);

    write_file("sea.wkt", "SRID=4326;POLYGON ((0 -50, 360 -50, 360 50, 0 50))");
    write_file("ends.csv", "lon,lat\n-1,0\n1,0\n");
    assert_apart("--clip -5,-5,5,5 sea.wkt ends.csv", 2 * 111319.49079, 1e-8);
}

/* ---- The frame around land ---- */

static void the_default_frame_grows_for_every_command(void **state) {
    (void)state;
    write_file("isle.wkt", "POLYGON ((0 -30, 100 -30, 100 30, 0 30))");
    write_file("ends.csv", "id,x,y\na,-40,0\nb,4100,0\n");
    write_file("near.csv", "id,x,y\na,-40,0\n");
    double round = 50 + 100 + hypot(4000, 30);
    assert_apart("--land isle.wkt ends.csv", round, 1e-12);
    assert_said("widened the water around isle.wkt for 1 point up to 3950 beyond it");
    assert_apart("--land --track isle.wkt ends.csv", round, 1e-12);
    run(0, "polynear prepare --land isle.wkt -o isle.pnr");
    assert_apart("isle.pnr ends.csv", round, 1e-12);
    run(0, "polynear prepare --land --margin 50 isle.wkt -o isle.pnr");
    run(1, "polynear distance isle.pnr ends.csv");
    run(0, "printf 'insert 1 -40 0\\nnearest 4100 0\\n' | polynear run --land isle.wkt");
    assert_printed("1 4150.112498418\n");
    /* The far query comes in a late batch, while others are being answered. */
    run(0, "(echo x,y; yes -- -40,9 | head -n 70000; echo 4100,0) |"
           "polynear nearest --land --threads 2 isle.wkt near.csv - | tail -n 2");
    assert_printed("70000,1,a,9\n70001,1,a,4150.112498418\n");
}

static void a_frame_does_not_lengthen_a_path_on_the_earth(void **state) {
    (void)state;
    write_file("bar.wkt", "SRID=4326;POLYGON ((-50 -1, 50 -1, 50 1, -50 1))");
    write_file("ends.csv", "x,y\n-99,0\n99,0\n");
    assert_apart("--land bar.wkt ends.csv", 162 * 111319.49079, 1e-6);
}

static void a_point_that_was_misread_does_not_widen_the_frame(void **state) {
    (void)state;
    start_plan();
    add_box(0, 0, 100, 100);
    write_ends((pn_point){0, 0}, (pn_point){0, 0});
    run(1, "printf 'x,y\\n15,54\\n' | polynear distance --land plan.wkt -");
    assert_said("add --crs EPSG:4326");
    run(1, "printf 'x,y\\n6000000,499990\\n' | polynear distance --land plan.wkt -");
    assert_said("look swapped");
    write_file("ends.csv", "x,y\n499990,6000000\n500110,6000000\n1e30,1e30\n");
    assert_apart("--land --skip --planar plan.wkt ends.csv", 120, 1e-12);
    write_ends((pn_point){-10, 0}, (pn_point){-9e5, 0});
    assert_apart("--land plan.wkt ends.csv", 9e5 - 10, 1e-12);
    assert_said("off by up to");
}

static void sites_on_a_converted_shore_survive_a_wider_frame(void **state) {
    (void)state;
    write_file("cap.wkt", "SRID=3413;POLYGON ((-9e5 -9e5, 9e5 -9e5, 9e5 9e5, -9e5 9e5))");
    write_file("far.csv", "lon,lat\n15,30\n");
    run(0, "(echo x,y; seq -f '%%.0f,900000' -899000 7001 899000) >shore.csv &&"
           "polynear nearest --land --paths cap.wkt shore.csv far.csv &&"
           "polynear distance --land cap.wkt shore.csv far.csv");
    assert_said("widened");
}

static void a_saved_region_refuses_to_be_tidied(void **state) {
    (void)state;
    run(0, "polynear prepare --clip 0,0,10,9.5 u.wkt -o u.pnr");
    static const char *const options[] = {"--clip 0,0,1,1", "--close-gaps 0", "--largest-part",
                                          "--width 1"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        run(2, "polynear distance %s u.pnr sites.csv", options[i]);
        assert_said("which is a saved region");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crack_is_closed_unless_asked_or_without_a_crs),
        cmocka_unit_test(a_crack_gives_no_detour_in_any_crs),
        cmocka_unit_test(tiles_of_land_do_not_leak),
        cmocka_unit_test(tiles_that_meet_exactly_are_left_alone),
        cmocka_unit_test(the_advice_for_bridges_works),
        cmocka_unit_test(every_command_tells_of_a_point_in_a_pond),
        cmocka_unit_test(a_lake_in_the_land_is_a_smaller_part),
        cmocka_unit_test(lines_become_channels_beside_polygons),
        cmocka_unit_test(a_clip_is_a_box_or_a_file_in_any_crs),
        cmocka_unit_test(a_clip_of_the_world_counts_longitudes_in_any_turn),
        cmocka_unit_test(the_default_frame_grows_for_every_command),
        cmocka_unit_test(a_frame_does_not_lengthen_a_path_on_the_earth),
        cmocka_unit_test(a_point_that_was_misread_does_not_widen_the_frame),
        cmocka_unit_test(sites_on_a_converted_shore_survive_a_wider_frame),
        cmocka_unit_test(a_saved_region_refuses_to_be_tidied),
    };
    int failures = cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
    free(plan.items);
    return failures;
}
