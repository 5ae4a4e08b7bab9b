#!/usr/bin/env python3
"""Measures the figures of docs/benchmarks.md and docs/parallel.md, and prints them as Markdown tables.

Run tests/run first, to build the programs, and keep the machine otherwise idle. A cost is given in MatMults: the time
of the solve over that of one product with the all-DG matrix, both taken in the same process.
"""

import argparse
import json
import os
import subprocess
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import openfoam

Result = dict[str, Any]
Rows = Iterator[list[object]]

PLANE = ("triple", "lshape", "layer", "hemker")
LARGE = 262144
WORKLOADS = ("triple", "diffusive_triple", "mild_darcy", "strong_darcy", "eddy", "channel", "aquifer")
MUMPS = ("-fvdg_ksp_type", "preonly", "-fvdg_pc_type", "lu", "-fvdg_pc_factor_mat_solver_type", "mumps")

# Fabien's table of metrics at 262k cells: cycles and osc for each slack.
SLACKS = ("1e-6", "1e-9", "1e-13")
PAPER = {
    "triple": ((4, 2.1e-6), (6, 1.1e-9), (7, 3.1e-13)),
    "lshape": ((3, 1.9e-11), (3, 1.9e-11), (4, 1.8e-13)),
    "layer": ((2, 2.8e-6), (3, 1.0e-8), (4, 2.3e-13)),
    "hemker": ((5, 3.2e-6), (6, 1.3e-9), (8, 1.2e-13)),
}
PAPER_DG_OSC = {"triple": "1.3e-01", "lshape": "1.3e-01", "layer": "", "hemker": "7.0e-02"}

# Lets Open MPI run as root, on fewer cores than ranks and without a network.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_ess_singleton_isolated": "1",
    "OPENBLAS_NUM_THREADS": "1", **os.environ,
}


class Bench:
    def __init__(self, build: Path, cases: Path | None) -> None:
        self.build = build.resolve()
        self.cases = cases

    def output(self, program: str, *arguments: object, ranks: int = 1) -> str:
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, str(self.build / program), *map(str, arguments)]
        return subprocess.run(command, env=ENVIRONMENT, cwd=self.cases, check=True, stdout=subprocess.PIPE,
                              text=True).stdout

    def workload(self, *arguments: object, ranks: int = 1, runs: int = 3) -> Result:
        """The run of median cost."""
        results: list[Result] = [json.loads(self.output("tests/workloads", *arguments, ranks=ranks))
                                 for _ in range(runs)]
        return sorted(results, key=lambda run: float(run["matmults"]))[runs // 2]

    def solve(self, problem: str, cells: int, *flags: object, delta: str = "1e-9", ranks: int = 1) -> Result:
        """Runs the driver, which fails unless an adaptive scheme ends in bounds."""
        arguments = ("--problem", problem, "--cells", cells, "--delta", delta, "--json", *flags)
        result: Result = json.loads(self.output("fvdg-run", *arguments, ranks=ranks))
        return result

    def timed(self, problem: str, cells: int, *flags: object) -> Result:
        """The run of median time among three."""
        runs = [self.solve(problem, cells, *flags) for _ in range(3)]
        return sorted(runs, key=lambda run: float(run["solve_seconds"]))[1]


def percent(run: Result) -> str:
    return f"{100 * run['dg_fraction']:.0f}%"


def error(run: Result) -> str:
    return f"{run['l1_error']:.3g}"


def cost(run: Result, key: str = "solve_seconds") -> str:
    return f"{run[key] / run['matmult_seconds']:.0f}"


def span(values: Iterable[float], digits: int) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:.{digits}f} to {ordered[-1]:.{digits}f}"


def accuracy(bench: Bench) -> Rows:
    yield ["problem", "FV", "DG", "`average`", "`flow`", "`flow`, k = 2", "`flow` / DG, 5 seeds", "% DG, 5 seeds"]
    for problem in PLANE:
        seeds = [bench.solve(problem, 65000, "--compare", "--seed", seed) for seed in range(1, 6)]
        yield [problem, *(error(seeds[0][scheme]) for scheme in ("fv", "dg", "average", "flow")),
               error(bench.solve(problem, 65000, "--degree", 2)),
               span((run["flow"]["l1_error"] / run["dg"]["l1_error"] for run in seeds), 2),
               span((100 * run["flow"]["dg_fraction"] for run in seeds), 0)]


