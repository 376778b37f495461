# base/ and parse/ do not use GDAL, so the tests and the fuzzers can link them alone.
file(GLOB parser_sources CONFIGURE_DEPENDS base/*.c parse/*.c)
add_library(polynear_parsers STATIC ${parser_sources})
target_include_directories(polynear_parsers PUBLIC .)
target_compile_definitions(polynear_parsers PUBLIC _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
target_link_libraries(polynear_parsers PUBLIC polynear_static)

# The demo's lake goes in as an array, since C promises no string of that length.
set(lake ${PROJECT_SOURCE_DIR}/data/volta.wkt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lake})
file(READ ${lake} lake_bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1,\n" lake_bytes "${lake_bytes}")
file(GENERATE OUTPUT volta.c
     CONTENT "extern const char volta_wkt[];\nconst char volta_wkt[] = {\n${lake_bytes}0};\n")

file(GLOB sources CONFIGURE_DEPENDS commands/*.c gis/*.c write/*.c)
add_executable(polynear main.c ${sources} ${CMAKE_CURRENT_BINARY_DIR}/volta.c)
# GDAL brings PROJ, but has no call that lists the operations between two datums.
find_path(PROJ_INCLUDE_DIR proj.h HINTS ${GDAL_INCLUDE_DIRS} REQUIRED)
find_library(PROJ_LIBRARY proj HINTS ${PROJ_INCLUDE_DIR}/../lib REQUIRED)
target_include_directories(polynear SYSTEM PRIVATE ${PROJ_INCLUDE_DIR})
target_link_libraries(polynear PRIVATE polynear_parsers GDAL::GDAL ${PROJ_LIBRARY})
set_target_properties(polynear PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(POLYNEAR_INSTALL)
  install(FILES polynear.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

add_subdirectory(../bench/cli bench)
