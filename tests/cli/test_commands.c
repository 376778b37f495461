/* The commands on a small plane region, with distances worked out by hand. */
#include "shell.h"

/* From q around the wall to B: 2 sqrt(50) + 2. From q to r: sqrt(50) + sqrt(10). */
#define Q_TO_B "16.142135623731"
#define Q_TO_R "10.233345472034"

static void help_and_bad_usage(void **state) {
    (void)state;
    run(0, "polynear --version");
    assert_printed("polynear " PN_VERSION "\n");
    run(0, "polynear nearest --help");
    assert_holds(printed.items, "Examples:\n  polynear nearest");
    static const char *const cases[][2] = {
        {"", "Commands:"},
        {"farthest", "no command `farthest`"},
        {"nearest u.wkt sites.csv", "REGION SITES QUERIES"},
        {"nearest -k 0 u.wkt sites.csv queries.csv", "-k takes"},
        {"nearest --track u.wkt sites.csv queries.csv", "no option --track"},
        {"nearest u.wkt sites.csv queries.csv -o a.xls", "end the name with"},
        {"nearest u.wkt sites.csv queries.csv -o ./sites.csv", "would replace the input"},
        {"run --engine fast u.wkt", "choose from auto, search"},
        {"run --crs nonsense u.wkt", "not a known CRS"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(2, "polynear %s", cases[i][0]);
        assert_said(cases[i][1]);
        assert_printed("");
    }
}

static void run_answers_each_question_and_goes_on_after_bad_lines(void **state) {
    (void)state;
    write_file("ops", "# sites\n\nnearest 3 9\ninsert 1 3 1\ninsert -2 7 9\r\n"
                      "insert 1 1 1\ninsert 3 5 5\ndelete 9\nfly 1 2\nnearest 3 x\nnearest 5 5\n"
                      "nearest 3 9 99999999999\nwithin 3 9 8\nmove 1 3 5\nnearest 3 9\ndelete 1\n"
                      "nearest 3 9\ndistance 3 9 7 1\npath 3 9 7 9\ndistance 1 1 1\n");
    static const char *const engines[] = {"auto", "search", "groups", "offline", "cutting"};
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        run(1, "polynear run --stats --engine %s u.wkt < ops", engines[i]);
        assert_printed("none\nerror\nerror\n1 8 -2 " Q_TO_B "\n1 8\n1 4\n-2 " Q_TO_B "\n" Q_TO_R
                       "\nLINESTRING (3 9, 4 2, 6 2, 7 9)\nerror\n");
        assert_said("line 6: the id 1 is taken");
        assert_said("line 7: (5, 5) is outside the region");
        assert_said("line 8: no site has the id 9");
        assert_said("line 9: `fly` is not");
        assert_said("line 10: `x` is not a finite number");
        assert_said("line 20: too few values");
        assert_said("sites 1, distance evaluations");
        assert_said("dropped structures 0");
    }
}

static void engines_say_why_they_refuse(void **state) {
    (void)state;
    run(1, "printf 'insert 1 3 1\\ndelete 1\\nnearest 3 9\\n' | polynear run --engine insert-only "
           "u.wkt");
    assert_printed("1 8\n");
    assert_said("line 2: the insert-only engine cannot delete or move a site; use --engine auto");
    run(1, "polynear run --engine groups lake.geojson");
    assert_said("the groups engine needs a region without holes");
}

/* Each question is sent only after the last answer has come, so a held-back answer hangs. */
static void run_converses_over_a_pipe(void **state) {
    (void)state;
    run(0, "mkfifo ask hear; timeout 20 polynear run u.wkt <ask >hear & exec 3>ask 4<hear;"
           "echo 'distance 1 1 1 4' >&3; read a <&4; printf 'distance 1 1 1 6\\r' >&3; read b <&4;"
           "exec 3>&-; wait $! && echo $a $b");
    assert_printed("3 5\n");
}

