/* Regions on the Earth: lengths, frames, datums, and geometry as a GIS draws it. The true lengths
 * and places come from the geodesics of PROJ. */
#include "shell.h"

#include <gdal.h>
#include <geodesic.h>
#include <math.h>
#include <stdio.h>

#define WORLD "-180 -90, 180 -90, 180 90, -180 90, -180 -90"
#define LAND SOURCE_FOLDER "/data/ne_110m_land.shp"

static struct geod_geodesic earth;

static double geodesic(pn_point a, pn_point b) {
    double length;
    geod_inverse(&earth, a.y, a.x, b.y, b.x, &length, NULL, NULL);
    return length;
}

static void assert_near(double got, double expected, double slack) {
    if (!(fabs(got - expected) <= slack)) {
        fail_msg("got %.12g, expected %.12g", got, expected);
    }
}

static void write_ends(pn_point a, pn_point b) {
    run(0, "printf 'lon,lat\\n%.15g,%.15g\\n' >a.csv; printf 'lon,lat\\n%.15g,%.15g\\n' >b.csv",
        a.x, a.y, b.x, b.y);
}

static double measured(const char *region, pn_point a, pn_point b) {
    write_ends(a, b);
    run(0, "polynear distance --wide %s a.csv b.csv", region);
    return strtod(strrchr(printed.items, ',') + 1, NULL);
}

