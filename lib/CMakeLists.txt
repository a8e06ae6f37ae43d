set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# For all code that sees the library's own headers.
add_library(tessera_internal INTERFACE)
target_include_directories(tessera_internal INTERFACE . ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/generated)
target_compile_features(tessera_internal INTERFACE cxx_std_20)
target_compile_options(tessera_internal INTERFACE -fno-math-errno)
target_compile_definitions(tessera_internal INTERFACE ${tessera_features})

# Inside a project with no build type, the library is optimised all the same. The rest is for sealing it, below.
add_compile_options($<$<CONFIG:>:-O3> $<$<CONFIG:>:-DNDEBUG> -fno-lto $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
if(tessera_has_Embree)
  list(FILTER sources EXCLUDE REGEX ^trace/absent/)
else()
  list(FILTER sources EXCLUDE REGEX ^trace/embree/)
endif()
set(simd_sources ${sources})
list(FILTER simd_sources INCLUDE REGEX \\.simd\\.cpp$)
list(REMOVE_ITEM sources ${simd_sources})

# The library with its insides open, for tests and benchmarks.
add_library(tessera_open STATIC ${sources})
tessera_add_simd_sources(tessera_open SOURCES ${simd_sources} LIBRARIES ${tessera_libraries})
target_compile_definitions(tessera_open PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
target_compile_definitions(tessera_open PRIVATE TESSERA_OIDN_PREFIX="${TESSERA_OIDN_PREFIX}")
target_include_directories(tessera_open SYSTEM PRIVATE ${tessera_include_dirs})
target_link_libraries(tessera_open
  PUBLIC tessera_internal Eigen3::Eigen
  PRIVATE ${tessera_libraries} nlohmann_json::nlohmann_json)

# The same as one object file that shows only the API. Otherwise a linker would merge our instances of Eigen's templates
# with those of a program, whose alignment and allocator change with its -march.
# Only GNU ld can dissolve the groups that hold those.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-prog-name=ld.bfd OUTPUT_VARIABLE gnu_ld OUTPUT_STRIP_TRAILING_WHITESPACE)
add_custom_command(OUTPUT sealed.o DEPENDS tessera_open VERBATIM
  COMMAND ${gnu_ld} -r --force-group-allocation --whole-archive $<TARGET_FILE:tessera_open> -o sealed.o
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden sealed.o)

add_library(tessera ${CMAKE_CURRENT_BINARY_DIR}/sealed.o)
add_library(tessera::tessera ALIAS tessera)
set_target_properties(tessera PROPERTIES
  LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/tessera/*.h)
target_sources(tessera PUBLIC FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR}/include FILES ${headers})
target_compile_features(tessera PUBLIC cxx_std_20)
target_link_libraries(tessera PUBLIC Eigen3::Eigen PRIVATE ${tessera_libraries})
if(BUILD_SHARED_LIBS)
  target_link_options(tessera PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
