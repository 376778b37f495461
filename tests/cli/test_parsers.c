/* Numbers, encodings and CSV as people save it, on memory buffers. */
#include "base/number.h"
#include "base/random.h"

#include "parse/angle.h"
#include "parse/geojson.h"
#include "parse/markup.h"
#include "parse/sheet.h"
#include "parse/wkt.h"
#include "shell.h"

#include <math.h>
#include <stdio.h>

static size_t significant_digits(const char *text) {
    size_t count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text >= '1' && *text <= '9') {
            count += (count ? zeros : 0) + 1;
            zeros = 0;
        }
        zeros += *text == '0';
    }
    return count;
}

static void check_format(double value) {
    char text[NUMBER_ROOM], shorter[NUMBER_MAX_LENGTH];
    double back;
    number_format(value, text);
    assert_true(strtod(text, NULL) == value);
    assert_true(number_parse(text, '.', &back) && back == value);
    int digits = (int)significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*g", digits - 1, value);
    assert_true(digits == 1 || strtod(shorter, NULL) != value);
}

static void numbers_are_short_and_read_back_exactly(void **state) {
    (void)state;
    pn_random random = {1};
    for (int i = 0; i < 100000; i++) {
        check_format(ldexp(0.5 + pn_random_unit(&random) / 2, i % 80 - 16) * (i % 3 ? 1 : -1));
        check_format((1 + pn_random_below(&random, 100000000)) / pow(10, i % 9));
    }
    for (int exponent = -30; exponent < 70; exponent++) {
        for (int side = -1; side <= 1; side++) {
            check_format(ldexp(1, exponent) + ldexp(side, exponent - (side < 0 ? 53 : 52)));
        }
    }
    char text[NUMBER_ROOM];
    number_format(1200, text);
    assert_string_equal(text, "1200");
    number_format(-0.1, text);
    assert_string_equal(text, "-0.1");
    number_format(0.95, text);
    assert_string_equal(text, "0.95");
    number_format(0, text);
    assert_string_equal(text, "0");
    number_format(INFINITY, text);
    assert_string_equal(text, "inf");
}

static void only_plain_numbers_are_read(void **state) {
    (void)state;
    static const char *const bad[] = {"",   "abc",   "1,5", "1.2.3", "0x10", "nan", "inf",
                                      "1e", "1e999", "-",   ".",     "1 2",  "--1", "12m"};
    double value;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(number_parse(bad[i], '.', &value));
    }
    assert_true(number_parse("+1,5E2", ',', &value) && value == 150);
    assert_true(number_parse("18446744073709551617", '.', &value) && value == 0x1p64);
    int64_t integer;
    assert_true(integer_parse("-9223372036854775808", &integer) && integer == INT64_MIN);
    assert_false(integer_parse("9223372036854775808", &integer));
    assert_false(integer_parse("18446744073709551617", &integer));
}

/* Each row as "id|x|y;", and then the fault if there is one. */
static const char *read_sheet(const char *bytes, size_t count, settings given) {
    static buffer rows;
    buffer_clear(&rows);
    sheet table;
    if (sheet_open(&table, text_from_memory(bytes, count), 1, &given)) {
        for (sheet_row row; sheet_next(&table, &row) == CSV_RECORD;) {
            buffer_format(&rows, "%s|%.10g|%.10g;", row.names[0] ? row.names[0] : "",
                          row.points[0].x, row.points[0].y);
        }
    }
    if (table.fault.items) {
        buffer_add_text(&rows, table.fault.items);
    }
    sheet_close(&table);
    return rows.items;
}

static const char *read_text(const char *text) {
    return read_sheet(text, strlen(text), (settings){0});
}

