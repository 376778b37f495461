/* Files as they are published and kept: archives, links, folders, workbooks and journals. And the
 * columns and rows of tables that are no plain list of points. */
#include "shell.h"

#include <cpl_vsi.h>
#include <gdal.h>

#define SAMPLES SOURCE_FOLDER "/tests/cli/samples/"

static const char half_a_degree[] = "from,to,distance\n,a,\na,b,55659.7453966\n";

static void make_sea(void) {
    write_file("sea.wkt", "SRID=4326;POLYGON ((0 -1, 1 -1, 1 1, 0 1))");
    write_file("sea.csv", "id,WKT\n1,\"POLYGON ((0 -1, 1 -1, 1 1, 0 1, 0 -1))\"\n");
    write_file("ends.csv", "id,lon,lat\na,0.2,0\nb,0.7,0\n");
    run(0, "rm -rf sea.shp sea.shx sea.dbf sea.prj sea.gpkg store");
    convert("sea.csv", "sea.shp", "-a_srs EPSG:4326");
    convert("sea.csv", "sea.gpkg", "-a_srs EPSG:4326");
}

static void assert_reads(const char *region) {
    run(0, "polynear distance --track %s ends.csv", region);
    assert_printed(half_a_degree);
}

static void zip(const char *archive, const char *member, const char *file) {
    buffer name = {0};
    buffer_format(&name, "/vsizip/%s/%s", archive, member);
    GByte *bytes = NULL;
    vsi_l_offset size = 0;
    assert_true(VSIIngestFile(NULL, file, &bytes, &size, -1));
    VSILFILE *copy = VSIFOpenL(name.items, "wb");
    assert_int_equal(VSIFWriteL(bytes, 1, size, copy), size);
    assert_int_equal(VSIFCloseL(copy), 0);
    VSIFree(bytes);
    free(name.items);
}

static void zip_shapefile(const char *archive, const char *stem, bool in_capitals) {
    static const char *const parts[][3] = {{"sea.shp", "shp", "SHP"},
                                           {"sea.shx", "shx", "SHX"},
                                           {"sea.dbf", "dbf", "DBF"},
                                           {"sea.prj", "prj", "PRJ"}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buffer member = {0};
        buffer_format(&member, "%s.%s", stem, parts[i][1 + in_capitals]);
        zip(archive, member.items, parts[i][0]);
        free(member.items);
    }
}

/* ---- Regions ---- */

static void archives_open_with_or_without_a_folder(void **state) {
    (void)state;
    make_sea();
    zip_shapefile("flat.zip", "sea", false);
    zip("flat.zip", "__MACOSX/._sea.shp", "sea.prj");
    assert_reads("flat.zip");
    zip_shapefile("DEEP.zip", "a b/c/SEA", true);
    assert_reads("DEEP.zip");
    zip_shapefile("flat.zip", "other", false);
    run(1, "polynear distance flat.zip ends.csv");
    assert_said("choose with --layer");
    assert_reads("--layer other flat.zip");

    zip("package.zip", "sea.gpkg", "sea.gpkg");
    assert_reads("package.zip");
    write_file("bad.json", "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[1,null],[1,1],[0,0]]]}");
    zip("text.zip", "sea.geojson", "bad.json");
    run(1, "polynear distance text.zip ends.csv");
    assert_said("text.zip, line 1: a vertex is not");
}

static void links_are_followed_part_by_part_or_as_a_whole(void **state) {
    (void)state;
    make_sea();
    run(0, "mkdir store && ln -s ../sea.shp store/lone.shp && n=0 &&"
           "for part in shp shx dbf prj gpkg; do"
           "  cp sea.$part store/$((n += 1)) && ln -s $n store/kept.$part; done");
    assert_reads("store/lone.shp");
    assert_reads("store/kept.shp");
    assert_reads("store/kept.gpkg");
    run(1, "rm store/4 && polynear distance store/kept.shp ends.csv");
    assert_said("kept.prj cannot be opened");
}

