# The switches. Each optional part is on by default where what it needs is found, and is required once it is on.
include(CheckLanguage)

if(NOT DEFINED BUILD_SHARED_LIBS)
  set(BUILD_SHARED_LIBS ON) # in this directory only, so that a host project keeps its own default
endif()
option(FVDG_BUILD_EXAMPLES "Build the examples and the driver fvdg-run" ${PROJECT_IS_TOP_LEVEL})
option(FVDG_INSTALL "Install fvdg with the project" ON)

pkg_check_modules(CMOCKA QUIET IMPORTED_TARGET cmocka)
if(PROJECT_IS_TOP_LEVEL AND CMOCKA_FOUND)
  set(can_test ON)
endif()
option(FVDG_BUILD_TESTS "Build the tests and the benchmarks (needs cmocka)" ${can_test})

foreach(name IN ITEMS LZMA LZ4)
  string(TOLOWER lib${name} module)
  pkg_check_modules(${name} QUIET ${module})
  option(FVDG_WITH_${name} "Read VTU files compressed with ${name} (needs ${module})" ${${name}_FOUND})
  if(FVDG_WITH_${name} AND NOT ${name}_FOUND)
    message(FATAL_ERROR "FVDG_WITH_${name} needs ${module} (on Debian: ${module}-dev).")
  endif()
endforeach()

pkg_check_modules(CAIRO QUIET IMPORTED_TARGET cairo)
option(FVDG_WITH_CAIRO "Let fvdg-run draw pictures (needs cairo)" ${CAIRO_FOUND})

pkg_check_modules(MUPARSER QUIET IMPORTED_TARGET muparser>=2.3)
option(FVDG_WITH_MUPARSER "Let fvdg-run take formulas (needs muparser)" ${MUPARSER_FOUND})

if(NOT DEFINED FVDG_WITH_FORTRAN AND PROJECT_IS_TOP_LEVEL)
  check_language(Fortran)
endif()
if(CMAKE_Fortran_COMPILER)
  set(has_fortran ON)
endif()
option(FVDG_WITH_FORTRAN "Build the Fortran module" ${has_fortran})
if(FVDG_WITH_FORTRAN)
  enable_language(Fortran)
endif()

foreach(switch IN ITEMS BUILD_SHARED_LIBS FVDG_BUILD_EXAMPLES FVDG_BUILD_TESTS FVDG_WITH_LZMA FVDG_WITH_LZ4
                        FVDG_WITH_CAIRO FVDG_WITH_MUPARSER FVDG_WITH_FORTRAN)
  if(${switch})
    message(STATUS "fvdg: ${switch} is ON")
  else()
    message(STATUS "fvdg: ${switch} is OFF")
  endif()
endforeach()
