find_package(CLI11 2.1 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tessera_cli ${command_sources})
set_target_properties(tessera_cli PROPERTIES OUTPUT_NAME tessera)
target_compile_definitions(tessera_cli PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
target_compile_options(tessera_cli PRIVATE -O1)  # it has no hot loop, and CLI11 is slow to optimise
target_link_libraries(tessera_cli PRIVATE tessera::tessera CLI11::CLI11 nlohmann_json::nlohmann_json)

foreach(name file_to_png scene_in_code frame_loop modes picking predict_visibility data_set toon)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE tessera::tessera)
endforeach()
