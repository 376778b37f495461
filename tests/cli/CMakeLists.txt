# Each test_NAME.c is a cmocka program, which CTest knows as cli_NAME. Most run the command as a
# user would, in a folder of their own.
add_library(polynear_shell STATIC shell.c)
target_link_libraries(polynear_shell PUBLIC polynear_testing polynear_parsers GDAL::GDAL)
target_compile_definitions(polynear_shell PUBLIC
  PROGRAM_FOLDER="$<TARGET_FILE_DIR:polynear>" SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

file(GLOB cli_tests CONFIGURE_DEPENDS test_*.c)
foreach(source ${cli_tests})
  get_filename_component(name ${source} NAME_WE)
  string(REPLACE "test_" "cli_" name ${name})
  add_executable(test_${name} ${source})
  target_link_libraries(test_${name} PRIVATE polynear_shell)
  add_dependencies(test_${name} polynear)
  add_test(NAME ${name} COMMAND test_${name})
endforeach()

# PROJ's geodesics are the judge of lengths on the Earth.
target_include_directories(test_cli_earth SYSTEM PRIVATE ${PROJ_INCLUDE_DIR})
target_link_libraries(test_cli_earth PRIVATE ${PROJ_LIBRARY})