static void every_way_of_saving_gives_the_same_rows(void **state) {
    (void)state;
    static const char *const saved[] = {
        "id,x,y\nÖ €,1.5,2\n007,-3,4.25\n",
        "id,x,y\r\nÖ €,1.5,2\r\n007,-3,4.25",
        "id,x,y\rÖ €,1.5,2\r007,-3,4.25\r",
        "\xef\xbb\xbfid,x,y\nÖ €,1.5,2\n007,-3,4.25\n",
        "id,x,y\n\xd6 \x80,1.5,2\n007,-3,4.25\n",
        "id;x;y\nÖ €;1,5;2\n007;-3;4,250\n",
        "sep=;\nid;x;y\nÖ €;1.5;2\n007;-3;4.25\n",
        "id\tx\ty\nÖ €\t1,500\t2\n007\t-3\t4,25\n",
        "\"id\",\"x\",\"y\"\n\"Ö €\",\"1,5\",\"2\"\n\"007\",\"-3\",\"4,25\"\n",
        "Survey of 5\" \"fish, 2024\n,,\n\nid,x,y\n\nÖ €,1.5,2\n,,\n007,-3,4.25\n\n\n",
        "Ö €,1.5,2\n007,-3,4.25\n",
        "Ö €;1,5;2\n007;-3;4,25\n",
        "LAT,note,Lon,ID\n2,\"a,\n\"\"b\",1.5,Ö €\n4.25,,-3,007\n",
        " id , Easting (m) , Northing (m) ,,\n Ö € , 1.5\xc2\xa0, +2 ,,\n007,-3e0,4.25,,\n",
        "id,lon,lat\n,degrees_east,degrees_north\nÖ €,1.5,2\n007,-3,4.25\n",
        "id,x,y\n,-,-\nÖ €,1.5,2\n007,-3,4.25\n",
        "id;x;y\ntext;[m];[m]\nÖ €;1.5;2\n007;-3;4.25\n",
        "# x and y are metres\n#\n# id x/m y/m\n\"Ö €\" 1.5 2\n# halt\n  007\t-3   4.25 # last\n",
        "%% id, x, y\n% of 2026\n\"Ö €\" 1,5 2\n007 -3 4,25\n",
        "// Columns: id,x,y\nÖ €,1.5,2\n\"# moved, twice\",,\n007,-3,4.25\n",
        "# the x, y and name\n# y,x,id\nid,x,y\nÖ €,1.5,2\n007,-3,4.25\n",
        "id  x [m]  y [m]\n\"Ö €\"  1.5  2\n007  -3  4.25\n",
        "#\tid\tx\ty\nÖ €\t1.5\t2\n007\t-3\t4.25\n",
        "# made by hand\n# 1 2\n\"Ö €\" 1.5 2\n007 -3 4.25\n",
        "id,x,y\nÖ €,1°30'E,2°N\n007,W 3,4°15′00″\n",
        "Ö €,2°N,1°30'E\n007,4°15'N,3°W\n",
        "id,lat,NS,lon,EW\nÖ €,2,N,1.5,E\n007,4 15,N,3,W\n",
        "id,Longitude (W),Latitude (N)\nÖ €,1.5,2\n007,-3,4.25\n",
        "id,\"two\nlines\",longitude,latitude\nÖ €,,1.5,2\n007,,-3,4.25\n",
    };
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
        assert_string_equal(read_text(saved[i]), "Ö €|1.5|2;007|-3|4.25;");
    }
}

static void utf16_is_read_in_both_orders_with_or_without_a_mark(void **state) {
    (void)state;
    static const uint16_t units[] = u"\uFEFFid\tx\ty\r\n\U0001F41F\u010A\t1\t2\r\n";
    size_t size = sizeof units - 2;
    for (size_t big = 0; big < 2; big++) {
        char bytes[sizeof units];
        for (size_t i = 0; i < COUNT_OF(units); i++) {
            bytes[2 * i + big] = (char)(units[i] & 0xff);
            bytes[2 * i + !big] = (char)(units[i] >> 8);
        }
        assert_string_equal(read_sheet(bytes, size, (settings){0}), "🐟Ċ|1|2;");
        assert_string_equal(read_sheet(bytes + 2, size - 2, (settings){0}), "🐟Ċ|1|2;");
        assert_holds(read_sheet(bytes, size - 1, (settings){0}), "middle of a character");
    }
}

static void what_is_wrong_or_ambiguous_is_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x,y\n1,2\nabc,3\n", "line 3: `abc` in column 1 is not"},
        {"x,y\n1,5,2,5\n", "line 2: it has 4 fields and the header has 2"},
        {"id,x,y\na,1\n", "line 2: it has only 2 fields"},
        {"x,y\n\"1,234\",2\n", "line 2: the comma in `1,234` could be"},
        {"x;y\n1,5;2\n1.234;2\n", "line 3: `1.234` has a point"},
        {"x;y\n1.234,5;2\n", "line 2: `1.234,5`"},
        {"x,y,lon,lat\n1,2,3,4\n", "line 1: more than one pair"},
        {"x,y,X\n1,2,3\n", "line 1: two columns"},
        {"north,east\n1,2\n", "line 1: found no columns"},
        {"1.5,2.5,30\n", "could be id,x,y or x,y,z"},
        {"id,x,y\n\"a,1,2\nb,3,4\n", "line 2: a quote is never closed"},
        {"id,x,y\n\"a\"b,1,2\n", "line 2: text follows a closing quote"},
        {"id,x,y\né,1,2\n\xe9,1,2\n", "line 3: the file mixes"},
        {"id,x,y\né\xff,1,2\n", "line 2: the file mixes"},
        {"\n\n", "the file is empty"},
        {"id,x,y\na,-,-\n", "line 2: `-` in column 2"},
        {"id,x,y\nnew,here,there\n", "line 2: `here` in column 2"},
        {"id x y z\na 1 2 3\nb 1 2\n", "line 3: it has 3 fields and the header has 4"},
        {"id,at,x,y\na,\"Old pier,1,2\nb,buoy,3,4\nc,net 2\",5,6\n", "line 2: a quote opens here"},
        {"lon,lat\n54°N,10°E\n", "line 2: `54°N` in column 1 is a latitude"},
        {"lon,lat\n10°E,5430.5N\n", "run together"},
        {"lon,lat\n10°75'E,54\n", "above 59"},
        {"lon,lat\n-10°W,54\n", "both a minus and a hemisphere"},
        {"lon,lat\n10,54D30M15S\n", "seconds or south"},
        {"x,y\n10:30,54\n", "line 2: `10:30` in column 1 is not"},
        {"id,x,y\n#1,1,2\n#2,abc,4\n", "line 3: `abc`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_holds(read_text(cases[i][0]), cases[i][1]);
    }
    assert_holds(read_sheet("x,y\n1\0,2\n", 9, (settings){0}), "line 2: this is not text");
    assert_string_equal(read_text("id,x,y\na,NA,\n"), "a|nan|nan;");
}

