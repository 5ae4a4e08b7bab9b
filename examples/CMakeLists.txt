add_library(fvdg_benchmarks STATIC EXCLUDE_FROM_ALL benchmarks/benchmarks.c)
target_include_directories(fvdg_benchmarks PUBLIC .)
target_link_libraries(fvdg_benchmarks PUBLIC fvdg::fvdg)

if(NOT FVDG_BUILD_EXAMPLES)
  return()
endif()

add_subdirectory(fvdg-run)

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example_${name} ${source})
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(example_${name} PRIVATE fvdg::petsc)
endforeach()

if(FVDG_WITH_FORTRAN)
  add_executable(example_rotation rotation.f90)
  set_target_properties(example_rotation PROPERTIES OUTPUT_NAME rotation)
  target_link_libraries(example_rotation PRIVATE fvdg::fortran)
endif()
