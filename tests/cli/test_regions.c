/* Regions and points in GIS formats and coordinate systems; dissolving, repair and --land. */
#include "shell.h"

#include <cpl_conv.h>

static void write_polygons(const char *path, const char *first, const char *second) {
    buffer json = {0};
    const char *start = "{\"type\":\"Feature\",\"properties\":{},"
                        "\"geometry\":{\"type\":\"Polygon\",\"coordinates\":";
    buffer_format(&json, "{\"type\":\"FeatureCollection\",\"features\":[%s[%s]}}", start, first);
    if (second) {
        buffer_format(&json, ",%s[%s]}}", start, second);
    }
    buffer_add_text(&json, "]}");
    write_file(path, json.items);
    free(json.items);
}

static void zip_shapefile(void) {
    static const char *const endings[] = {"shp", "shx", "dbf", "prj"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        buffer from = {0}, to = {0};
        buffer_format(&from, "utm.%s", endings[i]);
        buffer_format(&to, "/vsizip/lake.zip/my lake/utm.%s", endings[i]);
        assert_int_equal(CPLCopyFile(to.items, from.items), 0);
        free(from.items);
        free(to.items);
    }
}

static void one_lake_gives_the_same_answers_in_every_form(void **state) {
    (void)state;
    run(0, "polynear nearest -k 2 lake.geojson receivers.csv fish.csv");
    assert_said("on the WGS 84 ellipsoid");
    /* The other forms are held to this answer, so it must not be empty. */
    assert_holds(printed.items, ",2,");
    char *expected = strdup(printed.items);
    convert("lake.geojson", "lake.gpkg", "-nln lake");
    convert("lake.geojson", "lake.fgb", "-dim XYZ");
    convert("lake.geojson", "lake.kml", "-f KML");
    convert("lake.geojson", "mercator.gpkg", "-t_srs EPSG:3857");
    convert("lake.geojson", "feet.shp", "-t_srs \"+proj=utm +zone=33 +datum=WGS84 +units=us-ft\"");
    convert("lake.geojson", "utm.shp", "-t_srs EPSG:32633 -dim XYZM");
    zip_shapefile();
    run(0, "iconv -f UTF-8 -t UTF-16 lake.geojson >wide.geojson");
    /* UTM's scale is 0.9996 here. The others end up on the Earth, as the first run does. */
    static const struct {
        const char *file, *note;
        double tolerance;
    } forms[] = {{"lake.gpkg", "ellipsoid", 1e-9},       {"lake.fgb", "ellipsoid", 1e-9},
                 {"lake.kml", "ellipsoid", 1e-9},        {"wide.geojson", "ellipsoid", 1e-9},
                 {"mercator.gpkg", "reprojected", 1e-6}, {"feet.shp", "ellipsoid", 1e-6},
                 {"utm.shp", "at most 0.041%", 4.1e-4},  {"lake.zip", "UTM zone 33N", 4.1e-4}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        run(0, "polynear nearest -k 2 %s receivers.csv fish.csv", forms[i].file);
        assert_alike(printed.items, expected, forms[i].tolerance);
        assert_said(forms[i].note);
    }

    write_file("fish.csvt", "String,CoordX,CoordY");
    write_file("receivers.csvt", "String,CoordX,CoordY");
    convert("fish.csv", "fish.gpx", "-a_srs EPSG:4326 -sql \"select id as name from fish\"");
    convert("receivers.csv", "lake.gpkg",
            "-update -nln receivers -s_srs EPSG:4326 -t_srs EPSG:3006");
    run(0, "polynear nearest -k 2 lake.gpkg lake.gpkg fish.gpx");
    assert_alike(printed.items, expected, 1e-6);
    free(expected);

    convert("utm.shp", "lake.gpkg", "-update -nln copy");
    run(1, "polynear run lake.gpkg");
    assert_said("choose with --layer: ");
    run(0, "polynear run --layer copy lake.gpkg");
    assert_said("UTM");
    run(0, "iconv -t UTF-16 utm.prj >wide.prj; rm utm.prj; polynear run --crs wide.prj utm.shp");
    assert_said("UTM zone 33N");
    run(1, "head -c 300 utm.shp >cut && mv cut utm.shp && polynear run utm.shp");
    assert_said("cannot read utm.shp");
}