static void a_quote_between_tabs_may_be_only_a_character(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"\"a\t1\t2\t\nb\t3\t4\t\nc\"\t5\t6\t\n", "\"a|1|2;b|3|4;c\"|5|6;"},
        {"a\t1\t2\t\"x\nb\t3\t4\t2\"\n", "a|1|2;b|3|4;"},
        {"a\t1\t2\t\"x\n\nb\t3\t4\n", "a|1|2;b|3|4;"},
        {"\"Old\" pier\t1\t2\tx\n", "\"Old\" pier|1|2;"},
        {"\"a\t1\t2\t2\"\n", "\"a|1|2;"},
        /* These are quoted indeed. */
        {"a\t1\t2\t\"two\nlines\"\nb\t3\t4\t\n", "a|1|2;b|3|4;"},
        {"\"a\tb\"\t1\t2\n\"c\nd\"\t3\t4\t\n", "a\tb|1|2;c\nd|3|4;"},
    };
    /* Within the sample, across its end, and beyond it. */
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (size_t blank = 0; blank < 2 * (size_t)CSV_SAMPLE_LINES; blank++) {
            buffer text = {0};
            buffer_add_text(&text, "id\tx\ty\tnote\n");
            for (size_t line = 0; line < blank; line++) {
                buffer_add_char(&text, '\n');
            }
            buffer_add_text(&text, cases[i][0]);
            assert_string_equal(read_text(text.items), cases[i][1]);
            free(text.items);
        }
    }
}

static void a_mark_starts_a_comment_unless_the_line_is_a_row(void **state) {
    (void)state;
    assert_string_equal(read_text("#,x,y\n#1,1,2\n# a remark\n#2,3,4\n"), "|1|2;|3|4;");
    assert_string_equal(read_text("#1,1,2\n#2,3,4\n"), "#1|1|2;#2|3|4;");
    assert_string_equal(read_text("x,y\n#1,2\n3,4\n"), "|3|4;");
    buffer text = {0};
    for (int line = 0; line < 1000; line++) {
        buffer_add_text(&text, "# x y and more\n");
    }
    buffer_add_text(&text, "# y x\n1 2\n");
    assert_string_equal(read_text(text.items), "|2|1;");
    free(text.items);
}

static void angles_are_read_however_they_are_written(void **state) {
    (void)state;
    static const char *const south[] = {
        "0°30'45\"S", "S 0° 30′ 45″", "-0°30.75'",        "0 30 45 S", "s00 30,75",
        "-0:30:45",   "0d30m45sS",    "0-30-45S",         "0.5125S",   "0º30’45” South",
        "−0.5125°",   "0˚30'45''s",   "0 deg 30.75 min S"};
    angle parsed;
    for (size_t i = 0; i < COUNT_OF(south); i++) {
        assert_null(angle_parse(south[i], &parsed));
        assert_true(fabs(parsed.degrees + 0.5125) < 1e-15);
    }
    assert_true(!angle_parse("1d30m45s", &parsed) && parsed.degrees > 1.5);
    static const char *const others[] = {"",           "N",     "N54S",     "54°15\"",
                                         "2026-05-01", "10-20", "54.5°30'", "1 2 3 4",
                                         "54 300",     "10°O",  "12 km"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_non_null(angle_parse(others[i], &parsed));
    }
    assert_string_equal(read_text("lon,lat\ndegrees_west,degrees_north\n70.5,41\n"), "|-70.5|41;");
}