/* Each row is a region, its flags, and two places of WGS 84 that see each other in it. */
static void open_water_is_as_long_as_the_geodesic(void **state) {
    (void)state;
    static const struct {
        const char *flags, *wkt;
        pn_point a, b;
    } cases[] = {
        {"", "SRID=4326;POLYGON ((-60 -50, 60 -50, 60 50, -60 50))", {55, 0}, {55, 40}},
        {"", "SRID=4326;POLYGON ((" WORLD "), (20 20, 30 20, 30 30))", {179, 0}, {-179, 0}},
        {"", "SRID=4326;POLYGON ((" WORLD "), (20 20, 30 20, 30 30))", {0, 90}, {0, -90}},
        {"", "SRID=4326;POLYGON ((-180 70, 180 70, 180 90, -180 90))", {179, 75}, {-5, 75}},
        {"", "SRID=4326;POLYGON ((0 70, 90 70, 180 70, -90 70))", {100, 75}, {-80, 75}},
        {"",
         "SRID=4326;POLYGON ((0 80, 40 80, 40 90.00000000000003, 0 90.00000000000003))",
         {20, 82},
         {20, 87}},
        {"", "SRID=4326;POLYGON ((-170 -10, 170 -10, 170 10, -170 10))", {-80, 0}, {80, 0}},
        {"",
         "SRID=4326;POLYGON ((178 -1, 179.99999999999994 -1, 179.99999999999994 1, 178 1))"
         "POLYGON ((-179.9999999 -1, -178 -1, -178 1, -179.9999999 1))",
         {179, 0},
         {-179, 0}},
        {"", "SRID=4326;POLYGON ((120 -40, 280 -40, 280 40, 120 40))", {130, 0}, {-90, 0}},
        /* These two overlap, a turn apart. */
        {"",
         "SRID=4326;POLYGON ((170 -5, 185 -5, 185 5, 170 5)) POLYGON ((-178 -5, -170 -5, -170 5, "
         "-178 5))",
         {171, 0},
         {-171, 1}},
        /* A hole across the sides of the world. */
        {"",
         "SRID=4326;POLYGON ((" WORLD "), (179 5, -179 5, -179 9, 179 9))",
         {170, 0},
         {-170, 0}},
        /* Grads from Paris, degrees from Jakarta, a local datum, and one that is taken round the
           Earth. */
        {"", "SRID=4807;POLYGON ((-9 48, -3 48, -3 56, -9 56))", {-5, 44}, {-1, 50}},
        {"", "SRID=4807;POLYGON ((0 92, 30 92, 30 99, 0 99))", {10, 84}, {20, 88}},
        {"", "SRID=4813;POLYGON ((0 -6, 5 -6, 5 -2, 0 -2))", {107.5, -5}, {111, -3}},
        {"", "SRID=4230;POLYGON ((0 53, 8 53, 8 60, 0 60))", {1, 54}, {7, 59}},
        {"", "SRID=4230;POLYGON ((" WORLD "), (20 20, 30 20, 30 30))", {179, 0}, {-179, 0}},
        {"", "SRID=4269;POLYGON ((170 50, 200 50, 200 60, 170 60))", {175, 52}, {-165, 57}},
        /* Projections: true only at the vertices, round a pole, and across the antimeridian. */
        {"",
         "SRID=3034;POLYGON ((3543907 971239, 4456093 971239, 4235698 4223424, 3764302 4223424))",
         {10, 48},
         {10, 52}},
        {"", "SRID=3413;POLYGON ((-3e6 -3e6, 3e6 -3e6, 3e6 3e6, -3e6 3e6))", {170, 70}, {-20, 70}},
        {"", "SRID=3857;POLYGON ((19e6 4e6, 21e6 4e6, 21e6 6e6, 19e6 6e6))", {175, 40}, {-175, 42}},
        /* Frames: the whole Earth, across the antimeridian, and over a pole. */
        {"--land",
         "SRID=4326;POLYGON ((-100 10, -80 10, -80 30)) POLYGON ((80 10, 100 10, 100 30))",
         {170, 0},
         {-170, -80}},
        {"--land",
         "SRID=4326;POLYGON ((178 0, 180 0, 180 1)) POLYGON ((-180 0, -178 0, -180 1))",
         {177, -1},
         {-177, -1}},
        {"--land",
         "SRID=4326;POLYGON ((179 0, -179 0, -179 1, 179 1))",
         {178.5, -0.5},
         {-178.5, -0.5}},
        {"--land", "SRID=4326;POLYGON ((0 80, 10 80, 10 88))", {-30, 88}, {160, 86}},
        {"--land", "SRID=4326;POLYGON ((0 78, 1 78, 1 82))", {-8, 79}, {-8, 81}},
        {"--land --margin 0",
         "SRID=4326;POLYGON ((20 60, 170 60, 170 70)) POLYGON ((-170 60, -20 60, -20 70))",
         {0, 65},
         {180, 65}},
        {"--land",
         "SRID=3857;POLYGON ((-15e6 1e6, -12e6 1e6, -12e6 3e6)) POLYGON ((12e6 1e6, 15e6 1e6, 15e6 "
         "3e6))",
         {170, 0},
         {-170, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("sea.wkt", cases[i].wkt);
        buffer region = {0};
        buffer_format(&region, "%s --crs 4326 sea.wkt", cases[i].flags);
        double got = measured(region.items, cases[i].a, cases[i].b);
        if (!(fabs(got / geodesic(cases[i].a, cases[i].b) - 1) <= 1e-4)) {
            fail_msg("%s: got %.10g", cases[i].wkt, got);
        }
        assert_said("on the WGS 84 ellipsoid");
        free(region.items);
    }
}

static void a_frame_across_the_antimeridian_has_sides(void **state) {
    (void)state;
    write_file("isle.wkt",
               "SRID=4326;POLYGON ((178 0, 180 0, 180 1)) POLYGON ((-180 0, -178 0, -180 1))");
    write_ends((pn_point){-177, 0}, (pn_point){-170, 0});
    run(1, "polynear distance --land --margin 50 isle.wkt a.csv b.csv");
    assert_said("b.csv, line 2");
    assert_said("raise --margin");
}

static void snapping_is_in_metres(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4326;POLYGON ((100 -50, 180 -50, 180 50, 100 50))");
    write_ends((pn_point){-179, 0}, (pn_point){170, 0});
    run(0, "polynear distance --snap 112000 sea.wkt a.csv b.csv");
    assert_alike(printed.items, "from,to,distance,from_moved,to_moved\n1,1,1113194.9,111319.49,0\n",
                 1e-6);
    run(1, "polynear distance --snap 111000 sea.wkt a.csv b.csv");
    assert_said("111319 m outside");
}

static void the_papers_engines_state_their_error(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4326;POLYGON ((-30 -30, 30 -30, 30 30, -30 30))");
    run(0, "printf 'insert 1 29 -20\\nnearest 29 20\\n' | polynear run --engine groups sea.wkt");
    const char *figure = strstr(said.items, "off by at most ");
    assert_non_null(figure);
    double truth = geodesic((pn_point){29, -20}, (pn_point){29, 20});
    double bound = strtod(figure + strlen("off by at most "), NULL) / 100;
    assert_true(bound < 0.15);
    assert_near(strtod(printed.items + 2, NULL), truth, bound * truth);
    run(0, "polynear run --engine search sea.wkt /dev/null");
    assert_null(strstr(said.items, "flat map"));
    write_file("wide.wkt", "SRID=4326;POLYGON ((-170 -10, 170 -10, 170 10, -170 10))");
    run(1, "polynear run --engine groups wide.wkt");
    assert_said("too far for one");
}

/* Left to itself, PROJ changes its operation for ED50 several times along this parallel. */
static void neighbouring_fixes_do_not_jump(void **state) {
    (void)state;
    write_file("geographic.wkt", "SRID=4326;POLYGON ((-12 38, 4 38, 4 44, -12 44))");
    write_file("projected.wkt",
               "SRID=23030;POLYGON ((-1e5 44e5, 11e5 44e5, 11e5 48e5, -1e5 48e5))");
    run(0, "awk 'BEGIN { print \"lon,lat\"; for (i = 0; i <= 1300; i++) print i / 100 - 10 \",42\" "
           "}' >line.csv");
    static const char *const regions[] = {"--crs EPSG:4230 geographic.wkt", "projected.wkt"};
    for (size_t i = 0; i < COUNT_OF(regions); i++) {
        run(0,
            "polynear distance --track %s line.csv | awk -F, "
            "'NR > 3 && ($3 - last) ^ 2 > 0.01 ^ 2 { jumps++ } { last = $3 } END { print NR, jumps "
            "+ 0, int(last / 100) }'",
            regions[i]);
        assert_printed("1302 0 8\n");
    }
}

/* The shift itself is made: in the North Sea, ED50 puts a place about 130 m from where WGS 84 does.
 */
static void a_datum_is_shifted_and_shifted_back(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4230;POLYGON ((0 53, 8 53, 8 60, 0 60))");
    run(0, "printf 'x,y\\n3.1,56.2\\n' >own.csv; "
           "echo '{\"type\":\"Point\",\"coordinates\":[3.1,56.2]}' >gps.json;"
           "polynear distance --wide sea.wkt own.csv gps.json");
    assert_near(strtod(strrchr(printed.items, ',') + 1, NULL), 120, 20);
    run(0, "echo path 3.1 56.2 3.11 56.21 | polynear run sea.wkt");
    assert_string_equal(printed.items, "LINESTRING (3.1 56.2, 3.11 56.21)\n");
}

static void another_shift_of_datum_than_the_writers_is_told(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4230;POLYGON ((0 53, 8 53, 8 60, 0 60))");
    run(0, "polynear prepare sea.wkt -o sea.pnr && grep -qa witness_x= sea.pnr && "
           "echo distance 3 56 4 57 | polynear run sea.pnr");
    assert_null(strstr(said.items, "another conversion"));

    /* As from a PROJ that does not shift ED50. */
    pn_ring ring = {(pn_point[]){{0, 53}, {8, 53}, {8, 60}, {0, 60}}, 4};
    pn_region_options options = {.size = sizeof options, .surface = PN_EARTH};
    pn_region *region = NULL;
    assert_int_equal(pn_region_create(&ring, 1, &options, &region, NULL), PN_OK);
    pn_region_source source = {
        .size = sizeof source,
        .rings = &ring,
        .ring_count = 1,
        .crs = "GEOGCS[\"ED50\",DATUM[\"European_Datum_1950\",SPHEROID[\"International "
               "1924\",6378388,297]],PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]]",
        .notes = "witness_x=0\nwitness_y=53\n"};
    FILE *file = fopen("sea.pnr", "wb");
    assert_int_equal(pn_region_save(region, &source, write_to, file, NULL), PN_OK);
    assert_int_equal(fclose(file), 0);
    pn_region_destroy(region);
    run(0, "echo distance 3 56 4 57 | polynear run sea.pnr");
    assert_said("another conversion of ED50");
    assert_near(strtod(strstr(said.items, "shores, by") + strlen("shores, by"), NULL), 130, 20);
}

/* A collection with a member for each row. */
static OGRGeometryH read_geometries(const char *path) {
    GDALDatasetH file = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (OGRFeatureH row; (row = OGR_L_GetNextFeature(GDALDatasetGetLayer(file, 0))) != NULL;) {
        OGR_G_AddGeometry(all, OGR_F_GetGeometryRef(row));
        OGR_F_Destroy(row);
    }
    GDALClose(file);
    return all;
}

static pn_point vertex(OGRGeometryH line, int number) {
    return (pn_point){OGR_G_GetX(line, number), OGR_G_GetY(line, number)};
}

static void in_space(pn_point place, double position[3]) {
    double x = place.x * M_PI / 180, y = place.y * M_PI / 180, squash = pow(1 - earth.f, 2);
    double radius = earth.a / sqrt(1 - (1 - squash) * sin(y) * sin(y));
    position[0] = radius * cos(y) * cos(x);
    position[1] = radius * cos(y) * sin(x);
    position[2] = radius * squash * sin(y);
}

/* The library's leg is the great ellipse, in the plane through its ends and the Earth's centre. */
static double off_course(pn_point from, pn_point to, pn_point place) {
    double a[3], b[3], p[3], along = 0, square = 0;
    in_space(from, a);
    in_space(to, b);
    in_space(place, p);
    for (int i = 0; i < 3; i++) {
        double normal = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
        along += normal * p[i];
        square += normal * normal;
    }
    return along / sqrt(square);
}

static void long_legs_follow_their_geodesics(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4326;POLYGON ((" WORLD "))");
    static const struct {
        pn_point a, b;
        int parts;
    } legs[] = {{{-70.1, 40.3}, {-5.7, 50.9}, 1},   {{-40.1, -30.3}, {40.1, 30.3}, 1},
                {{140.1, 35.3}, {-122.7, 37.9}, 2}, {{-170.1, 80.3}, {10.2, 70.9}, 2},
                {{180, 10.3}, {-150.7, 20.9}, 1},   {{33.3, 90}, {-100.1, 50.3}, 1}};
    static const char *const files[] = {"leg.geojson", "leg.gpkg", "leg.csv"};
    for (size_t i = 0; i < COUNT_OF(legs) * COUNT_OF(files); i++) {
        pn_point a = legs[i / 3].a, b = legs[i / 3].b;
        write_ends(a, b);
        run(0, "polynear distance --paths sea.wkt a.csv b.csv -o %s", files[i % 3]);
        OGRGeometryH lines = OGR_G_ForceToMultiLineString(read_geometries(files[i % 3]));
        OGRGeometryH parts = lines;
        while (OGR_G_GetGeometryCount(OGR_G_GetGeometryRef(parts, 0)) > 0) {
            parts = OGR_G_GetGeometryRef(parts, 0);
        }
        assert_int_equal(OGR_G_GetGeometryCount(parts), legs[i / 3].parts);
        pn_point last = {NAN, NAN};
        for (int part = 0; part < legs[i / 3].parts; part++) {
            OGRGeometryH line = OGR_G_GetGeometryRef(parts, part);
            pn_point first = vertex(line, 0);
            assert_true(part ? fabs(first.x) == 180 && first.x == -last.x && first.y == last.y
                             : remainder(first.x - a.x, 360) == 0 && first.y == a.y);
            assert_in_range(OGR_G_GetPointCount(line), 2, 600);
            for (int j = 1; j < OGR_G_GetPointCount(line); j++) {
                pn_point before = vertex(line, j - 1);
                last = vertex(line, j);
                assert_true(fabs(last.x) <= 180);
                pn_point middle = {(before.x + last.x) / 2, (before.y + last.y) / 2};
                assert_near(off_course(b, a, middle), 0, 2e-5 * geodesic(a, b));
                assert_near((geodesic(a, middle) + geodesic(middle, b)) / geodesic(a, b), 1, 1e-5);
            }
        }
        assert_true(last.x == b.x && last.y == b.y);
        OGR_G_DestroyGeometry(lines);
    }
}

static void each_format_has_its_rule_at_the_antimeridian(void **state) {
    (void)state;
    write_file("sea.wkt", "SRID=4326;POLYGON ((120 -40, 280 -40, 280 40, 120 40))");
    write_ends((pn_point){170.1, 0}, (pn_point){190.1, 0});
    run(0, "polynear distance --paths sea.wkt a.csv b.csv");
    assert_holds(printed.items, "\"LINESTRING (170.1 0, 190.1 0)\"");
    run(0, "polynear distance sea.wkt a.csv b.csv -o leg.geojson");
    assert_holds(read_file("leg.geojson"),
                 "\"MultiLineString\",\"coordinates\":[[[170.1,0],[180,0]],[[-180,0],[-169.9,0]]]");
    run(0, "echo path 170.1 0 -169.9 0 | polynear run --land '%s'", LAND);
    assert_string_equal(printed.items, "LINESTRING (170.1 0, 190.1 0)\n");
    run(0, "echo path 15.05753 58.05117 15.05 58.04 | polynear run lake.geojson");
    assert_string_equal(printed.items, "LINESTRING (15.05753 58.05117, 15.05 58.04)\n");

    write_file("mercator.wkt",
               "SRID=3857;POLYGON ((-20037508.342789244 -5e6, 20037508.342789244 -5e6,"
               "20037508.342789244 5e6, -20037508.342789244 5e6))");
    run(0, "polynear distance --paths mercator.wkt a.csv b.csv -o leg.gpkg");
    OGRGeometryH lines = read_geometries("leg.gpkg");
    assert_int_equal(OGR_G_GetGeometryCount(OGR_G_GetGeometryRef(lines, 0)), 2);
    assert_near(OGR_G_Length(lines), 20 * 111319.49, 100);
    OGR_G_DestroyGeometry(lines);
}

static const pn_point sites[] = {{179, 61}, {-170, 75}, {20, 89.5},
                                 {-30, 65}, {100, 70},  {100.5, 70.5}};

static void write_sites(void) {
    FILE *file = fopen("far.csv", "w");
    fputs("lon,lat\n", file);
    for (size_t i = 0; i < COUNT_OF(sites); i++) {
        fprintf(file, "%g,%g\n", sites[i].x, sites[i].y);
    }
    fclose(file);
}

static double nearest_site(pn_point place) {
    double least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(sites); i++) {
        least = fmin(least, geodesic(place, sites[i]));
    }
    return least;
}

/* All three regions are convex. The areas are those of WGS 84, whole and north of 60 degrees. */
static void cells_keep_their_tolerance(void **state) {
    (void)state;
    static const struct {
        const char *wkt;
        double south, area;
    } seas[] = {{"SRID=4326;POLYGON ((" WORLD "))", -90, 5.10065621724e14},
                {"SRID=4326;POLYGON ((-180 60, 180 60, 180 90, -180 90))", 60, 3.4415850515e13},
                {"SRID=4326;POLYGON ((0 60, 360 60, 360 90, 0 90))", 60, 3.4415850515e13}};
    write_sites();
    for (size_t i = 0; i < COUNT_OF(seas); i++) {
        write_file("sea.wkt", seas[i].wkt);
        run(0, "polynear voronoi --tolerance 20000 sea.wkt far.csv -o cells.geojson && sed -n "
               "'s/.*\"area\":\\([^}]*\\)}.*/\\1/p' cells.geojson | awk '{ all += $1 } END { "
               "printf \"%%.0f\", all }'");
        assert_near(strtod(printed.items, NULL), seas[i].area, 1e-8 * seas[i].area);
        OGRGeometryH cells = read_geometries("cells.geojson");
        assert_near(OGR_G_Area(cells), 360 * (90 - seas[i].south), 1e-5);
        for (int j = 0; j < 3000; j++) {
            pn_point place = {fmod(j * 222.49224 + 0.1, 360) - 180,
                              seas[i].south + (90 - seas[i].south) * (j + 0.5) / 3000};
            int owner = 0;
            while (!holds(OGR_G_GetGeometryRef(cells, owner), place)) {
                assert_true(++owner < (int)COUNT_OF(sites));
            }
            assert_near(geodesic(place, sites[owner]), nearest_site(place), 20000);
        }
        OGR_G_DestroyGeometry(cells);
    }
}

static void cells_come_back_whole_in_a_polar_projection(void **state) {
    (void)state;
    write_sites();
    write_file("sea.wkt", "SRID=3413;POLYGON ((-4e6 -4e6, 4e6 -4e6, 4e6 4e6, -4e6 4e6))");
    run(0, "polynear voronoi --tolerance 50000 sea.wkt far.csv -o cells.gpkg");
    OGRGeometryH cells = read_geometries("cells.gpkg");
    assert_near(OGR_G_Area(cells), 64e12, 1e-6 * 64e12);
    for (int i = 0; i < (int)COUNT_OF(sites); i++) {
        assert_true(OGR_G_IsValid(OGR_G_GetGeometryRef(cells, i)));
        assert_int_equal(OGR_G_GetGeometryCount(OGR_G_GetGeometryRef(cells, i)), 1);
    }
    OGR_G_DestroyGeometry(cells);
}

static void a_raster_holds_true_distances(void **state) {
    (void)state;
    write_sites();
    write_file("sea.wkt", "SRID=4326;POLYGON ((" WORLD "))");
    run(0, "polynear voronoi --tolerance 1000000 sea.wkt far.csv -o far.tif");
    GDALDatasetH image = GDALOpen("far.tif", GA_ReadOnly);
    double at[6], distances[20][40];
    GDALGetGeoTransform(image, at);
    assert_near(at[1] * 111319.49, 1e6, 1e3);
    assert_int_equal(GDALRasterIO(GDALGetRasterBand(image, 2), GF_Read, 0, 0, 40, 20, distances, 40,
                                  20, GDT_Float64, 0, 0),
                     CE_None);
    for (int y = 0; y < 20; y++) {
        for (int x = 0; x < 40; x++) {
            double truth =
                nearest_site((pn_point){at[0] + (x + 0.5) * at[1], at[3] + (y + 0.5) * at[5]});
            assert_near(distances[y][x], truth, 1e-4 * truth);
        }
    }
    GDALClose(image);
}

/* On a map that is centred on them, places a degree apart across the antimeridian or a pole are
 * near. */
static void maps_keep_neighbours_together(void **state) {
    (void)state;
    static const struct {
        const char *wkt;
        pn_point a, b;
        double diameter; /* in degrees of arc */
    } maps[] = {{"SRID=4326;POLYGON ((175 -2, 180 -2, 180 2, 175 2)) POLYGON ((-180 -2, -175 -2, "
                 "-175 2, -180 2))",
                 {179.5, 0},
                 {-179.5, 0},
                 10},
                {"SRID=4326;POLYGON ((-180 -70, 180 -70, 180 -90, -180 -90))",
                 {90, -89.5},
                 {-90, -89.5},
                 40}};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        write_file("sea.wkt", maps[i].wkt);
        write_ends(maps[i].a, maps[i].b);
        run(0,
            "polynear distance sea.wkt a.csv b.csv -o map.svg && awk -F'\"' '/^<circle.*<title>/ "
            "{ gap = $2 - gap } END { print gap < 0 ? -gap : gap }' map.svg");
        assert_near(strtod(printed.items, NULL), 868 / maps[i].diameter, 0.5);
    }
}

