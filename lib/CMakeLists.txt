# A program must use the very PETSc and MPI that the library was built with. So the targets and the package files hold
# their paths, and nothing is searched for again.
set(petsc_includes ${PETSc_INCLUDE_DIRS} ${MPI_C_INCLUDE_DIRS})
set(petsc_libraries ${PETSc_LIBRARIES} ${MPI_C_LIBRARIES})
set(other_libraries ${METIS_LIBRARIES} ${EXPAT_LIBRARIES} ${ZLIB_LIBRARIES})
set(other_includes ${METIS_INCLUDE_DIR} ${EXPAT_INCLUDE_DIRS} ${ZLIB_INCLUDE_DIRS})
set(features "")
foreach(name IN ITEMS LZMA LZ4)
  if(FVDG_WITH_${name})
    list(APPEND other_libraries ${${name}_LINK_LIBRARIES})
    list(APPEND other_includes ${${name}_INCLUDE_DIRS})
    list(APPEND features FVDG_HAS_${name})
  endif()
endforeach()
set(petsc_includes ${petsc_includes} PARENT_SCOPE)
set(petsc_libraries ${petsc_libraries} PARENT_SCOPE)
set(other_libraries ${other_libraries} PARENT_SCOPE)

# Tests that reach behind the public API link these objects in place of the library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(fvdg_objects OBJECT ${sources})
set_target_properties(fvdg_objects PROPERTIES C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
target_compile_options(fvdg_objects PRIVATE $<$<C_COMPILER_ID:GNU,Clang>:-fno-math-errno -fno-semantic-interposition>)
target_include_directories(fvdg_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(fvdg_objects SYSTEM PUBLIC ${petsc_includes} ${other_includes})
target_compile_definitions(fvdg_objects PRIVATE ${features})
target_link_libraries(fvdg_objects PUBLIC ${petsc_libraries} ${other_libraries} m)

set(kind $<IF:$<BOOL:${BUILD_SHARED_LIBS}>,shared,static>)
set_source_files_properties(core/version.c PROPERTIES COMPILE_DEFINITIONS
  "FVDG_BUILD=\"build=$<CONFIG> library=${kind} compiler=${CMAKE_C_COMPILER_ID}-${CMAKE_C_COMPILER_VERSION}\"")

add_library(fvdg $<TARGET_OBJECTS:fvdg_objects>)
add_library(fvdg::fvdg ALIAS fvdg)
set_target_properties(fvdg PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(fvdg INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(fvdg PRIVATE ${petsc_libraries} ${other_libraries} PUBLIC m)
if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  # Hidden visibility leaves out what the compiler and the linker add themselves.
  target_link_options(fvdg PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/pkgconfig/exports.map)
  # MPI, PETSc and the C library keep pointers to functions of ours until the program exits.
  target_link_options(fvdg PRIVATE LINKER:-z,nodelete)
endif()

# For programs that include <fvdg/petsc.h>.
add_library(fvdg_petsc INTERFACE)
add_library(fvdg::petsc ALIAS fvdg_petsc)
set_target_properties(fvdg_petsc PROPERTIES EXPORT_NAME petsc)
target_include_directories(fvdg_petsc SYSTEM INTERFACE ${petsc_includes})
target_link_libraries(fvdg_petsc INTERFACE fvdg ${petsc_libraries})

# Compiled modules suit only the compiler that made them, so this small library is static and outside libfvdg's ABI.
if(FVDG_WITH_FORTRAN)
  set(modules ${PROJECT_BINARY_DIR}/fortran)
  add_library(fvdg_fortran STATIC ${PROJECT_SOURCE_DIR}/include/fvdg/fvdg.f90)
  add_library(fvdg::fortran ALIAS fvdg_fortran)
  set_target_properties(fvdg_fortran PROPERTIES EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON
                        Fortran_MODULE_DIRECTORY ${modules})
  target_include_directories(fvdg_fortran INTERFACE $<BUILD_INTERFACE:${modules}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_LIBDIR}/fvdg/fortran>)
  target_link_libraries(fvdg_fortran PUBLIC fvdg)
endif()
