# The targets `package`, a .deb, and `package_source`, a .tar.gz.
set(CPACK_PACKAGE_CONTACT "the fvdg authors" CACHE STRING "The maintainer named in the .deb")
set(CPACK_PACKAGE_VENDOR "the fvdg authors")
set(CPACK_PACKAGE_DESCRIPTION "A C library on PETSc that mixes finite volumes and discontinuous Galerkin cell by cell.
This package holds the library, its headers and the driver fvdg-run.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)

set(CPACK_GENERATOR DEB)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libpetsc-real-dev") # fvdg.pc names its files
if(NOT BUILD_SHARED_LIBS)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libmetis-dev, libexpat1-dev, zlib1g-dev, liblzma-dev, liblz4-dev")
endif()

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME fvdg-${PROJECT_VERSION})
string(REGEX REPLACE "[][+.*?()^$]" "\\\\\\0" source_pattern ${PROJECT_SOURCE_DIR})
string(REGEX REPLACE "[][+.*?()^$]" "\\\\\\0" binary_pattern ${PROJECT_BINARY_DIR})
set(CPACK_SOURCE_IGNORE_FILES "^${source_pattern}/(\\.git|\\.mypy_cache|build[^/]*|out)(/|$)" "^${binary_pattern}/" "/__pycache__")

include(CPack)
