# A project outside the checkout that finds an installed fvdg.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C CXX Fortran)
find_package(fvdg 1.0 REQUIRED COMPONENTS petsc fortran)
set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 11)
enable_testing()

function(add_consumer name source library)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library})
  add_test(${name} ${name})
endfunction()

add_consumer(c solve.c fvdg::fvdg)
add_consumer(cxx solve.cpp fvdg::fvdg)
add_consumer(petsc with_petsc.c fvdg::petsc)
add_consumer(fortran rotation.f90 fvdg::fortran)
