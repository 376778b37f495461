# A project of its own, built against an installed polynear. Without CMake:
#   cc nearest.c $(pkg-config --cflags --libs polynear)
cmake_minimum_required(VERSION 3.18)
project(nearest C)

find_package(polynear 0.1 REQUIRED)

add_executable(nearest nearest.c)
target_link_libraries(nearest PRIVATE polynear::polynear)

add_executable(nearest_static nearest.c)
target_link_libraries(nearest_static PRIVATE polynear::static)
