# Holds this version to what each earlier release did. See README.md.
set(python /usr/bin/python3 -B)

foreach(version 0.1.0)
  set(folder ${CMAKE_CURRENT_SOURCE_DIR}/${version})
  set(name release_${version})
  add_test(NAME ${name}_checksums COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/checksums.py ${folder})
  if(CMAKE_CROSSCOMPILING)
    continue()
  endif()

  # The program's time is spent in the library. Its initializers cannot name the members that later versions append.
  add_executable(${name}_program ${folder}/program.cpp)
  target_link_libraries(${name}_program PRIVATE tessera::tessera)
  target_compile_options(${name}_program PRIVATE -O0 -Wno-missing-field-initializers)
  add_test(NAME ${name}_program COMMAND ${name}_program ${folder}/inputs ${version}/program)

  add_test(NAME ${name}_commands COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/commands.py ${folder}
    $<TARGET_FILE:tessera_cli>)
  add_test(NAME ${name}_pictures COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/pictures.py ${folder}
    $<TARGET_FILE:tessera_cli> --failures ${version}/failures)
endforeach()
