"""The driver's dispersivities and its plume."""
import unittest

from harness import DriverTest, needs_muparser, strip_mesh


class Dispersion(DriverTest):
    def test_the_plume_is_pinned_and_near_its_exact_solution(self):
        for ranks, lengths, limit in ((1, [], 0.025), (2, ["--dispersivity", "1e-2,1e-3"], 0.006)):
            found = self.figures("--problem", "plume", "--cells", "1500", *lengths, "--output", "out", ranks=ranks)
            self.assertLess(found["l1_error"], limit)
            self.assertGreater(found["pinned_fraction"], 0.02)
            self.assertEqual(found["dg_fraction"], 1)
            self.assertGreater(found["min"], -2e-10)
            self.assert_is_picture(self.folder / "out/plume-flow.png")

    @needs_muparser
    def test_dispersivities_equal_their_tensor(self):
        flow = [*strip_mesh(self.folder / "strip.msh"), "--velocity", "2,0", "--dirichlet", "left=y", "--dirichlet",
                "right=0.5", "--wall", "*", "--reaction", "1"]
        given = self.figures(*flow, "--diffusion", "0.201,0,0,0.021")
        for lengths in ("0.1,0.01", "0.1+0*x,0.01"):
            made = self.figures(*flow, "--diffusion", "0.001", "--dispersivity", lengths)
            self.assertAlmostEqual(made["average_max"], given["average_max"], places=9)

    def test_the_vertical_dispersivity_defaults_to_the_transverse(self):
        errors = [self.figures("--problem", "layer3d", "--cells", "300", "--dispersivity", lengths)["l1_error"]
                  for lengths in ("0.1,0.01", "0.1,0.01,0.01", "0.1,0.01,0.1")]
        self.assertEqual(errors[0], errors[1])
        self.assertGreater(errors[2], errors[1])

    def test_bad_lengths_are_refused(self):
        self.assert_refused(["--problem", "plume", "--dispersivity", "1"], "--dispersivity takes", 2)
        self.assert_refused(["--problem", "plume", "--dispersivity", "1,1,1"], "two numbers", 2)
        self.assert_refused(["--problem", "plume", "--dispersivity", "1,-1"], "dispersivity is negative", 1)


if __name__ == "__main__":
    unittest.main()
