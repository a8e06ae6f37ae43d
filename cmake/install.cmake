include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS tessera EXPORT tessera FILE_SET HEADERS)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN *.1 EXCLUDE)

# ---- For find_package and pkg-config

set(static_dependencies "")
set(static_flags "")
if(NOT BUILD_SHARED_LIBS)
  list(TRANSFORM tessera_packages REPLACE ".+" "find_dependency(\\0)\n" OUTPUT_VARIABLE calls)
  list(JOIN calls "" static_dependencies)
  list(JOIN tessera_link_flags " " static_flags)
endif()
file(RELATIVE_PATH to_includes ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/tessera-config.cmake.in tessera-config.cmake @ONLY)
configure_file(cmake/tessera.pc.in tessera.pc @ONLY)
write_basic_package_version_file(tessera-config-version.cmake COMPATIBILITY AnyNewerVersion)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/tessera)
install(EXPORT tessera NAMESPACE tessera:: FILE tessera-targets.cmake DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/tessera-config.cmake ${PROJECT_BINARY_DIR}/tessera-config-version.cmake
  DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/tessera.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- Programs

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
function(tessera_install_program target)
  if(TARGET ${target})
    if(BUILD_SHARED_LIBS)
      set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
    endif()
    install(TARGETS ${target} ${ARGN})
  endif()
endfunction()
tessera_install_program(tessera_cli)
if(TARGET tessera_cli)
  install(FILES docs/tessera.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(PROGRAMS tools/thumbnailer/tessera-thumbnailer TYPE BIN)
  install(FILES tools/thumbnailer/tessera.thumbnailer DESTINATION ${CMAKE_INSTALL_DATADIR}/thumbnailers)
endif()

# Only with `--component`, so that a package for servers needs neither SDL nor MPI.
tessera_install_program(tessera_viewer COMPONENT viewer EXCLUDE_FROM_ALL)
tessera_install_program(tessera_mpi COMPONENT mpi EXCLUDE_FROM_ALL)

# ---- The Debian package

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Tessera project")
  set(CPACK_PACKAGE_DESCRIPTION "A C++20 library and a command that need no GPU, no display and no OpenGL.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

  # Besides the shared libraries, which are found by themselves: what a program needs in order to be built.
  set(needed libeigen3-dev)
  if(NOT BUILD_SHARED_LIBS)
    list(APPEND needed libtbb-dev libhwy-dev libmeshoptimizer-dev libjpeg-dev zlib1g-dev libdeflate-dev)
    foreach(name Embree Draco WebP GIF Zstd OpenEXR)
      if(tessera_has_${name})
        string(TOLOWER lib${name}-dev package)
        list(APPEND needed ${package})
      endif()
    endforeach()
  endif()
  list(JOIN needed ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  include(CPack)
endif()
