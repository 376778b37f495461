# Defines polynear::polynear (the shared library) and polynear::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/polynear-targets.cmake")
