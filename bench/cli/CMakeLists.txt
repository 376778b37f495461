# It needs the command line and none of the peers, so cli/ adds it.
add_executable(polynear-bench-stream stream.c)
target_include_directories(polynear-bench-stream PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(polynear-bench-stream PRIVATE
  PROGRAM="$<TARGET_FILE:polynear>" DATA_FOLDER="${PROJECT_SOURCE_DIR}/data")
target_link_libraries(polynear-bench-stream PRIVATE polynear_parsers)
add_dependencies(polynear-bench-stream polynear)
set_target_properties(polynear-bench-stream PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
