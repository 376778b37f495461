/* `polynear prepare`, and saved regions in the place of their sources. */
#include "shell.h"

#include <ogr_srs_api.h>
#include <stdio.h>

/* `command` has $r for the region and $o for a file's stem. */
static void assert_same_from_both(const char *source, const char *command, const char *extension) {
    run(0,
        "r='%s' o=source; polynear %s -o $o.%s && r=saved.pnr o=saved && polynear %s -o $o.%s &&"
        "cmp source.%s saved.%s",
        source, command, extension, command, extension, extension, extension);
}

static void every_command_gives_the_same_results(void **state) {
    (void)state;
    run(0, "polynear prepare --threads 2 lake.geojson -o saved.pnr");
    assert_said("1 part and 1 hole");
    assert_printed("");
    static const char *const cases[][2] = {
        {"nearest -k 2 --paths $r receivers.csv fish.csv --snap 500", "geojson"},
        {"distance $r receivers.csv", "svg"},
        {"distance --wide $r receivers.csv", "csv"},
        {"voronoi $r receivers.csv", "csv"},
        {"voronoi --tolerance 100 $r receivers.csv", "tif"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_same_from_both("lake.geojson", cases[i][0], cases[i][1]);
    }
    assert_said("distances are in metres on the WGS 84 ellipsoid");
    run(0, "polynear run lake.geojson season.txt >a && polynear run saved.pnr season.txt | cmp a");
    run(0, "polynear prepare u.wkt -o saved.pnr");
    assert_same_from_both("u.wkt", "inspect $r sites.csv", "svg");
}

static void the_crs_and_the_options_are_kept(void **state) {
    (void)state;
    static const char *const systems[] = {
        "-t_srs EPSG:32633", "-t_srs EPSG:3857",
        "-t_srs \"+proj=tmerc +lon_0=15 +ellps=bessel +towgs84=414,41,603 +units=ft\""};
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        run(0, "rm -f other.gpkg");
        convert("lake.geojson", "other.gpkg", systems[i]);
        run(0, "polynear prepare other.gpkg -o saved.pnr");
        assert_same_from_both("other.gpkg", "distance --paths $r receivers.csv", "csv");
    }
    /* An island whose longitudes run past 180, as those of the paths must, but in GeoJSON. */
    write_file("isle.wkt", "POLYGON ((184 -1, 186 -1, 186 1, 184 1, 184 -1))");
    write_file("ports.csv", "lon,lat\n183,0\n-173,0.2\n");
    run(0, "polynear prepare --land --margin 90 --crs 4326 isle.wkt -o saved.pnr");
    assert_same_from_both("--land --margin 90 --crs 4326 isle.wkt", "distance $r ports.csv",
                          "geojson");
    assert_holds(read_file("saved.geojson"), "[-173,0.2]");
    run(0, "polynear distance --paths saved.pnr ports.csv");
    assert_holds(printed.items, "187 0.2");
}

static void it_goes_through_pipes_and_can_be_saved_again(void **state) {
    (void)state;
    run(0, "polynear prepare u.wkt -o - | polynear distance --wide - queries.csv");
    assert_printed("from,q,r\nq,0,10.233345472034\nr,10.233345472034,0\n");
    run(0, "polynear prepare lake.geojson -o plain && polynear prepare plain -o again.pnr &&"
           "cmp plain again.pnr");
}

/* As another program might: unprepared, with open rings, the hole first, and no notes. */
static void save_frame(const char *crs, const char *plane_crs) {
    const pn_point hole[] = {{-100, -100}, {100, -100}, {100, 100}, {-100, 100}};
    const pn_point shell[] = {{-400, -400}, {400, -400}, {400, 400}, {-400, 400}};
    const pn_ring rings[] = {{hole, 4}, {shell, 4}};
    pn_region_options options = {.defer_preparation = true};
    pn_region_source source = {sizeof source, rings, 2, crs, plane_crs, NULL};
    pn_region *region = NULL;
    FILE *file = fopen("frame.pnr", "wb");
    assert_int_equal(pn_region_create(rings, 2, &options, &region, NULL), PN_OK);
    assert_int_equal(pn_region_save(region, &source, write_to, file, NULL), PN_OK);
    fclose(file);
    pn_region_destroy(region);
}

