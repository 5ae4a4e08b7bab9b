cmake_minimum_required(VERSION 3.18)
project(fvdg VERSION 1.0.0 LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wconversion)

find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS lib/*.c)
add_library(fvdg SHARED ${sources})
set_target_properties(fvdg PROPERTIES C_VISIBILITY_PRESET hidden)
target_compile_options(fvdg PRIVATE -fno-math-errno)
target_include_directories(fvdg PUBLIC include PRIVATE lib)
target_link_libraries(fvdg PRIVATE PkgConfig::PETSC MPI::MPI_C metis expat z m)

enable_testing()
add_subdirectory(tests)