static void nearest_ranks_limits_and_draws_paths(void **state) {
    (void)state;
    run(0, "polynear nearest -k 5 u.wkt sites.csv queries.csv");
    assert_printed("query,rank,site,distance\nq,1,A,8\nq,2,B," Q_TO_B "\nr,1,A,4\nr,2,B,8\n");
    run(0, "printf 'x,y\\n3,9\\n\\n7,1\\n' | polynear nearest --max-distance 4 --paths u.wkt "
           "sites.csv -");
    assert_printed("query,rank,site,distance,WKT\n1,,,,\n2,1,A,4,\"LINESTRING (7 1, 3 1)\"\n");
    write_file("twins.csv", "id,x,y\nA,3,1\nB,3,1\nC,3,4\n");
    run(0, "polynear nearest --others -k 2 --max-distance 2 u.wkt twins.csv");
    assert_printed("query,rank,site,distance\nA,1,B,0\nB,1,A,0\nC,,,\n");
    run(1, "printf 'id,x,y\\nA,1,1\\nA,2,2\\n' | polynear nearest u.wkt - queries.csv");
    assert_said("line 3: the id `A` is taken by line 2");
    run(1, "polynear nearest --id tag u.wkt sites.csv queries.csv");
    assert_said("no file of points has the column `tag`");
}

static void points_on_land_stop_or_are_skipped_or_snapped(void **state) {
    (void)state;
    write_file("ashore.csv", "id,x,y\nnear,3,10.5\nfar,3,14\nlost,,\nr,7,1\n");
    run(1, "polynear nearest u.wkt sites.csv ashore.csv");
    assert_said("ashore.csv, line 2: `near` at (3, 10.5) is 0.5 outside the region");
    run(1, "polynear nearest --snap 1 u.wkt sites.csv ashore.csv");
    assert_said("line 3: `far`");
    run(0, "polynear nearest --snap 1 --skip u.wkt sites.csv ashore.csv");
    assert_printed("query,rank,site,distance,query_moved,site_moved\n"
                   "near,1,A,9,0.5,0\nfar,,,,,\nlost,,,,,\nr,1,A,4,0,0\n");
    assert_said("skipped 2 of 4 points");
}

static void distance_gives_matrices_pairs_and_tracks(void **state) {
    (void)state;
    run(0, "polynear distance u.wkt queries.csv");
    assert_printed("from,to,distance\nq,q,0\nq,r," Q_TO_R "\nr,q," Q_TO_R "\nr,r,0\n");
    run(0, "polynear distance --wide u.wkt queries.csv sites.csv");
    assert_printed("from,A,B\nq,8," Q_TO_B "\nr,4,8\n");
    write_file("listed.csv", "To;From\nB;r\nA;q\n");
    run(0, "polynear distance --pairs listed.csv u.wkt queries.csv sites.csv");
    assert_printed("from,to,distance\nr,B,8\nq,A,8\n");
    run(1, "echo q,Z | polynear distance --pairs - u.wkt queries.csv sites.csv");
    assert_said("line 1: sites.csv has no point `Z`");
    run(1, "printf 'from,to\\nq,A,B\\n' | polynear distance --pairs - u.wkt queries.csv sites.csv");
    assert_said("line 2: it has too many fields");
    write_file("steps.csv", "tag,x,y\neel,3,9\npike,1,1\neel,5,5\npike,1,3\neel,7,9\n");
    run(0, "polynear distance --track --group tag --skip u.wkt steps.csv");
    assert_printed("group,from,to,distance\neel,,1,\npike,,2,\neel,1,3,\npike,2,4,2\n"
                   "eel,1,5," Q_TO_B "\n");
}

/* Enough rows for several batches, and for the paths around the island to be prepared. */
static void output_does_not_depend_on_the_threads(void **state) {
    (void)state;
    write_file("ring.wkt", "POLYGON ((0 0, 99 0, 99 99, 0 99, 0 0), (40 40, 60 40, 50 60, 40 40))");
    run(0, "awk 'BEGIN { print \"x,y\"; for (i = 0; i < 25000; i++) print i %% 97 \",\" i %% 89 }' "
           ">grid.csv;"
           "head -150 grid.csv >few.csv; for n in 1 3; do"
           "  polynear nearest -k 3 --skip --threads $n ring.wkt few.csv grid.csv >$n.csv &&"
           "  polynear distance --wide --skip --threads $n ring.wkt few.csv >wide$n.csv || exit 1;"
           "done; cmp 1.csv 3.csv && cmp wide1.csv wide3.csv &&"
           "cut -d, -f1 1.csv | uniq | wc -l && awk -F, 'NF == 150' wide1.csv | wc -l");
    assert_printed("25001\n150\n");
}

