"""The driver's time steps and kinetics."""
import math
import unittest
from xml.etree import ElementTree

from harness import DriverTest, needs_muparser, strip_mesh


class Time(DriverTest):
    def channel(self, name="strip.msh"):
        return [*strip_mesh(self.folder / name), "--velocity", "1,0", "--outflow", "*"]

    def test_a_series_lists_every_step(self):
        for ranks in (1, 2):
            found = self.figures(*self.channel("a&b.msh"), "--dirichlet", "left=1", "--storage", "2", "--dt", "0.05",
                                 "--steps", "4", "--output", f"out{ranks}", ranks=ranks)
            self.assertEqual((found["steps"], found["second_order_steps"], found["time"]), (4, 3, 0.2))
            self.assertAlmostEqual(found["stored"], 0.2, places=8)
            self.assertLess(found["balance"], 1e-11)
            folder = self.folder / f"out{ranks}"
            steps = ElementTree.parse(folder / "a&b-flow.pvd").findall("Collection/DataSet")
            self.assertEqual([float(step.attrib["timestep"]) for step in steps], [0, 0.05, 0.1, 0.15, 0.2])
            for step in steps:
                self.assertGreater((folder / step.attrib["file"]).stat().st_size, 0)
            self.assert_is_picture(folder / "a&b-flow.png")

    @needs_muparser
    def test_formulas_know_the_time_in_every_scheme(self):
        found = self.figures(*self.channel(), "--dirichlet", "left=t<0.11", "--initial", "x>0.25 && x<0.375",
                             "--dt", "0.02", "--steps", "8", "--compare")
        for scheme, run in found.items():
            self.assertAlmostEqual(run["stored"], 0.225, places=3)
            self.assertEqual(run["min"] > -1e-9 and run["max"] < 1 + 1e-9, scheme != "dg")

    @needs_muparser
    def test_kinetics_are_a_formula_in_u(self):
        found = self.figures(*strip_mesh(self.folder / "strip.msh"), "--diffusion", "1", "--kinetics", "48*sqrt(u)",
                             "--dirichlet", "left=1", "--wall", "*", "--degree", "2", "--output", "out")
        self.assertEqual((found["lower_bound"], found["upper_bound"]), (0, 1))
        self.assertLess(found["newton_steps"], 40)
        for row in self.profile("out/strip-flow.csv"):
            self.assertAlmostEqual(row["u"], max(0, 1 - 2 * row["x"]) ** 4, delta=2e-3)
        found = self.figures(*self.channel(), "--dirichlet", "left=1", "--kinetics", "exp(u)-1")
        self.assertAlmostEqual(found["average_min"], -math.log(1 - (1 - 1 / math.e) * math.exp(-31 / 32)), places=3)

    @needs_muparser
    def test_a_failed_step_keeps_those_before_it(self):
        self.assert_refused([*self.channel(), "--dirichlet", "left=1", "--kinetics", "u*sqrt(0.25-t)", "--dt", "0.1",
                             "--steps", "5", "--output", "out"], "--kinetics 'u*sqrt(0.25-t)' is NaN", 1)
        self.assertEqual(len(ElementTree.parse(self.folder / "out/strip-flow.pvd").findall("Collection/DataSet")), 3)

    def test_bad_flags_are_refused(self):
        for flags, words in ((["--dt", "0"], "--dt takes a positive number"), (["--steps", "3"], "--steps needs --dt"),
                             (["--initial", "1"], "--initial needs --dt"), (["--storage", "1"], "--storage needs --dt"),
                             (["--dt", "1", "--storage", "-1"], "--storage takes"),
                             (["--dt", "1", "--adapt-cells", "99"], "not both"),
                             (["--source", "u"], 'nothing is named "u"'), (["--source", "t"], 'nothing is named "t"')):
            self.assert_refused([*self.channel(), "--dirichlet", "left=1", *flags], words, 2)


if __name__ == "__main__":
    unittest.main()
