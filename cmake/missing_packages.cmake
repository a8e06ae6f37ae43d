# For `pip install`, which hides CMake's warnings: stops with one list of all the Debian packages that are missing. An
# optional library counts too, unless its TESSERA_WITH_ option is OFF.

set(missing "")
function(tessera_expect package)
  find_path(folder NAMES ${ARGN} HINTS ${Python_INCLUDE_DIR} NO_CACHE)
  if(NOT folder)
    set(missing "${missing} ${package}" PARENT_SCOPE)
  endif()
endfunction()

function(tessera_expect_optional name package)
  if(NOT DEFINED TESSERA_WITH_${name} OR TESSERA_WITH_${name})
    tessera_expect(${package} ${ARGN})
    set(missing "${missing}" PARENT_SCOPE)
  endif()
endfunction()

tessera_expect(python3-dev Python.h)
tessera_expect(libeigen3-dev eigen3/Eigen/Core)
tessera_expect(libtbb-dev oneapi/tbb.h)
tessera_expect(libhwy-dev hwy/highway.h)
tessera_expect(libstb-dev stb/stb_image.h)
tessera_expect(libmeshoptimizer-dev meshoptimizer.h)
tessera_expect(nlohmann-json3-dev nlohmann/json.hpp)
tessera_expect(libfast-float-dev fast_float/fast_float.h)
tessera_expect(libjpeg-dev jpeglib.h)
tessera_expect(zlib1g-dev zlib.h)
tessera_expect(libdeflate-dev libdeflate.h)
tessera_expect(libcli11-dev CLI/CLI.hpp)
tessera_expect_optional(EMBREE libembree-dev embree4/rtcore.h embree3/rtcore.h)
tessera_expect_optional(DRACO libdraco-dev draco/compression/decode.h)
tessera_expect_optional(WEBP libwebp-dev webp/decode.h)
tessera_expect_optional(OPENEXR libopenexr-dev OpenEXR/ImfHeader.h)

if(missing)
  message(FATAL_ERROR "Tessera needs libraries that are missing. On Debian or Ubuntu, install them with:\n"
    "  sudo apt install${missing}\n")
endif()
