/* No file or name makes the command use the network. The only address used is that of a listener
 * which this test opens on the loopback interface, and which counts its callers. */
#include "shell.h"

#include <arpa/inet.h>
#include <gdal.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <unistd.h>

static int listener;
static atomic_int callers;
static pthread_t server;
static buffer url;

static void *serve(void *unused) {
    for (int caller; (caller = accept(listener, NULL, NULL)) >= 0; close(caller)) {
        callers++;
    }
    return unused;
}

static int start_server(void **state) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    listener = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, 16) ||
        getsockname(listener, (struct sockaddr *)&address, &size)) {
        return -1;
    }
    buffer_format(&url, "http://127.0.0.1:%d", ntohs(address.sin_port));
    /* With a proxy in the environment, a request would pass the listener by. */
    return setenv("no_proxy", "127.0.0.1", true) || pthread_create(&server, NULL, serve, NULL) ||
           enter_scratch_folder(state);
}

static int stop_server(void **state) {
    shutdown(listener, SHUT_RDWR);
    return pthread_join(server, NULL) || close(listener) || leave_scratch_folder(state);
}

static void write_with_url(const char *path, const char *before, const char *after) {
    buffer text = {0};
    buffer_format(&text, "%s%s%s", before, url.items, after);
    write_file(path, text.items);
    free(text.items);
}

static void a_link_to_a_crs_is_not_followed(void **state) {
    (void)state;
    write_with_url("linked.geojson",
                   "{\"type\":\"FeatureCollection\",\"crs\":{\"type\":\"link\",\"properties\":"
                   "{\"href\":\"",
                   "/crs\"}},\"features\":[{\"type\":\"Feature\",\"properties\":{},\"geometry\":"
                   "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[1,0],[0,1],[0,0]]]}}]}");
    run(1, "polynear run linked.geojson");
    assert_said("give it with --crs");
    run(0, "polynear run --crs EPSG:4326 linked.geojson");
    assert_int_equal(callers, 0);

    /* Plain GDAL does follow it, which shows that the listener would have noticed. */
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALClose(GDALOpenEx("linked.geojson", GDAL_OF_VECTOR, NULL, NULL, NULL));
    CPLPopErrorHandler();
    assert_true(atomic_exchange(&callers, 0) > 0);
}

static void names_are_only_local_files(void **state) {
    (void)state;
    static const char *const prefixes[] = {"", "/vsicurl/", "GeoJSON:", "/vsizip//vsicurl/"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        run(1, "polynear run %s%s/lake.geojson", prefixes[i], url.items);
        assert_said("only local files");
    }
    run(2, "polynear run --crs %s/crs u.wkt", url.items);
    run(2, "polynear run --crs /vsicurl/%s/crs.prj u.wkt", url.items);
    assert_int_equal(callers, 0);
}

static void files_that_point_elsewhere_are_not_followed(void **state) {
    (void)state;
    write_with_url("virtual.gpkg",
                   "<OGRVRTDataSource><OGRVRTLayer name=\"lake\"><SrcDataSource>/vsicurl/",
                   "/lake.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>");
    run(1, "polynear run virtual.gpkg");
    assert_said("it is not GeoJSON");
    write_with_url(
        "linked.kml",
        "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><NetworkLink><Link><href>",
        "/lake.kml</href></Link></NetworkLink></Document></kml>");
    run(1, "polynear run linked.kml");
    assert_int_equal(callers, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_to_a_crs_is_not_followed),
        cmocka_unit_test(names_are_only_local_files),
        cmocka_unit_test(files_that_point_elsewhere_are_not_followed),
    };
    return cmocka_run_group_tests(tests, start_server, stop_server);
}