static void a_saved_world_gives_the_same_results(void **state) {
    (void)state;
    run(0,
        "cp '%s/data/ports.csv' . && polynear prepare --land '%s' -o world.pnr &&"
        "polynear distance --land --snap 20000 '%s' ports.csv -o source.geojson &&"
        "polynear distance --snap 20000 world.pnr ports.csv -o saved.geojson && cmp source.geojson "
        "saved.geojson",
        SOURCE_FOLDER, LAND, LAND);
    assert_holds(read_file("saved.geojson"), "MultiLineString");
}

int main(void) {
    geod_init(&earth, 6378137, 1 / 298.257223563);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(open_water_is_as_long_as_the_geodesic),
        cmocka_unit_test(a_frame_across_the_antimeridian_has_sides),
        cmocka_unit_test(snapping_is_in_metres),
        cmocka_unit_test(the_papers_engines_state_their_error),
        cmocka_unit_test(neighbouring_fixes_do_not_jump),
        cmocka_unit_test(a_datum_is_shifted_and_shifted_back),
        cmocka_unit_test(another_shift_of_datum_than_the_writers_is_told),
        cmocka_unit_test(long_legs_follow_their_geodesics),
        cmocka_unit_test(each_format_has_its_rule_at_the_antimeridian),
        cmocka_unit_test(cells_keep_their_tolerance),
        cmocka_unit_test(cells_come_back_whole_in_a_polar_projection),
        cmocka_unit_test(a_raster_holds_true_distances),
        cmocka_unit_test(maps_keep_neighbours_together),
        cmocka_unit_test(a_saved_world_gives_the_same_results),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
