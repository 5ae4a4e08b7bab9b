"""Runs fvdg-run as a user does. FVDG_RUN names the program and MPIEXEC its launcher; ctest sets both."""
import csv
import json
import os
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import Any, Union

Word = Union[str, bytes, Path]


def strip_mesh(path: Path, n: int = 16, left: bytes = b"left", shear: float = 0.0, clay_from: float = 1) -> list[Word]:
    """Writes the unit square as n x n quadrangles in Gmsh's format, with names on x = 0 and x = 1.

    The cells are the region "fluid", but for those beyond x = clay_from, which are "clay".
    """
    def node(i: int, j: int) -> int:
        return 1 + i + (n + 1) * j

    nodes = [f"{node(i, j)} {i / n + shear * j / n} {j / n} 0" for j in range(n + 1) for i in range(n + 1)]
    elements = [f"1 2 {tag} {tag} {node(i, j)} {node(i, j + 1)}" for tag, i in ((1, 0), (2, n)) for j in range(n)]
    elements += [f"3 2 {3 + (i >= clay_from * n)} 3 {node(i, j)} {node(i + 1, j)} {node(i + 1, j + 1)} {node(i, j + 1)}"
                 for j in range(n) for i in range(n)]
    names = ['1 1 "LEFT"', '1 2 "right"', '2 3 "fluid"'] + ['2 4 "clay"'] * (clay_from < 1)
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(names)), *names, "$EndPhysicalNames",
             "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
             "$Elements", str(len(elements)), *(f"{i} {e}" for i, e in enumerate(elements, 1)), "$EndElements", ""]
    path.write_bytes("\n".join(lines).encode().replace(b"LEFT", left))
    return ["--mesh", path]


def png_size_and_bytes(path: Path) -> tuple[tuple[int, ...], bytes]:
    data = path.read_bytes()
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    pixels, at = b"", 8
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        pixels += data[at + 8:at + 8 + length] if kind == b"IDAT" else b""
        at += length + 12
    return struct.unpack_from(">II", data, 16), zlib.decompress(pixels)


needs_muparser = unittest.skipUnless(os.environ.get("FVDG_WITH_MUPARSER") == "1", "needs muparser")


class DriverTest(unittest.TestCase):
    """Each test has a folder of its own, in which the driver runs."""

    program = "FVDG_RUN"
    draws = os.environ.get("FVDG_WITH_CAIRO") == "1"

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_driver(self, *arguments: Word, status: int = 0, ranks: int = 1, **settings: Any) -> Any:
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder, **settings}
        done = subprocess.run([*launcher, os.environ[self.program], *arguments], timeout=200, stdin=subprocess.DEVNULL,
                              **settings)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def figures(self, *arguments: Word, **keywords: Any) -> Any:
        text = self.run_driver(*arguments, "--json", **keywords).stdout.decode()
        return json.loads(text, parse_constant=lambda word: self.fail(f"{word} is not JSON"))

    def profile(self, path: str) -> list[dict[str, float]]:
        rows = csv.DictReader((self.folder / path).read_text().splitlines())
        return [{key: float(value or "nan") for key, value in row.items()} for row in rows]

    def assert_refused(self, arguments: list[Word], words: str, status: int, **keywords: Any) -> Any:
        done = self.run_driver(*arguments, status=status, **keywords)
        self.assertEqual(done.stderr.count(words.encode()), 1, done.stderr)
        return done

    def assert_is_picture(self, path: Path) -> None:
        if self.draws:
            (width, height), pixels = png_size_and_bytes(path)
            self.assertEqual(len(pixels), height * (1 + 3 * width))
            self.assertGreater(len(set(pixels)), 200)
