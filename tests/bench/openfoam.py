"""Solves the problems of tests/support/tutorials.c with OpenFOAM's scalarTransportFoam, for the race of figures.py."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROGRAM = "scalarTransportFoam"

# A run stops after this many iterations if the limiter keeps it from its residual.
MAX_ITERATIONS = 1000

# Debian's package needs to be told where its settings are.
ENVIRONMENT = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}

ZERO = "type fixedValue; value uniform 0;"
ONE = "type fixedValue; value uniform 1;"
OUTLET = "type inletOutlet; inletValue uniform 0; value uniform 0;"


def one_where(condition: str) -> str:
    return f'type exprFixedValue; valueExpr "({condition}) ? 1 : 0"; value uniform 0;'


@dataclass(frozen=True)
class Problem:
    index: int  # in tutorials.h
    case: str
    name: str
    diffusion: float
    conditions: dict[str, str]
    source: float = 0


# The solver takes only a constant K, so the wall problem on wind is left out.
PROBLEMS = (
    Problem(0, "pitz", "tracer", 1e-5, {"inlet": one_where("pos().y() > 0.0127"), "outlet": OUTLET}),
    Problem(1, "pitz", "wall", 1e-5, {"inlet": ZERO, "lowerWall": ONE, "outlet": OUTLET}),
    Problem(2, "pitz", "age", 1e-5, {"inlet": ZERO, "outlet": OUTLET}, source=1),
    Problem(3, "wind", "plume", 1,
            {"inlet": one_where("pos().y() > 55 && pos().y() < 125 && pos().z() < 35"), "outlet": OUTLET}),
    Problem(5, "cav", "walls", 1e-5, {
        "fixedWalls": 'type exprMixed; valueExpr "(pos().x() < 0.05) ? 1 : 0"; gradientExpr "0"; value uniform 0; '
                      'fractionExpr "(pos().x() < 1e-6 || pos().x() > 0.099999) ? 1 : 0";'}),
)

SCHEMES = """
ddtSchemes { default steadyState; }
gradSchemes { default cellLimited Gauss linear 1; }
divSchemes { default bounded Gauss linearUpwind grad(T); }
laplacianSchemes { default Gauss linear corrected; }
interpolationSchemes { default linear; }
snGradSchemes { default corrected; }
"""


Outcome = tuple[float, int, list[float]]


def is_installed() -> bool:
    return shutil.which(PROGRAM) is not None


def write(path: Path, kind: str, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{text}\n")


def write_field(path: Path, kind: str, zero: str, conditions: dict[str, str]) -> None:
    """A patch without a condition gets a zero gradient, unless its type allows only itself."""
    boundary = (path.parents[1] / "constant/polyMesh/boundary").read_text()
    types = re.findall(r"(\w+)\s*{\s*type\s+(\w+);", boundary)
    defaults = {name: f"type {own if own in ('empty', 'symmetry') else 'zeroGradient'};" for name, own in types}
    patches = " ".join(f"{name} {{ {text} }}" for name, text in (defaults | conditions).items())
    write(path, kind, f"dimensions [0 0 0 0 0 0 0]; internalField uniform {zero}; boundaryField {{ {patches} }}")


def pose(problem: Problem, solved: Path, case: Path, residual: float, relaxation: float) -> None:
    shutil.copytree(solved / "constant/polyMesh", case / "constant/polyMesh")
    write_field(case / "0/T", "volScalarField", "0", problem.conditions)
    write_field(case / "0/U", "volVectorField", "(0 0 0)", {})
    shutil.copy(max(solved.glob("*/phi"), key=lambda path: float(path.parent.name)), case / "0")
    write(case / "constant/transportProperties", "dictionary", f"DT {problem.diffusion};")
    write(case / "system/fvSchemes", "dictionary", SCHEMES)
    write(case / "system/fvSolution", "dictionary", f"""
        solvers {{ T {{ solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0.1; }} }}
        SIMPLE {{ residualControl {{ T {residual}; }} }}
        relaxationFactors {{ equations {{ {f"T {relaxation};" if relaxation < 1 else ""} }} }}""")
    if problem.source:
        write(case / "constant/fvOptions", "dictionary", f"""
            source {{ type scalarSemiImplicitSource; selectionMode all; volumeMode specific;
                      injectionRateSuSp {{ T ({problem.source} 0); }} }}""")


def run(case: Path, iterations: int) -> float:
    write(case / "system/controlDict", "dictionary", f"""
        startFrom startTime; startTime 0; stopAt endTime; endTime {iterations}; deltaT 1;
        writeControl timeStep; writeInterval {MAX_ITERATIONS}; writePrecision 9;""")
    start = time.perf_counter()
    subprocess.run([PROGRAM, "-case", str(case)], env=ENVIRONMENT, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def attempt(problem: Problem, solved: Path, residual: float, relaxation: float) -> Outcome:
    """Returns the seconds beyond those of a run that only reads the case, the iterations and the cell values."""
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder)
        pose(problem, solved, case, residual, relaxation)
        reading = min(run(case, 0) for _ in range(2))
        seconds = run(case, MAX_ITERATIONS) - reading
        last = max(case.glob("*/T"), key=lambda path: float(path.parent.name))
        values = last.read_text().partition("(")[2].partition(")")[0]
        return seconds, int(last.parent.name), [float(value) for value in values.split()]


def solve(problem: Problem, solved: Path, residual: float) -> Outcome:
    """The run with some under-relaxation, unless one without converges and is quicker."""
    relaxed, plain = (attempt(problem, solved, residual, relaxation) for relaxation in (0.9, 1))
    return min(relaxed, plain) if plain[1] < MAX_ITERATIONS else relaxed
