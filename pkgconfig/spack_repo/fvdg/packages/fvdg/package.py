"""The recipe for Spack 1.0 and later. It builds the checkout that it lies in; docs/install.md has the commands."""
from pathlib import Path
from typing import List

from spack.package import depends_on, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Fvdg(CMakePackage):
    """A sharp, conservative, bound-preserving solver for steady convection-diffusion-reaction, which mixes finite
    volumes and discontinuous Galerkin cell by cell."""

    git = Path(__file__).resolve().parents[5].as_uri()

    license("BSD-3-Clause")

    version("main", branch="main")

    variant("shared", default=True, description="Build a shared library")
    variant("examples", default=True, description="Build the examples and the driver fvdg-run")
    variant("cairo", default=False, when="+examples", description="Let fvdg-run draw pictures")
    variant("muparser", default=True, when="+examples", description="Let fvdg-run take formulas")
    variant("fortran", default=False, description="Build the Fortran module")

    depends_on("c", type="build")
    depends_on("fortran", type="build", when="+fortran")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("mpi")
    depends_on("metis@5:")
    depends_on("expat")
    depends_on("zlib-api")
    depends_on("xz")
    depends_on("lz4")
    depends_on("cairo +png +ft +fc", when="+cairo")
    depends_on("muparser@2.3:", when="+muparser")

    def cmake_args(self) -> List[str]:
        return [
            self.define("PETSC_DIR", self.spec["petsc"].prefix),
            self.define("PETSC_ARCH", ""),
            self.define("METIS_ROOT", self.spec["metis"].prefix),
            self.define("FVDG_BUILD_TESTS", False),
            self.define("FVDG_WITH_CAIRO", self.spec.satisfies("+cairo")),
            self.define("FVDG_WITH_MUPARSER", self.spec.satisfies("+muparser")),
            self.define_from_variant("BUILD_SHARED_LIBS", "shared"),
            self.define_from_variant("FVDG_BUILD_EXAMPLES", "examples"),
            self.define_from_variant("FVDG_WITH_FORTRAN", "fortran"),
        ]
