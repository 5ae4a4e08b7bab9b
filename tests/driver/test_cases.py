"""OpenFOAM cases on fvdg-run's command line."""
import re
import shlex
import shutil
import tarfile
import unittest
from pathlib import Path

from harness import DriverTest, needs_muparser

SOURCE = Path(__file__).absolute().parents[2]
FIXTURES = SOURCE / "tests/fixtures/openfoam"
FLOWS = SOURCE.parent / "shared/flows"

# The channel is 3 long and its flow is 2, so the age of the fluid is x / 2.
AGE = "--fluxes phi --source 1 --dirichlet inlet=0 --open outlet=0 --wall *".split()


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def internal_field(path):
    return [float(word) for word in re.search(r"internalField[^(]*\(([^)]*)\)", path.read_text())[1].split()]


class Channel(DriverTest):
    def setUp(self):
        super().setUp()
        self.case = self.folder / "run.v2"
        shutil.copytree(FIXTURES / "channel", self.case)

    def test_the_answer_is_written_as_a_field_and_the_case_is_untouched(self):
        before = contents(self.case)
        for ranks in 1, 2:
            self.run_driver("--mesh", "run.v2", *AGE, "--output", f"run.v2-{ranks}", ranks=ranks)
            ages = internal_field(self.folder / f"run.v2-{ranks}/run.v2-flow.field")
            self.assertEqual([round(age, 7) for age in ages], [0.25, 0.75, 1.25] * 2)
        self.assertEqual(contents(self.case), before)

    def test_the_name_is_the_folders_however_the_case_is_given(self):
        (self.case / "view.foam").touch()
        (self.folder / "link").symlink_to("run.v2")
        for path, name in [("../run.v2//", "run.v2"), (".", "run.v2"), ("0/..", "run.v2"), ("view.foam", "run.v2"),
                           ("constant/polyMesh", "run.v2"), ("../link/", "link")]:
            with self.subTest(path):
                self.assertEqual(self.figures("--mesh", path, *AGE, cwd=self.case)["problem"], name)

    def test_an_output_folder_in_the_case_is_refused_however_it_is_spelt(self):
        (self.case / "view.foam").touch()
        (self.folder / "link").symlink_to("run.v2/0")
        before = contents(self.case)
        for mesh, output, ranks in [(".", "out", 2), (".", ".", 1), ("../run.v2/", "../link/a/b", 1),
                                    ("0.5", "out/../../away", 1), ("view.foam", self.case / "out", 1)]:
            with self.subTest(output):
                self.assert_refused(["--mesh", mesh, *AGE, "--output", output], "lies in the case", 2, ranks=ranks,
                                    cwd=self.case)
        self.assertEqual(contents(self.case), before)
        self.run_driver("--mesh", ".", *AGE, "--output", "../out", cwd=self.case)
        self.assertTrue((self.folder / "out/run.v2-flow.csv").exists())

    def test_the_time_chooses_the_fields(self):
        for flags, names in ([], ["C", "phi"]), (["--time", "0.0"], ["U", "phi"]):
            fields = self.figures("--mesh", "run.v2", "--info", *flags)["fields"]
            self.assertEqual([field["name"] for field in fields], names)
        self.assertEqual(fields[1]["location"], "faces")

    def test_faults_are_named(self):
        for flags, words, status in [
            ("--time 3", 'no time "3"', 1),
            ("--fluxes phi --voronoi", '--fluxes uses the field "phi"', 2),
            ("--velocity phi", '"phi" lies on faces, so only --fluxes or --diffusion can take it', 2),
        ]:
            with self.subTest(flags):
                self.assert_refused(["--mesh", "run.v2", *flags.split()], words, status)

    def test_a_voronoi_mesh_of_the_case_has_no_field_to_write(self):
        self.run_driver("--mesh", "run.v2", *"--voronoi --cells 50 --velocity 2,0 --output .".split(), *AGE[2:])
        self.assertEqual([path.suffix for path in self.folder.glob("run.v2-flow.[cf]*")], [".csv"])


@needs_muparser
class Slices(DriverTest):
    def test_a_3d_case_is_cut_where_its_solution_varies_unless_a_profile_is_given(self):
        flags = ["--mesh", FIXTURES / "dual", *"--reaction 1 --wall * --output . --source x*(z<0.25)*(y<0.3)".split()]
        self.run_driver(*flags, ranks=2)
        rows = self.profile("dual-flow.csv")
        self.assertTrue(rows[0]["z"] < 0.25 and rows[0]["y"] < 0.3, rows[0])
        self.assert_is_picture(self.folder / "dual-flow.png")
        self.run_driver(*flags, "--profile", "0,0.5,0.75,1,0.5,0.75")
        self.assertEqual(self.profile("dual-flow.csv")[0]["z"], 0.75)


@needs_muparser
@unittest.skipUnless((FLOWS / "pitz.tar.gz").exists(), "needs the pitzDaily case")
class RealFlow(DriverTest):
    def test_the_manuals_command_gives_one_bounded_answer_on_one_and_two_ranks(self):
        with tarfile.open(FLOWS / "pitz.tar.gz") as archive:
            archive.extractall(self.folder)
        command = re.search(r"^fvdg-run (--mesh pitz .*)$", (SOURCE / "docs/driver.md").read_text(), re.MULTILINE)[1]
        answers = []
        for ranks in 1, 2:
            run = self.figures(*shlex.split(command), ranks=ranks)
            self.assertTrue(-1e-9 <= run["min"] and run["max"] <= 1 + 1e-9, run)
            self.assertLess(run["balance"], 1e-8)
            self.assertEqual(run["direct_solves"], 0)
            self.assert_is_picture(self.folder / "out/pitz-flow.png")
            answers.append(internal_field(self.folder / "out/pitz-flow.field"))
        self.assertLess(sum(abs(a - b) for a, b in zip(*answers)), 1e-2 * sum(answers[0]))


if __name__ == "__main__":
    unittest.main()