static void files_of_other_programs_open(void **state) {
    (void)state;
    write_file("one.csv", "x,y\n200,0\n");
    save_frame(NULL, NULL);
    run(0, "polynear voronoi frame.pnr one.csv | cut -d, -f1,2");
    assert_printed("site,area\n1,600000\n");
    run(0, "awk 'BEGIN { print \"x,y\"; for (i = 0; i < 20000; i++) print 200 \",\" i %% 99 }' |"
           "polynear nearest frame.pnr one.csv - >/dev/null");
    assert_said("frame.pnr has no routes around islands");

    save_frame(SRS_WKT_WGS84_LAT_LONG,
               "PROJCS[\"local\"," SRS_WKT_WGS84_LAT_LONG ",PROJECTION[\"Azimuthal_Equidistant\"],"
               "PARAMETER[\"latitude_of_center\",0],PARAMETER[\"longitude_of_center\",20],"
               "UNIT[\"metre\",1]]");
    run(0, "echo 'distance 20.002 0 20.003 0' | polynear run frame.pnr");
    assert_printed("111.3194907933\n");
    assert_said("distances are in metres in the saved projection; lengths are off by at most");
    run(0, "echo 'path 20.002 0 20.003 0' | polynear run frame.pnr");
    assert_string_equal(printed.items, "LINESTRING (20.002 0, 20.003 0)\n");
    save_frame(SRS_WKT_WGS84_LAT_LONG, NULL);
    run(0, "polynear distance frame.pnr one.csv");
    assert_said("its CRS is ignored");
    save_frame("u.wkt", NULL);
    run(1, "polynear distance frame.pnr one.csv");
    assert_said("its CRS, `u.wkt`, is not WKT");
}

static void options_that_cannot_apply_are_refused(void **state) {
    (void)state;
    run(0, "polynear prepare lake.geojson -o lake.pnr && polynear prepare u.wkt -o u.pnr &&"
           "polynear distance --crs 4326 lake.pnr receivers.csv &&"
           "polynear distance --planar u.pnr sites.csv");
    static const char *const cases[][2] = {
        {"run --land u.pnr", "--land does not apply to u.pnr, which is a saved region"},
        {"run --repair u.pnr", "--repair does not apply"},
        {"run --layer a u.pnr", "--layer does not apply"},
        {"run --crs 4326 u.pnr", "--crs does not apply to u.pnr, which was saved without a CRS"},
        {"run --planar lake.pnr", "--planar does not apply to lake.pnr, which was saved with a"},
        {"prepare u.wkt", "add -o FILE.pnr"},
        {"prepare u.wkt -o sites.csv", "end the name with .pnr"},
        {"prepare u.pnr -o ./u.pnr", "would replace the input"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(2, "polynear %s", cases[i][0]);
        assert_said(cases[i][1]);
    }
}

static void a_bad_file_is_refused_with_the_cause(void **state) {
    (void)state;
    run(0, "polynear prepare u.wkt -o u.pnr");
    static const char *const cases[][2] = {
        {"head -c 500 u.pnr", "bad.pnr: the saved region is cut short: it ends after 500 bytes"},
        {"true", "cut short"},
        {"head -c 140 u.pnr; printf x; tail -c +142 u.pnr", "damaged: a checksum is wrong"},
        {"cat u.pnr u.pnr", "more bytes follow its end"},
        {"cat u.wkt", "not a saved region"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(1, "(%s) >bad.pnr; polynear run bad.pnr", cases[i][0]);
        assert_said(cases[i][1]);
    }
}

static void a_failure_keeps_the_old_file_and_leaves_no_new_one(void **state) {
    (void)state;
    write_file("bow.wkt", "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))");
    run(1, "mkdir out; echo old >out/old.pnr; polynear prepare bow.wkt -o out/old.pnr");
    run(1, "ulimit -f 2; polynear prepare lake.geojson -o out/old.pnr");
    assert_said("cannot write out/old.pnr");
    /* Once the region's pipe is open, so is the new file. */
    run(0, "mkfifo slow; polynear prepare slow -o out/old.pnr & exec 3>slow; ls -A out | wc -l;"
           "kill $!; ! wait $! && ls -A out && cat out/old.pnr");
    assert_printed("2\nold.pnr\nold\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_gives_the_same_results),
        cmocka_unit_test(the_crs_and_the_options_are_kept),
        cmocka_unit_test(it_goes_through_pipes_and_can_be_saved_again),
        cmocka_unit_test(files_of_other_programs_open),
        cmocka_unit_test(options_that_cannot_apply_are_refused),
        cmocka_unit_test(a_bad_file_is_refused_with_the_cause),
        cmocka_unit_test(a_failure_keeps_the_old_file_and_leaves_no_new_one),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