/* On the equator of WGS 84, a degree is 111,319.49 m. */
static void distances_cross_the_antimeridian(void **state) {
    (void)state;
    write_polygons("split.json", "[[179,-1],[180,-1],[180,1],[179,1],[179,-1]]",
                   "[[-180,-1],[-179,-1],[-179,1],[-180,1],[-180,-1]]");
    write_file("jumps.wkt", "SRID=4326;POLYGON ((179 -1, -179 -1, -179 1, 179 1, 179 -1))");
    static const char *const files[] = {"split.json", "jumps.wkt"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        run(0, "echo distance 179.5 0 -179.5 0 | polynear run %s", files[i]);
        assert_alike(printed.items, "111319.49\n", 1e-6);
    }
}

/* The parallel at 60 degrees lies 10 km from the straight line between these corners. */
static void long_edges_follow_the_files_coordinates(void **state) {
    (void)state;
    write_file("band.wkt", "POLYGON ((0 59, 10 59, 10 60, 0 60, 0 59))");
    run(1, "printf 'nearest 5 59.01\\nnearest 3.3 60\\nnearest 3.3 59\\nnearest 5 60.01\\n' |"
           "polynear run --crs EPSG:4326 band.wkt");
    assert_printed("none\nnone\nnone\nerror\n");
}

static void doubtful_coordinates_get_advice(void **state) {
    (void)state;
    write_polygons("metres.geojson", "[[5e5,0],[501e3,0],[501e3,900],[5e5,900],[5e5,0]]", NULL);
    run(1, "polynear run metres.geojson");
    assert_said("--crs, or use --planar");
    run(0, "echo distance 500000 0 500300 400 | polynear run --planar metres.geojson");
    assert_printed("500\n");
    run(0, "echo distance 500000 0 500300 400 | polynear run --crs EPSG:32631 metres.geojson");
    assert_printed("500\n");
    write_polygons("plan.geojson", "[[0,0],[30,0],[30,20],[0,0]]", NULL);
    run(0, "polynear run plan.geojson");
    assert_said("add --planar");
    run(1, "sed 1s/lon,lat/y,x/ fish.csv | polynear nearest lake.geojson receivers.csv -");
    assert_said("x and y look swapped");
    run(1, "polynear nearest u.wkt sites.csv fish.csv");
    assert_said("fish.csv is in longitude and latitude, but u.wkt has no CRS");
    run(1, "echo 'POLYGON ((-180 -90, 180 -90, 180 91, -180 91, -180 -90))' |"
           "polynear run --crs 4326 - /dev/null");
    assert_said("is no longitude and latitude");
}

static void neighbouring_and_overlapping_features_are_dissolved(void **state) {
    (void)state;
    write_polygons("two.json", "[[0,0],[5,0],[5,9],[0,9],[0,0]]",
                   "[[5,2],[9,2],[9,6],[5,6],[5,2]]");
    run(0, "echo distance 1 3 8 3 | polynear run --planar two.json");
    assert_printed("7\n");
    write_file("inner.wkt", "POLYGON ((0 0, 9 0, 9 9, 0 9))\nPOLYGON ((2 2, 6 2, 6 6, 2 6))\n");
    run(0, "echo distance 1 3 8 3 | polynear run inner.wkt");
    assert_printed("7\n");
}

static void invalid_regions_are_refused_or_repaired(void **state) {
    (void)state;
    write_file("overlap.wkt", "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0),"
                              "(4 4, 4 8, 10 8, 10 4, 4 4), (8 6, 8 12, 14 12, 14 6, 8 6))");
    run(1, "polynear run overlap.wkt");
    assert_said("overlap.wkt is not a valid region");
    assert_said("--repair mends it");
    run(1, "printf 'distance 1 1 1 5\\nnearest 9 7\\n' | polynear run --repair overlap.wkt");
    assert_printed("4\nerror\n"); /* where the islands overlap is land */
    assert_said("now has 1 part, 1 hole and area 344");
    write_file("bow.wkt", "POLYGON ((10 50, 12 52, 12 50, 10 52, 10 50))");
    run(1, "polynear run --crs EPSG:4326 bow.wkt");
    assert_said("(11, 51)");
    run(1, "echo 'POLYGON ((0 0, 1 1, 0 0))' | polynear run --repair - /dev/null");
    assert_said("encloses no area");
    run(1, "echo 'LINESTRING (0 0, 1 1)' | polynear run - /dev/null");
    assert_said("holds no polygon");
}

