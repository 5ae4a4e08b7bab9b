# Finds METIS 5, which has no package file: under METIS_ROOT or METIS_DIR, beside PETSc, or on the system.
# Sets METIS_INCLUDE_DIR and METIS_LIBRARY.
include(FindPackageHandleStandardArgs)

set(metis_hints ${METIS_DIR} $ENV{METIS_DIR} ${PETSc_PREFIX})
find_path(METIS_INCLUDE_DIR metis.h HINTS ${metis_hints} PATH_SUFFIXES include include/metis metis)
find_library(METIS_LIBRARY metis HINTS ${metis_hints} PATH_SUFFIXES lib)
mark_as_advanced(METIS_INCLUDE_DIR METIS_LIBRARY)
find_package_handle_standard_args(METIS REQUIRED_VARS METIS_LIBRARY METIS_INCLUDE_DIR
                                  REASON_FAILURE_MESSAGE "Install it (on Debian: libmetis-dev), or set METIS_ROOT.")
