find_package(benchmark REQUIRED)
if(NOT tessera_has_Embree)
  message(FATAL_ERROR "The benchmarks need Embree")
endif()

add_library(tessera_shapes OBJECT shapes.cpp)
target_link_libraries(tessera_shapes PUBLIC tessera_open)

file(GLOB gaps_sources CONFIGURE_DEPENDS gaps/*.cpp)
add_executable(tessera_gaps ${gaps_sources})
target_link_libraries(tessera_gaps PRIVATE tessera_shapes)

add_executable(tessera_soak soak.cpp)
target_link_libraries(tessera_soak PRIVATE tessera_shapes)
target_compile_options(tessera_soak PRIVATE -O1)

add_executable(tessera_bench frames.cpp hybrid.cpp loading.cpp occlusion.cpp paths.cpp image_processing.cpp sequences.cpp
  thumbnails.cpp
  tiling.cpp town.cpp tracing.cpp worlds.cpp baselines/against_embree.cpp baselines/bare_embree.cpp baselines/test_scene.cpp)
tessera_add_simd_sources(tessera_bench SOURCES tiling.simd.cpp)
target_link_libraries(tessera_bench PRIVATE tessera_shapes embree benchmark::benchmark_main)
target_compile_definitions(tessera_bench PRIVATE TESSERA_DEMO_SCENE="${PROJECT_SOURCE_DIR}/assets/still-life.glb")
foreach(width 4 8 16)  # see paths.cpp
  target_link_options(tessera_bench PRIVATE LINKER:--wrap=rtcIntersect${width},--wrap=rtcOccluded${width})
endforeach()

# Without OpenGL ES, llvmpipe is left out.
find_library(EGL_LIBRARY EGL)
find_library(GLES_LIBRARY GLESv2)
if(EGL_LIBRARY AND GLES_LIBRARY)
  target_sources(tessera_bench PRIVATE baselines/gl/against_llvmpipe.cpp baselines/gl/context.cpp baselines/gl/llvmpipe.cpp)
  target_link_libraries(tessera_bench PRIVATE ${EGL_LIBRARY} ${GLES_LIBRARY})
endif()

# One short run of every benchmark but the slow ones. The run also checks that the three kinds of tiling cover the same
# samples, and that the baseline renderers produce the same images as Tessera.
if(TESSERA_BUILD_TESTS)
  add_test(NAME benchmarks COMMAND tessera_bench --benchmark_min_time=0.001 "--benchmark_filter=-occlusion_culling|against_.*/(plain|msaa|depth|point_lights|tiny|town|ray|hybrid)|sequence_|town_size/30000|reflections|default_hybrid.s.*_.*_|wide_|one_by_one|worlds.*/1024|/2048|/4000000|/10000000")
  set_tests_properties(benchmarks PROPERTIES FAIL_REGULAR_EXPRESSION "ERROR OCCURRED")
  add_test(NAME soak COMMAND tessera_soak ${PROJECT_SOURCE_DIR}/assets/still-life.glb 3000 30)
  add_test(NAME gaps_report COMMAND tessera_gaps gaps.svg)
  set_tests_properties(gaps_report PROPERTIES PASS_REGULAR_EXPRESSION "resolve . [0-9]")
endif()
