find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

# nanobind's own sources are compiled one by one, and without our warnings.
block(PROPAGATE nanobind_DIR)
  set(CMAKE_UNITY_BUILD OFF)
  set(CMAKE_COMPILE_WARNING_AS_ERROR OFF)
  find_package(nanobind CONFIG REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS extension/*.cpp)
  nanobind_add_module(tessera_python NB_STATIC NB_SUPPRESS_WARNINGS ${sources})
endblock()
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(tessera_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/tessera
  UNITY_BUILD ${CMAKE_UNITY_BUILD} COMPILE_WARNING_AS_ERROR "${CMAKE_COMPILE_WARNING_AS_ERROR}")
target_compile_definitions(tessera_python PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
target_link_libraries(tessera_python PRIVATE tessera::tessera)

if(SKBUILD)
  install(TARGETS tessera_python DESTINATION tessera)
  install(TARGETS tessera_cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

# With links to the sources beside the extension, this binary folder is a package that needs no installing.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} tessera/*)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/tessera)
foreach(entry IN LISTS entries)
  if(NOT entry MATCHES __pycache__)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${CMAKE_CURRENT_BINARY_DIR}/${entry} SYMBOLIC)
  endif()
endforeach()
