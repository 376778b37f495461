# Shapes, points and the brute-force reference, for the tests and the benchmark. The check_ files
# need cmocka, so the tests build those.
file(GLOB support_sources CONFIGURE_DEPENDS *.c)
list(FILTER support_sources EXCLUDE REGEX "/check_[^/]*$")
add_library(polynear_support STATIC ${support_sources})
target_include_directories(polynear_support PUBLIC
  .. ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(polynear_support PUBLIC m)