static void a_crs_that_cannot_be_read_is_named(void **state) {
    (void)state;
    make_sea();
    run(0, "(printf '\\357\\273\\277\\n'; cat sea.prj) >marked && mv marked sea.prj");
    assert_reads("sea.shp");
    run(0, "rm sea.prj && echo EPSG:4326 >SEA.Prj");
    assert_reads("sea.shp");
    run(1, "rm SEA.Prj && echo 'GEOGCS[\"WGS 84\",DATUM[' >sea.prj && polynear distance sea.shp "
           "ends.csv");
    assert_said("sea.prj is damaged");
    assert_reads("--crs 4326 sea.shp");
    zip_shapefile("damaged.zip", "sea", false);
    run(1, "polynear distance damaged.zip ends.csv");
    assert_said("sea.prj is damaged");
    run(0, ": >sea.prj && printf 'x,y\\n0,0\\n' | polynear distance sea.shp -");
    assert_said("sea.prj names no CRS");

    write_file("odd.geojson",
               "{\"type\":\"Polygon\",\"coordinates\":[[[0,-1],[1,-1],[1,1],[0,1]]],"
               "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"Our grid\"}}}");
    run(1, "polynear distance odd.geojson ends.csv");
    assert_said("Our grid is no CRS");
    assert_reads("--crs 4326 odd.geojson");
}

static void add_folder(buffer *kml, const char *name, const char *placemark) {
    buffer_format(kml, "<Folder><name>%s</name><Placemark>%s</Placemark></Folder>", name,
                  placemark);
}

static void folders_that_share_a_name_are_one_layer(void **state) {
    (void)state;
#define BASIN(corners)                                                                             \
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>" corners                                  \
    "</coordinates></LinearRing></outerBoundaryIs></Polygon>"
    buffer kml = {0};
    buffer_add_text(&kml, "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>");
    add_folder(&kml, "Basin", BASIN("0,-1 0.5,-1 0.5,1 0,1 0,-1"));
    add_folder(&kml, "Buoys", "<name>a</name><Point><coordinates>0.2,0</coordinates></Point>");
    add_folder(&kml, "Basin", BASIN("0.5,-1 1,-1 1,1 0.5,1 0.5,-1"));
    add_folder(&kml, "Buoys", "<name>b</name><Point><coordinates>0.7,0</coordinates></Point>");
    write_file("start", kml.items);
    run(0, "(cat start; echo '</Document></kml>') >all.kml && polynear distance --track all.kml "
           "all.kml");
    assert_printed(half_a_degree);
    add_folder(&kml, "Land", BASIN("5,5 6,5 6,6 5,5"));
    buffer_add_text(&kml, "</Document></kml>");
    write_file("all.kml", kml.items);
    run(1, "polynear distance all.kml all.kml");
    assert_said("choose with --layer: Basin, Land");
    assert_reads("--layer Basin all.kml");
    run(1, "polynear distance --layer 'Basin (#2)' all.kml all.kml");
    assert_said("`a` at (0.2, 0) is");
    free(kml.items);
}

/* ---- Points ---- */

static void workbooks_are_tables_like_any_other(void **state) {
    (void)state;
    make_sea();
    /* Each has a title, empty rows, a name with zeros, a position that shows fewer digits than it
     * has, one in degrees and minutes, a time, and two lines in a cell. */
    static const char *const books[][2] = {{"fixes.xlsx", "2026/05/01 10:20:30"},
                                           {"fixes.xls", "2026-05-01 10:20:30"},
                                           {"fixes.ods", "2026-05-01T10:20:30"}};
    for (size_t i = 0; i < COUNT_OF(books); i++) {
        run(0, "polynear distance --track --keep seen,note sea.wkt '" SAMPLES "%s'", books[i][0]);
        assert_holds(printed.items, books[i][1]);
        assert_holds(printed.items, ",\"two\nlines, \"\"q\"\"\"\n007,12,55659.1887");
        run(1, "polynear distance --clip 0,-1,0.5,1 sea.wkt '" SAMPLES "%s'", books[i][0]);
        assert_said("line 7: `12`");
    }
    convert("ends.csv", "two.xlsx", "-nln 2025");
    convert("ends.csv", "two.xlsx", "-update -nln 2026");
    run(1, "polynear distance sea.wkt two.xlsx");
    assert_said("choose with --points-layer: 2025, 2026");
    run(0, "polynear distance --track --points-layer 2026 sea.wkt two.xlsx");
    assert_printed(half_a_degree);
    write_file("pairs.csv", "from,to\nb,a\n");
    convert("pairs.csv", "pairs.ods", "");
    run(0, "polynear distance --pairs pairs.ods sea.wkt ends.csv");
    assert_printed("from,to,distance\nb,a,55659.7453966\n");
    run(1, "head -c 999 two.xlsx >cut.xlsx && polynear distance sea.wkt cut.xlsx");
    assert_said("cannot read cut.xlsx as a workbook");
}

