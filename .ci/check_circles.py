#!/usr/bin/env python3
"""check_circles.py BUILD: fails if files of lib/ use each other's functions or data in a circle.

It reads the symbols of a build's object files, so an inline function counts for the file that it is compiled into.
"""
import graphlib
import json
import re
import subprocess
import sys
from pathlib import Path

LIB = Path(__file__).resolve().parents[1] / "lib"


def object_files(build: Path) -> dict[str, Path]:
    found = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, output = Path(entry["file"]), re.search(r" -o (\S+)", entry["command"])
        if output and source.suffix == ".c" and source.is_relative_to(LIB):
            found[str(source.relative_to(LIB))] = Path(entry["directory"], output[1])
    return found


def symbols(path: Path, which: str) -> list[str]:
    command = ["nm", "--extern-only", "--format=just-symbols", which, str(path)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


def circles(build: Path) -> list[str]:
    """Describes one circle after another, leaving out a link of each to find the next."""
    files = object_files(build)
    if not files:
        return [f"{build} has no object files of {LIB}"]
    home = {symbol: name for name, path in files.items() for symbol in symbols(path, "--defined-only")}
    uses = {name: {home[symbol]: symbol for symbol in symbols(path, "--undefined-only") if symbol in home}
            for name, path in files.items()}
    found: list[str] = []
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return found
        except graphlib.CycleError as error:
            ring = error.args[1][::-1]
            found.append(", ".join(f"{a} uses {uses[a][b]} of {b}" for a, b in zip(ring, ring[1:])))
            del uses[ring[0]][ring[1]]


if __name__ == "__main__":
    sys.exit(__doc__ if len(sys.argv) != 2 else "\n".join(circles(Path(sys.argv[1]))) or None)
