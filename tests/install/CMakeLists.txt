# A user's project. It finds an installed Tessera, or fetches one from the git URL in TESSERA_URL.
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)

if(TESSERA_URL)
  include(FetchContent)
  FetchContent_Declare(tessera GIT_REPOSITORY ${TESSERA_URL} GIT_TAG main)
  FetchContent_MakeAvailable(tessera)
  add_executable(lacking lacking.cpp)
  target_link_libraries(lacking PRIVATE tessera::tessera)
else()
  find_package(tessera 0.1 REQUIRED)
endif()

add_executable(user user.cpp)
target_link_libraries(user PRIVATE tessera::tessera)
