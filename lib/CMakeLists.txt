find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB 2021 REQUIRED)
find_package(embree 4 QUIET GLOBAL)
if(NOT embree_FOUND)
  find_package(embree 3.13 REQUIRED GLOBAL)
endif()
find_package(hwy 1.0 REQUIRED GLOBAL)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_path(STB_INCLUDE_DIR stb/stb_image.h REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)

# Without one of these, a file that needs it gets a message that names it.
find_path(DRACO_INCLUDE_DIR draco/compression/decode.h)
find_library(DRACO_LIBRARY draco)
find_path(WEBP_INCLUDE_DIR webp/decode.h)
find_library(WEBP_LIBRARY webp)

# For all code that sees the library's own headers.
add_library(tessera_internal INTERFACE)
target_include_directories(tessera_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_features(tessera_internal INTERFACE cxx_std_20)
target_compile_options(tessera_internal INTERFACE -fno-math-errno)
target_compile_definitions(tessera_internal INTERFACE TESSERA_EMBREE=${embree_VERSION_MAJOR})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS *.simd.cpp)
list(REMOVE_ITEM sources ${simd_sources})

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_library(tessera ${sources})
add_library(tessera::tessera ALIAS tessera)
tessera_add_simd_sources(tessera SOURCES ${simd_sources} LIBRARIES embree)
target_include_directories(tessera PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(tessera SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_include_directories(tessera SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
target_compile_features(tessera PUBLIC cxx_std_20)
target_link_libraries(tessera
  PUBLIC Eigen3::Eigen
  PRIVATE tessera_internal TBB::tbb embree hwy::hwy meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
          JPEG::JPEG PNG::PNG)

foreach(option DRACO WEBP)
  if(${option}_INCLUDE_DIR AND ${option}_LIBRARY)
    target_compile_definitions(tessera PRIVATE TESSERA_${option}=1)
    target_include_directories(tessera SYSTEM PRIVATE ${${option}_INCLUDE_DIR})
    target_link_libraries(tessera PRIVATE ${${option}_LIBRARY})
  else()
    target_compile_definitions(tessera PRIVATE TESSERA_${option}=0)
  endif()
endforeach()
