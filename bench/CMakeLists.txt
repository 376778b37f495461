# Both peers are header-only. Only the two wrappers are C++.
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
find_package(CGAL QUIET REQUIRED)

# Apart, so that nanoflann is not slowed by CGAL's rounding flags.
foreach(peer cgal nanoflann)
  add_library(peer_${peer} STATIC peer_${peer}.cpp)
  target_include_directories(peer_${peer} PRIVATE ${PROJECT_SOURCE_DIR}/include)
endforeach()
target_include_directories(peer_nanoflann SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
target_link_libraries(peer_cgal PRIVATE CGAL::CGAL)

file(GLOB bench_sources CONFIGURE_DEPENDS *.c)
add_executable(polynear-bench ${bench_sources})
target_compile_definitions(polynear-bench PRIVATE DATA_FOLDER="${PROJECT_SOURCE_DIR}/data")
target_link_libraries(polynear-bench PRIVATE
  polynear_support polynear_static peer_cgal peer_nanoflann)
set_target_properties(polynear-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
