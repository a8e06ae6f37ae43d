find_package(doctest REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(PNG REQUIRED)
find_package(meshoptimizer REQUIRED)

add_library(tessera_test_main OBJECT main.cpp)
target_link_libraries(tessera_test_main PUBLIC doctest::doctest)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX simd.cpp$)
add_executable(tessera_tests ${sources} ../bench/gaps/model.cpp ../bench/gaps/verdict.cpp)
tessera_add_simd_sources(tessera_tests SOURCES shade/samplers.simd.cpp)
target_link_libraries(tessera_tests PRIVATE tessera::tessera tessera_internal tessera_test_main nlohmann_json::nlohmann_json PNG::PNG
  meshoptimizer::meshoptimizer draco webp)
target_include_directories(tessera_tests PRIVATE .)
target_compile_options(tessera_tests PRIVATE -O1)
target_compile_definitions(tessera_tests PRIVATE
  TESSERA_COMMAND="$<TARGET_FILE:tessera_cli>" TESSERA_DEMO_SCENE="${PROJECT_SOURCE_DIR}/assets/still-life.glb")
add_dependencies(tessera_tests tessera_cli)

# One CTest test for each folder.
foreach(folder core scene cull raster trace shade adapt post render io cli gaps)
  add_test(NAME ${folder} COMMAND tessera_tests --source-file=*/tests/${folder}/*)
  set_tests_properties(${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

add_test(NAME example_file_to_png COMMAND example_file_to_png ${PROJECT_SOURCE_DIR}/assets/still-life.glb file.png)
add_test(NAME example_scene_in_code COMMAND example_scene_in_code code.png)
add_test(NAME example_modes COMMAND example_modes ${PROJECT_SOURCE_DIR}/assets/still-life.glb modes.png)
add_test(NAME example_picking COMMAND example_picking ${PROJECT_SOURCE_DIR}/assets/still-life.glb 320 240)
add_test(NAME example_data_set COMMAND example_data_set ${PROJECT_SOURCE_DIR}/assets/still-life.glb data_set)
add_test(NAME example_toon COMMAND example_toon ${PROJECT_SOURCE_DIR}/assets/still-life.glb toon.png)
add_test(NAME example_predict_visibility COMMAND example_predict_visibility)
add_test(NAME example_frame_loop COMMAND example_frame_loop ${PROJECT_SOURCE_DIR}/assets/still-life.glb 3)
add_test(NAME example_frames_in_flight COMMAND example_frames_in_flight ${PROJECT_SOURCE_DIR}/assets/still-life.glb 3 10)

if(TARGET tessera_viewer)
  add_test(NAME viewer COMMAND xvfb-run --auto-servernum "--server-args=-screen 0 1280x720x24"
    /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/viewer/smoke.py $<TARGET_FILE:tessera_viewer>)
  set_tests_properties(viewer PROPERTIES TIMEOUT 600 ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)  # Xlib never frees some
endif()
