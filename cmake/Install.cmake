# Install rules. The installed files name no prefix, so the tree can be moved.

include(CMakePackageConfigHelpers)

install(TARGETS polynear_static polynear_shared EXPORT polynear)
install(FILES include/polynear.h TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)

# The program holds the static library, so it needs a search path only for a GDAL outside the
# system's folders.
if(TARGET polynear)
  set_target_properties(polynear PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS polynear)
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/polynear)
install(EXPORT polynear NAMESPACE polynear:: FILE polynear-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(polynear-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/polynear-config.cmake ${PROJECT_BINARY_DIR}/polynear-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_include
     ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/polynear.pc.in polynear.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/polynear.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
