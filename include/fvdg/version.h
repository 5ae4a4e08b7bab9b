/** @file
 * The version of these headers, and that of the library in use. A library serves every program compiled against the
 * same major version and a minor version no later than its own.
 */
#ifndef FVDG_VERSION_H
#define FVDG_VERSION_H

#include <fvdg/types.h>

#define FVDG_VERSION_MAJOR 1 /**< Changes when existing programs may break. It is the number in the soname. */
#define FVDG_VERSION_MINOR 1 /**< Changes when something is added. */
#define FVDG_VERSION_PATCH 0 /**< Changes when something is mended. */

/** Returns the version of the library in use, such as "1.0.0". The string is static. */
FVDG_API const char *fvdg_version(void);

/** Gives the three numbers of the version of the library in use. Any pointer may be null. */
FVDG_API void fvdg_version_numbers(int *major, int *minor, int *patch);

/** Returns how the library was built, as `key=value` words with spaces between. The string is static.
 *
 * The keys are `build`, `library`, `compiler`, `petsc`, `petsc_index_bits`, `hypre`, `mumps`, `metis` and
 * `metis_index_bits`. The keys `hdf5`, `exodus`, `cgns` and `med` tell which formats PETSc can read, and `lzma` and
 * `lz4` which compressors a VTU file may use besides zlib. Later versions may add more.
 */
FVDG_API const char *fvdg_build_options(void);

#endif
