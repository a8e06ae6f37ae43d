# The instruction sets, widest first: each by its name in `Simd`, and by Highway's.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(known avx512:AVX3 avx2:AVX2 sse4:SSE4 scalar:SCALAR)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(known neon:NEON scalar:SCALAR)
else()
  set(known scalar:SCALAR)
endif()

set(TESSERA_WITHOUT_SIMD "" CACHE STRING "Instruction sets to leave out, for a quicker build: any of avx512;avx2;sse4;neon")
set(tessera_simd_targets "")
set(calls "")
foreach(names IN LISTS known)
  string(REPLACE ":" ";" names ${names})
  list(POP_FRONT names ours highways)
  if(NOT ours IN_LIST TESSERA_WITHOUT_SIMD OR ours STREQUAL "scalar")
    list(APPEND tessera_simd_targets ${highways})
    string(APPEND calls " X(${highways}, ${ours})")
  endif()
endforeach()
file(CONFIGURE OUTPUT generated/simd_targets.h CONTENT "#pragma once\n#define TESSERA_FOR_EACH_TARGET(X)${calls}\n")

# tessera_add_simd_sources(<target> SOURCES <file>... [LIBRARIES <library>...])
#
# Compiles the sources once for each instruction set, into <target>. No flag chooses it: Highway switches the
# instruction set on only for the code that asks for it (see lib/core/lanes.simd.h).
function(tessera_add_simd_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  foreach(simd IN LISTS tessera_simd_targets)
    set(objects ${target}_${simd})
    add_library(${objects} OBJECT ${arg_SOURCES})
    target_link_libraries(${objects} PRIVATE tessera_internal hwy::hwy ${arg_LIBRARIES})
    target_compile_options(${objects} PRIVATE -ffp-contract=fast)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # With this analysis, GCC 12 for arm64 makes the loop over a path's bounces endless. The analysis is the
      # same for every processor, so none uses it.
      target_compile_options(${objects} PRIVATE -fno-ipa-modref)
      # Or else it works out the addresses of many arrays before a branch, and spills them.
      target_compile_options(${objects} PRIVATE -fno-code-hoisting)
    endif()
    if(simd MATCHES "^AVX" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
      # Or else GCC copies structs of vectors 16 bytes at a time, and the next load of a whole one stalls.
      target_compile_options(${objects} PRIVATE -mmove-max=512 -mstore-max=512)
    endif()
    if(simd STREQUAL "NEON" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # Highway switches this on for its own code, and GCC would not inline that into implicit constructors. No
      # compiler emits such instructions unasked.
      target_compile_options(${objects} PRIVATE -march=armv8-a+crypto)
      # `{}` does not zero Highway's NEON vectors, and GCC cannot see that they are always written before they are read.
      target_compile_options(${objects} PRIVATE -Wno-maybe-uninitialized)
    endif()
    if(simd STREQUAL "SCALAR")
      target_compile_definitions(${objects} PRIVATE HWY_COMPILE_ONLY_SCALAR)
    else()
      target_compile_definitions(${objects} PRIVATE HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=HWY_${simd})
    endif()
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()