def speed(bench: Bench) -> Rows:
    yield ["problem", "`flow`", "`average`", "meshing", "`flow`, seconds", "sweeps", "iterations", "MatMult, ms"]
    for problem in ("lshape", "layer", "hemker"):  # triple is among the workloads
        flow = bench.timed(problem, LARGE, "--yardstick")
        average = bench.solve(problem, LARGE, "--yardstick", "--scheme", "average")
        yield [problem, cost(flow), cost(average), cost(flow, "mesh_seconds"), f"{flow['solve_seconds']:.2f}",
               flow["sweeps"], flow["linear_iterations"], f"{1e3 * flow['matmult_seconds']:.1f}"]


def workloads(bench: Bench) -> Rows:
    yield ["problem", "cells", "MatMults", "seconds", "sweeps", "iterations", "direct solves", "pinned"]
    for name in WORKLOADS:
        run = bench.workload(name, runs=5)
        yield [f"`{name}`", run["cells"], run["matmults"], f"{run['seconds']:.2f}", run["sweeps"], run["iterations"],
               run["direct_solves"], f"{100 * run['pinned']:.0f}%"]


def scaling(bench: Bench) -> Rows:
    yield ["cells", "time a cell, relative", "peak bytes a cell", "iterations", "one rank's time over two's"]
    first = 0.0
    for side, runs in ((316, 5), (1000, 1)):
        one, two = (bench.workload("mild_darcy", side, ranks=ranks, runs=runs) for ranks in (1, 2))
        first = first or one["seconds"] / one["cells"]
        yield [one["cells"], f"{one['seconds'] / one['cells'] / first:.2f}", f"{one['peak_bytes'] / one['cells']:.0f}",
               one["iterations"], f"{one['seconds'] / two['seconds']:.2f}"]


def against_openfoam(bench: Bench) -> Rows:
    if not bench.cases or not openfoam.is_installed():
        print(f"Skipped: this needs --cases and {openfoam.PROGRAM}.")
        return
    yield ["problem", "fvdg's error", "seconds", "OpenFOAM's error", "seconds to 1e-10", "iterations",
           "seconds to 1e-5"]
    for problem in openfoam.PROBLEMS:
        ours = json.loads(bench.output("tests/race", problem.index))
        seconds, count, values = openfoam.solve(problem, bench.cases / problem.case, 1e-10)
        rough_seconds, _, _ = openfoam.solve(problem, bench.cases / problem.case, 1e-5)
        cells = list(zip(ours["volumes"], ours["reference"], values, strict=True))
        distance = sum(volume * abs(value - exact) for volume, exact, value in cells)
        size = sum(volume * abs(exact) for volume, exact, _ in cells)
        yield [f"{problem.case}, {problem.name}", f"{ours['error']:.1%}", f"{ours['seconds']:.2f}",
               f"{distance / size:.1%}", f"{seconds:.2f}", count, f"{rough_seconds:.2f}"]


def race(bench: Bench) -> Rows:
    yield ["cells", "FV", "DG", "DG by MUMPS", "`average`", "`flow`"]
    for cells in (8000, 32000, 128000):
        schemes = (("fv",), ("dg",), ("dg", *MUMPS), ("average",), ("flow",))
        runs = [bench.solve("triple", cells, "--scheme", *scheme) for scheme in schemes]
        yield [cells, *(f"{error(run)} in {run['solve_seconds']:.2f} s" for run in runs)]


def iterations(bench: Bench) -> Rows:
    yield ["flow", "K = 1", *(f"1e-{power}" for power in range(1, 9))]
    for flow in ("uniform", "quarter"):
        yield [flow, *(line.split()[2] for line in bench.output("tests/iterations", LARGE, flow).splitlines())]


def eddy(bench: Bench) -> Rows:
    unit = bench.solve("layer", LARGE, "--scheme", "fv", "--yardstick")["matmult_seconds"]
    yield ["K", "iterations", "MatMults"]
    for line in bench.output("tests/iterations", LARGE, "eddy").splitlines():
        _, power, count, seconds = line.split()
        yield [f"1e{power}", count, f"{float(seconds) / unit:.0f}"]


def growth(bench: Bench) -> Rows:
    yield ["cells", "time a cell, relative", "peak bytes a cell", "sweeps"]
    runs = [bench.timed("triple", cells) for cells in (100000, 316000, 1000000)]
    first = runs[0]["solve_seconds"] / runs[0]["cells"]
    for run in runs:
        yield [run["cells"], f"{run['solve_seconds'] / run['cells'] / first:.2f}",
               f"{run['peak_memory_bytes'] / run['cells']:.0f}", run["sweeps"]]