static void an_impossible_position_is_a_fault_of_its_row(void **state) {
    (void)state;
    make_sea();
    static const char *const files[][3] = {
        {"fixes.geojson",
         "{\"type\":\"FeatureCollection\",\"features\":["
         "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[0.2,0]}},"
         "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":@}},"
         "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[0.7,0]}}]}",
         "[999,999] [0,-91] [1e999,0] '[\"\",\"\"]' null"},
        {"fixes.gpx",
         "<?xml version=\"1.0\"?><gpx version=\"1.1\"><wpt lat=\"0\" lon=\"0.2\"/><wpt @/>"
         "<wpt lat=\"0\" lon=\"0.7\"/></gpx>",
         "'lat=\"999\" lon=\"0\"' 'lat=\"NaN\" lon=\"NaN\"' 'lat=\"\" lon=\"\"'"}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        write_file("form", files[i][1]);
        run(0,
            "set -f; for bad in %s; do sed \"s/@/$bad/\" form >%s;"
            "  polynear distance --track sea.wkt %s 2>&1 | grep -c -e 'feature 2' -e ': Invalid';"
            "  polynear distance --track --skip sea.wkt %s | tail -n 1; done | sort -u",
            files[i][2], files[i][0], files[i][0], files[i][0]);
        assert_printed("1\n1,3,55659.7453966\n");
    }
}

static void a_station_may_be_listed_again_at_its_place(void **state) {
    (void)state;
    write_file("again.csv", "id,x,y\nA,3,1\nA,3.0,1\nB,,\nB,7,9\nA,3,1\n");
    run(0, "polynear distance --wide --skip u.wkt again.csv");
    assert_printed("from,A,B\nA,0,10.233345472\nB,10.233345472,0\n");
    assert_said("left out 3 rows");
    run(0, "polynear voronoi --skip --tolerance 1 u.wkt again.csv -o again.tif");
    GDALDatasetH image = GDALOpen("again.tif", GA_ReadOnly);
    float row = 0;
    assert_int_equal(GDALRasterIO(GDALGetRasterBand(image, 1), GF_Read, 8, 0, 1, 1, &row, 1, 1,
                                  GDT_Float32, 0, 0),
                     CE_None);
    assert_true(row == 4); /* of B in the file */
    GDALClose(image);
    write_file("again.csv", "id,x,y\nA,-1,1\nB,7,9\nA,-2,1\n");
    run(1, "polynear distance --snap 5 u.wkt again.csv");
    assert_said("line 4: the id `A` is taken by line 2, at another place");
}

static void a_column_of_names_is_pointed_out(void **state) {
    (void)state;
    static const char *const tables[][2] = {
        {"x,y,depth,Station.Name\\n1,1,9,7", "'Station.Name'"},
        {"when,who,x,y\\n5 May,Ada,1,1\\n6 May,Bo,2,2", "'who'"}};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        run(0, "printf '%s' | polynear distance u.wkt - | sed -n 2p", tables[i][0]);
        assert_printed("1,1,0\n");
        assert_said(tables[i][1]);
    }
    run(0, "printf 'kind,grid,x,y\\ncod,4,1,1\\ncod,5,2,2' | polynear distance u.wkt -");
    assert_string_equal(said.items, "");
}

static void trips_have_both_ends_in_a_row(void **state) {
    (void)state;
    static const char *const tables[][3] = {
        {"id,from_x,from_y,to_x,to_y\\nt,3,1,7,1", "", "t,t,4"},
        {"to,y2,x2,from,X1,Y1,from x,from y,to x,to y\\nq,1,7,p,3,1,0,0,0,0", "--x X1,x2 --y Y1,y2",
         "p,q,4"},
        {"Start Name;x-start;y-start;x-end (m);y-end (m);End Name\\np;3;1;7,5;1;q", "", "p,q,4.5"},
        {"7 1 3 1", "--x 3,1 --y 4,2", "1,1,4"},
        {"x0,y0,x1,y1\\n3,1,5,5", "--skip", "1,1,"}};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        run(0, "printf '%s' | polynear distance u.wkt --pairs - %s | tail -n 1 | tr -d '\\n'",
            tables[i][0], tables[i][1]);
        assert_printed(tables[i][2]);
    }
    make_sea();
    run(0, "printf 'origin lat,origin lon,destination lat,destination lon\\n0,0.2,0,0.7' |"
           "polynear distance sea.wkt --pairs -");
    assert_printed("from,to,distance\n1,1,55659.7453966\n");
    run(1, "printf 'from,to\\na,b' | polynear distance u.wkt --pairs -");
    assert_said("give the file of points");
    run(1, "printf 'x1,y1,x2,y2,from_x,from_y,to_x,to_y' | polynear distance u.wkt --pairs -");
    assert_said("more than one pair");
}

