/* The output formats, read back with GDAL, and what a failure leaves behind. */
#include "shell.h"

#include <cpl_minixml.h>
#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>

#define AWKWARD "<b>&\"Ö\\,\n</svg>"

static void text_stays_text(void **state) {
    (void)state;
    write_file("odd.csv", "id,x,y\n\"<b>&\"\"Ö\\,\n</svg>\",3,9\n=1+1,7,1\n-5,7,1\n@a,7,1\n");
    run(0, "polynear nearest u.wkt sites.csv odd.csv");
    assert_printed("query,rank,site,distance\n\"<b>&\"\"Ö\\,\n</svg>\",1,A,8\n"
                   "'=1+1,1,A,4\n-5,1,A,4\n'@a,1,A,4\n");
    assert_said("before 2 ids");

    static const char *const files[] = {"odd.geojson", "odd.gpkg"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        run(0, "polynear nearest u.wkt sites.csv odd.csv -o %s", files[i]);
        GDALDatasetH file = GDALOpenEx(files[i], GDAL_OF_VECTOR, NULL, NULL, NULL);
        for (int row = 0; row < 2; row++) {
            OGRFeatureH feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(file, 0));
            assert_string_equal(OGR_F_GetFieldAsString(feature, 0), row ? "=1+1" : AWKWARD);
            assert_true(OGR_F_GetFieldAsDouble(feature, 3) == (row ? 4 : 8));
            OGR_F_Destroy(feature);
        }
        GDALClose(file);
    }

    run(0, "polynear nearest u.wkt odd.csv queries.csv -o odd.svg");
    const char *svg = read_file("odd.svg");
    assert_null(strstr(svg, "<b>"));
    assert_holds(svg, "&#60;b&#62;&#38;&#34;Ö");
    assert_holds(svg, ">shortest path</text>");
    assert_holds(svg, " units</text>");
    CPLXMLNode *tree = CPLParseXMLString(svg);
    assert_non_null(tree);
    CPLDestroyXMLNode(tree);
}

static void geometry_goes_out_in_the_regions_crs(void **state) {
    (void)state;
    convert("lake.geojson", "mercator.gpkg", "-t_srs EPSG:3857");
    write_file("one.csv", "lon,lat\n15.03,58.02\n");
    double x = 6378137 * 15.03 * M_PI / 180, y = 6378137 * asinh(tan(58.02 * M_PI / 180));
    static const char *const cases[][3] = {{"lake.geojson", "a.gpkg", "4326"},
                                           {"mercator.gpkg", "b.geojson", "3857"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(0, "polynear nearest --paths %s receivers.csv one.csv -o %s", cases[i][0], cases[i][1]);
        GDALDatasetH file = GDALOpenEx(cases[i][1], GDAL_OF_VECTOR, NULL, NULL, NULL);
        OGRLayerH layer = GDALDatasetGetLayer(file, 0);
        assert_string_equal(OSRGetAuthorityCode(OGR_L_GetSpatialRef(layer), NULL), cases[i][2]);
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        OGRGeometryH path = OGR_F_GetGeometryRef(feature);
        assert_true(fabs(OGR_G_GetX(path, 0) / (i ? x : 15.03) - 1) < 1e-10);
        assert_true(fabs(OGR_G_GetY(path, 0) / (i ? y : 58.02) - 1) < 1e-10);
        OGR_F_Destroy(feature);
        GDALClose(file);
    }
}

static void assert_only_the_old_file_is_left(const char *extension) {
    run(0, "ls -A out | wc -l; cat out/old.%s; rm -r out", extension);
    assert_printed("1\nold\n");
}

static void a_failure_keeps_the_old_file_and_leaves_no_new_one(void **state) {
    (void)state;
    run(0,
        "awk 'BEGIN { print \"x,y\"; for (i = 0; i < 40000; i++) print \"1,\" i %% 9 }' >many.csv;"
        "(cat many.csv; echo 5,5) >late.csv");
    static const char *const extensions[] = {"csv", "gpkg"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        run(1,
            "mkdir out; echo old >out/old.%s; polynear nearest u.wkt sites.csv late.csv -o "
            "out/old.%s",
            extensions[i], extensions[i]);
        assert_said("line 40002");
        assert_only_the_old_file_is_left(extensions[i]);
    }
    /* A limit on the size of files stands in for a full disk. */
    static const char *const writers[][2] = {{"csv", "nearest u.wkt sites.csv many.csv"},
                                             {"gpkg", "nearest u.wkt sites.csv many.csv"},
                                             {"tif", "voronoi --tolerance 0.02 u.wkt sites.csv"}};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        run(1, "mkdir out; echo old >out/old.%s; ulimit -f 300; polynear %s -o out/old.%s",
            writers[i][0], writers[i][1], writers[i][0]);
        assert_said("cannot write out/old.");
        assert_only_the_old_file_is_left(writers[i][0]);
    }
    /* The queries' pipe stays open, so the command is stopped in the middle of its work. */
    run(0, "mkdir out; echo old >out/old.csv; mkfifo slow;"
           "polynear nearest u.wkt sites.csv slow -o out/old.csv & exec 3>slow; cat many.csv >&3;"
           "kill $!; ! wait $!");
    assert_only_the_old_file_is_left("csv");
}

static void a_closed_pipe_or_a_full_device_ends_the_command(void **state) {
    (void)state;
    run(0, "yes 'distance 1 1 1 4' | (polynear run u.wkt; echo $? >status) | head -1; cat status");
    assert_printed("3\n1\n");
    assert_null(strstr(said.items, "polynear"));
    run(1, "polynear nearest u.wkt sites.csv queries.csv >/dev/full");
    assert_said("cannot write to standard output");
}

static void a_replaced_file_keeps_its_mode_and_its_link(void **state) {
    (void)state;
    run(0, "echo old >private.csv; chmod 600 private.csv; ln -s private.csv link.csv;"
           "polynear distance u.wkt sites.csv -o link.csv && test -L link.csv &&"
           "ls -l private.csv | cut -c1-10 && head -1 private.csv");
    assert_printed("-rw-------\nfrom,to,distance\n");
    run(0, "echo old >log; polynear distance u.wkt sites.csv -o /dev/stdout >>log; head -2 log");
    assert_printed("old\nfrom,to,distance\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_stays_text),
        cmocka_unit_test(geometry_goes_out_in_the_regions_crs),
        cmocka_unit_test(a_failure_keeps_the_old_file_and_leaves_no_new_one),
        cmocka_unit_test(a_closed_pipe_or_a_full_device_ends_the_command),
        cmocka_unit_test(a_replaced_file_keeps_its_mode_and_its_link),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
