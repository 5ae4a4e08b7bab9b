# A project that builds fvdg as a part of itself, from the git repository at FVDG_URL.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES C)

include(FetchContent)
FetchContent_Declare(fvdg GIT_REPOSITORY ${FVDG_URL} GIT_TAG main)
FetchContent_MakeAvailable(fvdg)
if(CMAKE_BUILD_TYPE OR TARGET fvdg-run OR TARGET test_support)
  message(FATAL_ERROR "fvdg chose its host's build type, or added its driver or tests unasked")
endif()

add_executable(solve ../installed/solve.c)
target_link_libraries(solve PRIVATE fvdg::fvdg)