static void land_is_gone_around(void **state) {
    (void)state;
    write_file("rock.wkt", "POLYGON ((0 0, 10 0, 10 8, 0 8, 0 0))");
    run(0, "echo distance -3 4 13 4 | polynear run --land rock.wkt");
    assert_printed("20\n");
    run(1, "printf 'x,y\\n-9,4\\n' | polynear distance --land --margin 50 rock.wkt -");
    assert_said("raise --margin");
    run(0, "echo distance -9 4 -9 5 | polynear run --land --margin 100 rock.wkt");
    assert_printed("1\n");
}

static void an_island_with_a_bad_vertex_does_not_vanish(void **state) {
    (void)state;
    write_polygons("bad.json", "[[0,0],[9,0],[9,9],[0,0]],[[5,1],[7,1],[7,null],[5,1]]", NULL);
    run(1, "polynear run bad.json");
    assert_said("bad.json, line 1, feature 1: a vertex is not");
}

/* Each case is the members of two features, and the names that they should get. */
static void geojson_ids_come_back_as_written(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"\"id\":17", "\"id\":0", "17\n0\n"},
        {"\"id\":\"a\"", "\"id\":\"007\"", "a\n007\n"},
        {"\"properties\":{\"id\":7}", "\"properties\":{\"id\":3}", "7\n3\n"},
        {"\"id\":1,\"properties\":{\"ID\":\"a\"}", "\"id\":2,\"properties\":{\"ID\":\"b\"}",
         "a\nb\n"},
        {"\"properties\":{\"id\":\"2024-01-02\"}", "\"properties\":{}", "2024-01-02\n2\n"},
        {"\"properties\":{\"id\":0.5}", "\"properties\":{\"id\":1234567890123456}",
         "0.5\n1234567890123456\n"},
    };
    const char *rest =
        "\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[1,1]}";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(0,
            "echo '{\"type\":\"FeatureCollection\",\"features\":[{%s,%s},{%s,%s}]}' >ids.json;"
            "polynear nearest --planar u.wkt sites.csv ids.json | sed 1d | cut -d, -f1",
            rest, cases[i][0], rest, cases[i][1]);
        assert_string_equal(printed.items, cases[i][2]);
    }
}

static void kml_and_gpx_load_in_any_encoding(void **state) {
    (void)state;
    static const char *const encodings[] = {"UTF-8", "UTF-16", "windows-1251"};
    static const char *const files[][2] = {
        {"kml",
         "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><Placemark><name>Щука</name>"
         "<Point><coordinates>3,9</coordinates></Point></Placemark></Document></kml>"},
        {"gpx", "<gpx version=\"1.1\"><wpt lon=\"3\" lat=\"9\"><name>Щука</name></wpt></gpx>"}};
    for (size_t i = 0; i < COUNT_OF(files) * COUNT_OF(encodings); i++) {
        const char *const *file = files[i % 2], *encoding = encodings[i / 2];
        run(0,
            "echo '<?xml version=\"1.0\" encoding=\"%s\"?>%s' | iconv -f UTF-8 -t %s >pike.%s;"
            "polynear nearest --planar u.wkt sites.csv pike.%s",
            encoding, file[1], encoding, file[0], file[0]);
        assert_printed("query,rank,site,distance\nЩука,1,A,8\n");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_lake_gives_the_same_answers_in_every_form),
        cmocka_unit_test(distances_cross_the_antimeridian),
        cmocka_unit_test(long_edges_follow_the_files_coordinates),
        cmocka_unit_test(doubtful_coordinates_get_advice),
        cmocka_unit_test(neighbouring_and_overlapping_features_are_dissolved),
        cmocka_unit_test(invalid_regions_are_refused_or_repaired),
        cmocka_unit_test(land_is_gone_around),
        cmocka_unit_test(an_island_with_a_bad_vertex_does_not_vanish),
        cmocka_unit_test(geojson_ids_come_back_as_written),
        cmocka_unit_test(kml_and_gpx_load_in_any_encoding),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
