#!/usr/bin/env python3
"""Fails if a file of lib/ includes a header of a later layer, or if an example includes one of lib/."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAYERS = ["core", "mesh", "problem", "partition", "discretization", "solution", "limiter", "solver", "io"]

# The public headers that are not named for their layer. petsc.h declares calls of every layer, so any may include it.
PUBLIC = {"types": "core", "context": "core", "version": "core", "petsc": "core", "domain": "mesh", "mesher": "mesh",
          "field": "mesh", "step": "solution", "openfoam": "io", "fvdg": "io"}


def includes(folder: str) -> Iterator[tuple[Path, str, Path]]:
    """Yields each file, the place of an include in it, and the header of the project that this names."""
    for path in sorted((ROOT / folder).rglob("*.[ch]")):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if found := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line):
                headers = [(base / found[1]).resolve() for base in (path.parent, ROOT / "lib", ROOT / "include")]
                for header in [header for header in headers if header.is_file()][:1]:
                    yield path.relative_to(ROOT), f"{path.relative_to(ROOT)}:{number}", header.relative_to(ROOT)


def layer_of(path: Path) -> str:
    return PUBLIC.get(path.stem, path.stem) if path.parts[0] == "include" else path.parts[1]


def faults() -> Iterator[str]:
    for path, place, header in includes("lib"):
        if unknown := {layer_of(path), layer_of(header)} - set(LAYERS):
            yield f"{place}: {unknown.pop()} is not one of the layers {', '.join(LAYERS)}"
        elif LAYERS.index(layer_of(header)) > LAYERS.index(layer_of(path)):
            yield f"{place}: {layer_of(path)} includes {header}, of the later layer {layer_of(header)}"
    for _, place, header in includes("examples"):
        if header.parts[0] == "lib":
            yield f"{place}: includes {header}, which is not public"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
