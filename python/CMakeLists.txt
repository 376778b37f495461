# The extension module, with the library linked in. scikit-build-core starts here.
cmake_minimum_required(VERSION 3.18)
project(polynear_python LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
add_subdirectory(.. library EXCLUDE_FROM_ALL)
include(../cmake/Compiler.cmake)

python_add_library(_core MODULE WITH_SOABI
  extension/call.c extension/cells.c extension/earth.c extension/fork.c extension/index.c
  extension/module.c extension/nearest.c extension/passage.c extension/region.c extension/rwlock.c
  extension/saved.c extension/shores.c)
target_link_libraries(_core PRIVATE polynear::static)

# A process may also load another version of libpolynear, so the copy in here stays private.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
endif()

install(TARGETS _core LIBRARY DESTINATION polynear)
