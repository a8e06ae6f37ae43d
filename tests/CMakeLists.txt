find_package(doctest REQUIRED)
find_package(PNG REQUIRED)
if(NOT (tessera_has_Embree AND tessera_has_Draco AND tessera_has_WebP AND tessera_has_GIF AND tessera_has_OpenEXR
    AND tessera_has_Zstd))
  message(FATAL_ERROR "The tests need all of the optional libraries")
endif()

add_library(tessera_test_main OBJECT main.cpp)
target_link_libraries(tessera_test_main PUBLIC doctest::doctest)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "simd.cpp$|/tests/(install|faults|fuzz|release|support)/[^/]*$")
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(tessera_test_support OBJECT ${support})
target_link_libraries(tessera_test_support PUBLIC tessera_open doctest::doctest nlohmann_json::nlohmann_json PNG::PNG
  ZLIB::ZLIB ${TESSERA_ZSTD_LIBRARY})
target_include_directories(tessera_test_support PUBLIC .)
target_compile_options(tessera_test_support PUBLIC -O1)
target_compile_definitions(tessera_test_support PUBLIC
  TESSERA_COMMAND="${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:tessera_cli>'"
  TESSERA_DEMO_SCENE="${PROJECT_SOURCE_DIR}/assets/still-life.glb")

add_executable(tessera_tests ${sources} ../bench/gaps/model.cpp ../bench/gaps/analysis.cpp)
tessera_add_simd_sources(tessera_tests SOURCES shade/samplers.simd.cpp)
target_link_libraries(tessera_tests PRIVATE tessera_test_support tessera_test_main meshoptimizer::meshoptimizer
  OpenEXR::OpenEXR ${TESSERA_DRACO_LIBRARY} ${TESSERA_WEBP_LIBRARY})
add_dependencies(tessera_tests tessera_cli)

# One CTest test for each folder.
foreach(folder core scene cull raster trace shade selective temporal post render io cli gaps)
  add_test(NAME ${folder} COMMAND tessera_tests --source-file=*/tests/${folder}/*)
  set_tests_properties(${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()
# After a change of the affinity mask, TBB sometimes leaves a small block of its own behind.
set_tests_properties(core PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

add_subdirectory(fuzz)
add_subdirectory(release)

# These fork and replace `operator new`, so they have a program of their own.
file(GLOB fault_sources CONFIGURE_DEPENDS faults/*.cpp)
add_executable(tessera_fault_tests ${fault_sources})
target_link_libraries(tessera_fault_tests PRIVATE tessera_test_support tessera_test_main)
add_test(NAME faults COMMAND tessera_fault_tests)

set(python ${CMAKE_COMMAND} -E env PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR} /usr/bin/python3 -B)
if(NOT CMAKE_CROSSCOMPILING)
  add_test(NAME signals COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/cli/signals.py $<TARGET_FILE:tessera_cli>)
endif()
if(TARGET tessera_mpi)
  add_test(NAME mpi COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/cli/mpi.py $<TARGET_FILE:tessera_cli>
    $<TARGET_FILE:tessera_mpi>)
  set_tests_properties(mpi PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)  # Open MPI never frees some
endif()

add_test(NAME example_file_to_png COMMAND example_file_to_png ${PROJECT_SOURCE_DIR}/assets/still-life.glb file.png)
add_test(NAME example_scene_in_code COMMAND example_scene_in_code code.png)
add_test(NAME example_modes COMMAND example_modes ${PROJECT_SOURCE_DIR}/assets/still-life.glb modes.png)
add_test(NAME example_picking COMMAND example_picking ${PROJECT_SOURCE_DIR}/assets/still-life.glb 320 240)
add_test(NAME example_data_set COMMAND example_data_set ${PROJECT_SOURCE_DIR}/assets/still-life.glb data_set)
add_test(NAME example_robot_worlds COMMAND example_robot_worlds worlds.png)
add_test(NAME example_toon COMMAND example_toon ${PROJECT_SOURCE_DIR}/assets/still-life.glb toon.png)
add_test(NAME example_predict_visibility COMMAND example_predict_visibility)
add_test(NAME example_frame_loop COMMAND example_frame_loop ${PROJECT_SOURCE_DIR}/assets/still-life.glb 3)
add_test(NAME example_frames_in_flight COMMAND example_frames_in_flight ${PROJECT_SOURCE_DIR}/assets/still-life.glb 3 10)

if(TARGET tessera_viewer)
  add_test(NAME viewer COMMAND xvfb-run --auto-servernum "--server-args=-screen 0 1280x720x24"
    ${python} ${CMAKE_CURRENT_SOURCE_DIR}/viewer/smoke.py $<TARGET_FILE:tessera_viewer>)
  set_tests_properties(viewer PROPERTIES TIMEOUT 600 ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)  # Xlib never frees some
endif()
