cmake_minimum_required(VERSION 3.25)
project(tessera VERSION 0.0.1 DESCRIPTION "Renders 3D scenes on the CPU" LANGUAGES CXX)

option(TESSERA_BUILD_EXAMPLES "Build the tessera command and the examples" ${PROJECT_IS_TOP_LEVEL})
option(TESSERA_BUILD_TESTS "Build the tests" OFF)
option(TESSERA_BUILD_BENCHMARKS "Build the benchmarks" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_CXX_EXTENSIONS OFF)
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow)
endif()

# Most of the compiler's time goes into the headers of Eigen, Highway and the standard library, so files are compiled
# in batches that share them. -DCMAKE_UNITY_BUILD=OFF compiles each by itself.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

include(cmake/simd.cmake)
add_subdirectory(lib)

if(TESSERA_BUILD_EXAMPLES OR TESSERA_BUILD_TESTS)
  add_subdirectory(examples)
endif()
if(TESSERA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(fuzz)
endif()
if(TESSERA_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
