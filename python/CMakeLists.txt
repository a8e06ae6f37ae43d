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

if(NOT TESSERA_BUILD_TESTS)
  return()
endif()

# add_pytest(NAME PYTHONPATH FILE...) runs some files of python/tests.
function(add_pytest name path)
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest --quiet ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_property(TEST ${name} PROPERTY ENVIRONMENT PYTHONPATH=${path})
endfunction()

set(core_tests test_errors.py test_lifetimes.py test_random_calls.py test_rendering.py test_scenes.py)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address")
  # The interpreter lacks the sanitizers' runtime, which in turn needs C++'s to catch exceptions. Python never frees
  # all of its memory, so leaks are not reported.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
    OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  add_pytest(python ${CMAKE_CURRENT_BINARY_DIR} --capture=sys ${core_tests} test_mujoco.py test_pyrender.py)
  set_property(TEST python APPEND PROPERTY ENVIRONMENT LD_PRELOAD=${runtime}:libstdc++.so.6 PYTHONMALLOC=malloc
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1)
else()
  add_pytest(python ${CMAKE_CURRENT_BINARY_DIR})
  # `./dev python` installs NumPy 1 and the oldest supported MuJoCo there.
  add_pytest(python_oldest ${CMAKE_CURRENT_BINARY_DIR}:${PROJECT_SOURCE_DIR}/build/oldest ${core_tests}
    test_datasets.py test_mujoco.py test_mujoco_pictures.py test_pyrender.py)
  set_property(TEST python_oldest APPEND PROPERTY ENVIRONMENT TESSERA_TEST_OLDEST=1)
endif()
