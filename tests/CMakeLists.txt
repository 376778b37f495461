# Each test_NAME.c is a cmocka program, which CTest knows as NAME. It can include the library's
# inner headers and those of support/.

add_library(polynear_testing INTERFACE)
target_include_directories(polynear_testing SYSTEM INTERFACE ${CMOCKA_INCLUDE_DIR})
target_link_libraries(polynear_testing INTERFACE polynear_support polynear_static ${CMOCKA_LIBRARY})

file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source ${test_sources})
  get_filename_component(program ${source} NAME_WE)
  string(REGEX REPLACE "^test_" "" name ${program})
  add_executable(${program} ${source})
  target_link_libraries(${program} PRIVATE polynear_testing)
  add_test(NAME ${name} COMMAND ${program})
endforeach()

if(TARGET polynear AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/cli/CMakeLists.txt)
  add_subdirectory(cli)
endif()
