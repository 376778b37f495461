# Each test_NAME.c is a cmocka program, which CTest knows as NAME. It can include the library's
# inner headers and those of support/.

file(GLOB check_sources CONFIGURE_DEPENDS support/check_*.c)
add_library(polynear_testing STATIC ${check_sources})
target_include_directories(polynear_testing SYSTEM PUBLIC ${CMOCKA_INCLUDE_DIR})
target_link_libraries(polynear_testing PUBLIC polynear_support polynear_static ${CMOCKA_LIBRARY})

file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source ${test_sources})
  get_filename_component(program ${source} NAME_WE)
  string(REGEX REPLACE "^test_" "" name ${program})
  add_executable(${program} ${source})
  target_link_libraries(${program} PRIVATE polynear_testing)
  add_test(NAME ${name} COMMAND ${program})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endforeach()

# The long ones start first, so that none runs alone at the end.
set_tests_properties(ties index degenerate allocation auto PROPERTIES COST 100)

# With this, the test notices if the option fails to reach the library's headers.
target_compile_definitions(test_simd PRIVATE EXPECTS_NO_SIMD=$<BOOL:${POLYNEAR_NO_SIMD}>)

target_compile_definitions(test_saved PRIVATE
                           SAMPLE_PATH="${CMAKE_CURRENT_SOURCE_DIR}/format-1.pnr")

foreach(function malloc calloc realloc aligned_alloc free pthread_create)
  target_link_options(test_allocation PRIVATE LINKER:--wrap=${function})
  target_link_options(test_bytes PRIVATE LINKER:--wrap=${function})
endforeach()

add_subdirectory(released)
add_subdirectory(manual)

# Sanitizers add symbols and libraries of their own.
if(NOT POLYNEAR_SANITIZE)
  add_test(NAME symbols COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/symbols.sh
           ${PROJECT_SOURCE_DIR}/include/polynear.h
           $<TARGET_FILE:polynear_shared> $<TARGET_FILE:polynear_static>)
  if(POLYNEAR_INSTALL)
    add_test(NAME install COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/install.sh
             ${PROJECT_BINARY_DIR} ${CMAKE_INSTALL_LIBDIR} $<TARGET_EXISTS:polynear>)
  endif()
endif()

if(TARGET polynear)
  add_subdirectory(cli)
endif()