static void flags_settle_what_is_ambiguous(void **state) {
    (void)state;
    const char *text = "x,y,lon,lat,tag\n1,2,3,4,t\n";
    assert_string_equal(
        read_sheet(text, strlen(text), (settings){.x = "LON", .y = "LAT", .id = "station,tag"}),
        "t|3|4;");
    text = "1.5,2.5,30,t\n";
    assert_string_equal(read_sheet(text, strlen(text), (settings){.x = "2", .y = "1", .id = "4"}),
                        "t|2.5|1.5;");
    text = "x,y\n\"1,234\",2\n";
    assert_string_equal(read_sheet(text, strlen(text), (settings){.decimal_comma = true}),
                        "|1.234|2;");
}

static void lines_and_rows_have_a_limit(void **state) {
    (void)state;
    for (int quoted = 0; quoted < 2; quoted++) {
        buffer text = {0};
        buffer_add_text(&text, quoted ? "id,x,y\n\"" : "id,x,y\n");
        while (text.count < (size_t)2 * TEXT_MAX_LINE) {
            buffer_add_text(&text, quoted ? "long\n" : "long");
        }
        assert_holds(read_text(text.items), "longer than 1 MiB");
        free(text.items);
    }
}

static void wkt_that_gdal_would_misread_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"POLYGON ((0 0, 1x 0, 1 1))", "`1x`"},
        {"POLYGON ((0 0,\n1 0 1 1, 0 1))", "line 2: a vertex has"},
        {"POLYGON ((0 0, 1,5 0, 1 1))", "a vertex has"},
        {"POLYGON ((nan 0, 1 0, 1 1))", "`nan`"},
        {"POLYGON ((0 0, 1 0, 1 1)", "cut short"},
        {"(((((((((((((((((((((((((((((((((", "32 deep"},
    };
    buffer fault = {0};
    assert_true(
        wkt_check("GEOMETRYCOLLECTION (POINT EMPTY, POLYGON Z ((0 0 1, 1 0 1, 1 1 1)))", &fault));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer_clear(&fault);
        assert_false(wkt_check(cases[i][0], &fault));
        assert_holds(fault.items, cases[i][1]);
    }
    free(fault.items);
}

static const char *check_ring(const char *ring) {
    geojson_scan scan = {0};
    assert_null(geojson_take(&scan, "{\"properties\":{\"coordinates\":[[\"]\\\"\"]]},\"coordi"));
    assert_null(geojson_take(&scan, "nates\" : [[[0,0],[9,0],[0,9]],"));
    return geojson_take(&scan, ring);
}

static void geojson_rings_that_gdal_would_drop_are_refused(void **state) {
    (void)state;
    assert_null(check_ring("[[1, 1], [2e0,1,null], [-1.5,2,0,7]], []], \"bbox\": [[null]]}"));
    static const char *const bad[] = {"[[1,1],[2]]",  "[[1,null]]", "[[\"1\",2]]", "[[1,1],[]]",
                                      "[[1,1],null]", "[[NaN,1]]",  "[[1,[2,3]]]", "[{}]"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_non_null(check_ring(bad[i]));
    }
}

static void kml_and_gpx_that_gdal_would_misread_are_refused(void **state) {
    (void)state;
    assert_null(markup_take(&(markup_scan){0},
                            "<a b='>'><!-- <coordinates>x --><![CDATA[<p lat='x'>]]><coordinates/>"
                            "text<coordinates>\n1,2 -3.5,4,0\n5, 6 , 7</coordinates>words"
                            "<wpt lat = \"1.5\" lon='-2' name='1,5'/>"));
    static const char *const bad[] = {"<wpt lat=\"58,05\"",       "<trkpt lat='1' lon='abc'",
                                      "<coordinates>1,2 3 4<",    "<coordinates>1,2 3<",
                                      "<coordinates>1,2x<",       "<coordinates>1,5,2,5<",
                                      "<coordinates>1,2 nan,nan<"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_non_null(markup_take(&(markup_scan){0}, bad[i]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_short_and_read_back_exactly),
        cmocka_unit_test(only_plain_numbers_are_read),
        cmocka_unit_test(every_way_of_saving_gives_the_same_rows),
        cmocka_unit_test(utf16_is_read_in_both_orders_with_or_without_a_mark),
        cmocka_unit_test(what_is_wrong_or_ambiguous_is_named),
        cmocka_unit_test(a_quote_between_tabs_may_be_only_a_character),
        cmocka_unit_test(a_mark_starts_a_comment_unless_the_line_is_a_row),
        cmocka_unit_test(angles_are_read_however_they_are_written),
        cmocka_unit_test(flags_settle_what_is_ambiguous),
        cmocka_unit_test(lines_and_rows_have_a_limit),
        cmocka_unit_test(wkt_that_gdal_would_misread_is_refused),
        cmocka_unit_test(geojson_rings_that_gdal_would_drop_are_refused),
        cmocka_unit_test(kml_and_gpx_that_gdal_would_misread_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
