# The instruction sets, by Highway's names. lib/core/targets.h has the same lists.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(TESSERA_SIMD_TARGETS AVX3 AVX2 SSE4 SCALAR)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(TESSERA_SIMD_TARGETS NEON SCALAR)
else()
  set(TESSERA_SIMD_TARGETS SCALAR)
endif()

option(TESSERA_WITHOUT_AVX512 "Leave out the kernels for AVX-512, which take the longest to compile" OFF)
if(TESSERA_WITHOUT_AVX512)
  list(REMOVE_ITEM TESSERA_SIMD_TARGETS AVX3)
  add_compile_definitions(TESSERA_WITHOUT_AVX512)
endif()

# tessera_add_simd_sources(<target> SOURCES <file>... [LIBRARIES <library>...])
#
# Compiles the sources once for each instruction set, into <target>. There is no -march flag: Highway switches the
# instruction set on only for the code that asks for it (see lib/core/lanes.simd.h).
function(tessera_add_simd_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  foreach(simd IN LISTS TESSERA_SIMD_TARGETS)
    set(objects ${target}_${simd})
    add_library(${objects} OBJECT ${arg_SOURCES})
    target_link_libraries(${objects} PRIVATE tessera_internal hwy::hwy ${arg_LIBRARIES})
    target_compile_options(${objects} PRIVATE -ffp-contract=fast)
    if(simd MATCHES "^AVX" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
      # Or else GCC copies structs of vectors 16 bytes at a time, and the next load of a whole one stalls.
      target_compile_options(${objects} PRIVATE -mmove-max=512 -mstore-max=512)
    endif()
    if(simd STREQUAL "SCALAR")
      target_compile_definitions(${objects} PRIVATE HWY_COMPILE_ONLY_SCALAR)
    else()
      target_compile_definitions(${objects} PRIVATE HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=HWY_${simd})
    endif()
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()
