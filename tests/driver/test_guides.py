"""Runs the command of each guide as a shell would, and checks what the guide says of it."""
import csv
import json
import math
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import DriverTest, needs_muparser

SOURCE = Path(__file__).absolute().parents[2]


def monod(age):
    """Solves u + 0.05 ln u = 1 - 0.5 age."""
    u = 1.0
    for _ in range(50):
        u = 1 - 0.5 * age - 0.05 * math.log(u)
    return u


@needs_muparser
class Guides(DriverTest):
    def follow(self, guide, picture="square-flow.png"):
        (self.folder / "build").mkdir()
        (self.folder / "build/fvdg-run").symlink_to(os.environ["FVDG_RUN"])
        (self.folder / "examples").symlink_to(SOURCE / "examples")
        script = re.search(r"```sh\n(.*?)\n```", (SOURCE / "docs/guides" / guide).read_text(), re.S).group(1)
        done = subprocess.run(["sh", "-c", script + " --json"], cwd=self.folder, capture_output=True, timeout=200)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assert_is_picture(self.folder / "out" / picture)
        figures = json.loads(done.stdout)
        figures = figures.get("flow", figures)
        self.assertEqual((figures["lower_bound"], figures["upper_bound"]), (0, 1))
        self.assertGreaterEqual(figures["min"], -1e-10)
        self.assertLessEqual(figures["max"], 1 + 1e-10)
        self.assertLess(figures["balance"], 1e-10)
        return figures

    def test_the_dye_passes_the_baffles_unmixed(self):
        influx = {item["name"]: item["influx"] for item in self.follow("openfoam.md", "mixer-compare.png")["fluxes"]}
        self.assertAlmostEqual(-influx["outlet"] / (0.015 * 0.0008), 1, delta=1e-4)
        peaks = {}
        for scheme in ("fv", "dg", "flow"):
            with open(self.folder / f"out/mixer-{scheme}.csv") as profile:
                peaks[scheme] = max(float(row["u"]) for row in csv.DictReader(profile))
        self.assertAlmostEqual(peaks["flow"], 1, delta=0.035)
        self.assertLess(peaks["fv"], 0.5)
        self.assertGreater(peaks["dg"], 1.01)

    def test_the_well_draws_half_its_water_from_the_plume(self):
        influx = {item["name"]: item["influx"] for item in self.follow("groundwater.md")["fluxes"]}
        self.assertAlmostEqual(influx["left"], 0.5 * 0.2 + 0.02 * math.atan(0.2 / 0.7), delta=0.002)
        self.assertAlmostEqual(sum(influx.values()), 0.04 * math.pi / 2, delta=0.002)

    def test_the_pulse_decays_as_the_kinetics_say(self):
        exact = 2 / 3 * 0.4 * sum(monod(0.4 + 0.004 * (i + 0.5)) for i in range(100)) / 100
        self.assertAlmostEqual(1 - self.follow("reaction.md")["stored"] / exact, 0.06, delta=0.02)
        self.assertTrue((self.folder / "out/square-flow.pvd").exists())


if __name__ == "__main__":
    unittest.main()
