# A libFuzzer target for each reader of fvdg's own. docs/files.md says how to build and run them.
if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "FVDG_FUZZ needs clang: set CMAKE_C_COMPILER.")
endif()
target_compile_options(fvdg_objects PRIVATE -fsanitize=fuzzer-no-link)

set(fixtures ${PROJECT_SOURCE_DIR}/tests/fixtures)
function(add_fuzz_target format source)
  add_executable(fuzz_${format} ${source} harness.c)
  target_link_libraries(fuzz_${format} PRIVATE fvdg_objects)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
endfunction()

function(add_fuzzer format opening)
  add_fuzz_target(${format} read.c)
  target_compile_definitions(fuzz_${format} PRIVATE OPENING=${opening})
  list(TRANSFORM ARGN PREPEND ${fixtures}/*/*.)
  file(GLOB seeds CONFIGURE_DEPENDS ${ARGN})
  file(COPY ${seeds} DESTINATION corpus_${format})
endfunction()

# The opening is the code of the character by which fvdg_mesh_read chooses that reader: $, #, < and (.
add_fuzzer(gmsh 36 msh)
add_fuzzer(vtk 35 vtk)
add_fuzzer(vtu 60 vtu pvtu)
add_fuzzer(fluent 40 cas)
file(COPY ${fixtures}/fluent/box_text.msh DESTINATION corpus_fluent)

# Each seed stands in for one file of the sound case.
add_fuzz_target(openfoam openfoam.c)
file(COPY ${fixtures}/openfoam/ DESTINATION corpus_openfoam)
file(COPY ${fixtures}/openfoam/channel DESTINATION .)

# What the PVTU seeds list must lie beside the input.
file(GLOB pieces CONFIGURE_DEPENDS ${fixtures}/*/*_[0-9].vtu)
file(COPY ${pieces} run words.dict DESTINATION .)