/* ---- Output ---- */

static void kept_columns_stay_text_in_every_format(void **state) {
    (void)state;
    write_file("fish.csv", "id,x,y,tag,Distance,fid,\"a \"\"b\"\"\"\nq,3,9,007,=1+1,1e3,\n");
    const char *command =
        "polynear nearest u.wkt sites.csv fish.csv --keep 'tag,distance,fid,a \"b\"'";
    run(0, "%s -k 2", command);
    assert_holds(printed.items, "query,rank,site,distance,tag,Distance_2,fid,\"a \"\"b\"\"\"\n"
                                "q,1,A,8,007,'=1+1,1e3,\nq,2,B,");
    static const char *const outputs[] = {"kept.geojson", "kept.gpkg"};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        run(0, "%s -o %s", command, outputs[i]);
        GDALDatasetH file = GDALOpenEx(outputs[i], GDAL_OF_VECTOR, NULL, NULL, NULL);
        OGRFeatureH row = OGR_L_GetNextFeature(GDALDatasetGetLayer(file, 0));
        static const char *const texts[] = {"007", "=1+1", "1e3", ""};
        for (int j = 0; j < 4; j++) {
            assert_int_equal(OGR_Fld_GetType(OGR_F_GetFieldDefnRef(row, 4 + j)), OFTString);
            assert_string_equal(OGR_F_GetFieldAsString(row, 4 + j), texts[j]);
        }
        OGR_F_Destroy(row);
        GDALClose(file);
    }
    run(0, "polynear nearest --planar u.wkt sites.csv kept.gpkg --keep tag | tail -n 1");
    assert_holds(printed.items, ",007\n");
    run(0, "printf 'from,to,why\\nA,A,\"x, y\"' | polynear distance u.wkt sites.csv --pairs - "
           "--keep why");
    assert_printed("from,to,distance,why\nA,A,0,\"x, y\"\n");
    run(1, "polynear nearest u.wkt sites.csv fish.csv --keep tags");
    assert_said("there is no column `tags`");
    run(2, "polynear distance u.wkt fish.csv --keep tag");
}

static void what_lay_beside_an_old_file_goes_with_it(void **state) {
    (void)state;
    run(0, "polynear distance u.wkt sites.csv -o old.gpkg");
    GDALDatasetH old = GDALOpenEx("old.gpkg", GDAL_OF_VECTOR | GDAL_OF_UPDATE, NULL, NULL, NULL);
    GDALDatasetReleaseResultSet(old,
                                GDALDatasetExecuteSQL(old, "PRAGMA journal_mode=WAL", NULL, NULL));
    GDALDatasetExecuteSQL(old, "DELETE FROM distance", NULL, NULL);
    run(1, "polynear distance u.wkt sites.csv -o old.gpkg");
    assert_said("another program has it open, and keeps changes in");
    assert_said("old.gpkg-wal");
    run(0, "for end in '' -wal -shm; do cp old.gpkg$end left.gpkg$end; done");
    GDALClose(old);

    run(0, "polynear distance u.wkt sites.csv -o left.gpkg && ls left.gpkg*");
    assert_printed("left.gpkg\n");
    GDALDatasetH written = GDALOpenEx("left.gpkg", GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_int_equal(OGR_L_GetFeatureCount(GDALDatasetGetLayer(written, 0), true), 4);
    GDALClose(written);
    run(0,
        "touch r.tif.ovr r.tif.aux.xml && polynear voronoi u.wkt sites.csv -o r.tif && ls r.tif*");
    assert_printed("r.tif\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(archives_open_with_or_without_a_folder),
        cmocka_unit_test(links_are_followed_part_by_part_or_as_a_whole),
        cmocka_unit_test(a_crs_that_cannot_be_read_is_named),
        cmocka_unit_test(folders_that_share_a_name_are_one_layer),
        cmocka_unit_test(workbooks_are_tables_like_any_other),
        cmocka_unit_test(an_impossible_position_is_a_fault_of_its_row),
        cmocka_unit_test(a_station_may_be_listed_again_at_its_place),
        cmocka_unit_test(a_column_of_names_is_pointed_out),
        cmocka_unit_test(trips_have_both_ends_in_a_row),
        cmocka_unit_test(kept_columns_stay_text_in_every_format),
        cmocka_unit_test(what_lay_beside_an_old_file_goes_with_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
