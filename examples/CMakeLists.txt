foreach(name file_to_png scene_in_code frame_loop frames_in_flight modes picking predict_visibility data_set
    robot_worlds toon)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE tessera::tessera)
  target_compile_options(example_${name} PRIVATE -O0)  # quick to compile; their time is spent in the library
  if(name STREQUAL "file_to_png")
    target_precompile_headers(example_${name} PRIVATE <tessera/tessera.h>)
  else()
    target_precompile_headers(example_${name} REUSE_FROM example_file_to_png)
  endif()
endforeach()
