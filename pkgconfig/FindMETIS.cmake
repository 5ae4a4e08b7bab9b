# Finds METIS 5, which has no package file: under METIS_ROOT or METIS_DIR, beside PETSc, or on the system.
# Sets METIS_INCLUDE_DIR and METIS_LIBRARIES.
include(CheckCSourceCompiles)
include(CMakePushCheckState)
include(FindPackageHandleStandardArgs)

set(metis_hints ${METIS_DIR} $ENV{METIS_DIR} ${PETSc_PREFIX})
find_path(METIS_INCLUDE_DIR metis.h HINTS ${metis_hints} PATH_SUFFIXES include include/metis metis)
find_library(METIS_LIBRARY metis HINTS ${metis_hints} PATH_SUFFIXES lib)
set(METIS_LIBRARIES ${METIS_LIBRARY})
set(metis_required METIS_LIBRARY METIS_INCLUDE_DIR)
set(metis_advice "Install it (on Debian: libmetis-dev), or set METIS_ROOT.")

# From 5.2 on, METIS may leave it to its users to link GKlib.
if(METIS_LIBRARY)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_LIBRARIES ${METIS_LIBRARY} m)
  set(CMAKE_REQUIRED_QUIET ON)
  unset(METIS_LINKS_ALONE CACHE)
  check_c_source_compiles("int METIS_PartGraphKway(void); int main(void) { return METIS_PartGraphKway(); }"
                          METIS_LINKS_ALONE)
  cmake_pop_check_state()
  if(NOT METIS_LINKS_ALONE)
    get_filename_component(metis_folder ${METIS_LIBRARY} DIRECTORY)
    find_library(GKLIB_LIBRARY GKlib HINTS ${GKLIB_ROOT} $ENV{GKLIB_ROOT} ${metis_folder} ${metis_hints}
                 PATH_SUFFIXES lib lib64)
    list(APPEND METIS_LIBRARIES ${GKLIB_LIBRARY})
    list(APPEND metis_required GKLIB_LIBRARY)
    set(metis_advice "${METIS_LIBRARY} does not link without GKlib, so set GKLIB_ROOT.")
  endif()
endif()
mark_as_advanced(METIS_INCLUDE_DIR METIS_LIBRARY GKLIB_LIBRARY)
find_package_handle_standard_args(METIS REQUIRED_VARS ${metis_required} REASON_FAILURE_MESSAGE "${metis_advice}")