/* The points lie on a line, so each cell is a difference. Every seventh row is on land. */
static void a_matrix_spans_blocks_and_keeps_skipped_rows(void **state) {
    (void)state;
    write_file("long.wkt", "POLYGON ((0 0, 9999 0, 9999 2, 0 2, 0 0))");
    run(0, "for n in 2 150 2400; do awk -v n=$n 'BEGIN { print \"x,y\";"
           "  for (i = 1; i <= n; i++) print i \",\" (i %% 7 ? 1 : 5) }' >line$n.csv; done;"
           "polynear distance --wide --skip --threads 3 long.wkt line2400.csv >wide.csv &&"
           "awk -F, 'NR > 1 && NR %% 25 == 1 { for (j = 1; j < NF; j++) { cells++;"
           "  wrong += $(j + 1) != ($1 %% 7 && j %% 7 ? ($1 > j ? $1 - j : j - $1) : \"\") } }"
           "  NR > 1 { wrong += $1 != NR - 1 } END { print NR, cells, wrong }' wide.csv");
    assert_printed("2401 230400 0\n");
    run(0, "polynear distance --skip --threads 3 long.wkt line150.csv line2400.csv | awk -F, "
           "'NR > 1 { wrong += ($1 - 1) * 2400 + $2 != NR - 1 ||"
           "  $3 != ($1 %% 7 && $2 %% 7 ? ($1 > $2 ? $1 - $2 : $2 - $1) : \"\") }"
           "  END { print NR, wrong }'");
    assert_printed("360001 0\n");
    write_file("off.csv", "id,x,y\n=far,1,9\nnear,1,3\n");
    run(0, "polynear distance --skip --snap 1 long.wkt off.csv line2.csv");
    assert_printed("from,to,distance,from_moved,to_moved\n'=far,1,,,0\n'=far,2,,,0\n"
                   "near,1,1,1,0\nnear,2,1.414213562373,1,0\n");
    assert_said("before 2 ids");
    run(0, "polynear distance --skip --snap 1 --paths long.wkt off.csv");
    assert_printed("from,to,distance,from_moved,to_moved,WKT\n'=far,'=far,,,,\n'=far,near,,,1,\n"
                   "near,'=far,,1,,\nnear,near,0,1,1,\"LINESTRING (1 2, 1 2)\"\n");
}

static void demo_shows_a_difference_and_draws_it(void **state) {
    (void)state;
    run(0, "polynear demo");
    assert_holds(printed.items, "to swim");
    assert_holds(printed.items, "is removed");
    assert_holds(read_file("demo.svg"), "nearest by water");
}

static void inspect_draws_each_structure(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"", ">whole bisector<"},
                                           {"--order 3", ">Voronoi diagram of order 3<"},
                                           {"--level 1", ">edge of the order below<"},
                                           {"--cutting 8", ">its conflicts<"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(0, "cd '%s/docs/figures' && polynear inspect %s bay.wkt sites.csv", SOURCE_FOLDER,
            cases[i][0]);
        assert_holds(printed.items, cases[i][1]);
        assert_holds(printed.items, ">separator<");
        assert_holds(printed.items, ">edge<");
    }
    run(2, "polynear inspect --order 2 --level 2 u.wkt sites.csv");
    assert_said("only one of");
    run(1, "polynear inspect --side 9999 u.wkt sites.csv");
    assert_said("side 9999 has 0 sites");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_bad_usage),
        cmocka_unit_test(run_answers_each_question_and_goes_on_after_bad_lines),
        cmocka_unit_test(engines_say_why_they_refuse),
        cmocka_unit_test(run_converses_over_a_pipe),
        cmocka_unit_test(nearest_ranks_limits_and_draws_paths),
        cmocka_unit_test(points_on_land_stop_or_are_skipped_or_snapped),
        cmocka_unit_test(distance_gives_matrices_pairs_and_tracks),
        cmocka_unit_test(output_does_not_depend_on_the_threads),
        cmocka_unit_test(inspect_draws_each_structure),
        cmocka_unit_test(a_matrix_spans_blocks_and_keeps_skipped_rows),
        cmocka_unit_test(demo_shows_a_difference_and_draws_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