def paper(bench: Bench) -> Rows:
    yield ["problem", "delta", "cycles", "paper's", "largest osc", "mean osc", "paper's osc", "DG share"]
    for problem, published in PAPER.items():
        run = bench.solve(problem, LARGE, "--scheme", "dg")
        yield [problem, "all DG", "", "", f"{run['osc_max']:.1e}", f"{run['osc_mean']:.1e}", PAPER_DG_OSC[problem], ""]
        for delta, (cycles, osc) in zip(SLACKS, published):
            run = bench.solve(problem, LARGE, "--scheme", "average", delta=delta)
            yield ["", delta, run["cycles"], cycles, f"{run['osc_max']:.1e}", f"{run['osc_mean']:.1e}", f"{osc:.1e}",
                   percent(run)]


def degrees(bench: Bench) -> Rows:
    yield ["degree", "`average`: DG share", "cycles", "L1 error", "`flow`: DG share", "L1 error", "DG: L1 error"]
    for degree in range(1, 5):
        runs = bench.solve("triple", 30000, "--compare", "--degree", degree, delta="1e-7")
        average, flow = runs["average"], runs["flow"]
        yield [degree, percent(average), average["cycles"], error(average), percent(flow), error(flow),
               error(runs["dg"])]


def adaptivity(bench: Bench) -> Rows:
    yield ["scheme", "uniform", "adapted", "ratio"]
    for scheme in ("flow", "average"):
        uniform = bench.solve("lshape", 32000, "--scheme", scheme, delta="1e-13")
        adapted = bench.solve("lshape", 4000, "--scheme", scheme, "--adapt-cells", 32000, delta="1e-13")
        yield [f"`{scheme}`", error(uniform), error(adapted), f"{adapted['l1_error'] / uniform['l1_error']:.2f}"]


def solid(bench: Bench) -> Rows:
    yield ["cells", "ranks", "L1 error over FV's", "DG share", "MatMults", "peak GB"]
    for cells, ranks in ((30000, 1), (30000, 2), (250000, 1)):
        run = bench.solve("layer3d", cells, "--yardstick", ranks=ranks)
        fv = bench.solve("layer3d", cells, "--scheme", "fv")
        yield [cells, ranks, f"{run['l1_error'] / fv['l1_error']:.2f}", percent(run), cost(run),
               f"{run['peak_memory_bytes'] / 1e9:.2f}"]


def speedup(bench: Bench) -> Rows:
    yield ["problem", "one rank over two: median of 7 pairs", "range"]
    for problem in ("layer", "triple"):
        pairs = [[bench.solve(problem, LARGE, ranks=ranks)["solve_seconds"] for ranks in (1, 2)] for _ in range(7)]
        ratios = sorted(one / two for one, two in pairs)
        yield [problem, f"{ratios[3]:.2f}", span(ratios, 2)]


def many_ranks(bench: Bench) -> Rows:
    yield ["problem", "ranks", "cycles", "iterations", "sweeps", "L1 error", "MB a rank"]
    for problem in ("triple", "layer"):
        for ranks in (1, 2, 4, 8, 16):
            yield [problem, ranks, *bench.output("tests/ranks", problem, LARGE, ranks=ranks).split()]


TABLES: dict[str, Callable[[Bench], Rows]] = {
    "workloads": workloads, "scaling": scaling, "openfoam": against_openfoam,
    "accuracy": accuracy, "speed": speed, "race": race, "growth": growth, "iterations": iterations, "eddy": eddy,
    "paper": paper, "degrees": degrees, "adaptivity": adaptivity, "3d": solid, "speedup": speedup, "ranks": many_ranks,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)}; all by default")
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build", help="the build folder")
    parser.add_argument("--cases", type=Path, help="a folder with the solved OpenFOAM cases pitz, wind and cav")
    arguments = parser.parse_args()
    for name in set(arguments.tables) - set(TABLES):
        parser.error(f"there is no table {name!r}")
    if not (arguments.build / "tests/ranks").exists():
        parser.error(f"the programs are not built in {arguments.build}; run tests/run first")
    for name in arguments.tables or TABLES:
        print(f"\n## {name}\n")
        for index, row in enumerate(TABLES[name](Bench(arguments.build, arguments.cases))):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if index == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
