"""The fields of a mesh's file on fvdg-run's command line."""
import math
import shlex
import unittest

from harness import DriverTest, needs_muparser

N = 8
ON_CELLS = {
    "layer": lambda x, y: [3 if x < 0.5 else 7],
    "k.xx": lambda x, y: [1 if x < 0.5 else 4],
    "p: top": lambda x, y: [5 if y > 0.5 else 2],
    "x": lambda x, y: [9],
    "holed": lambda x, y: [math.nan if min(x, y) > 1 - 1 / N else 1],
    "rough": lambda x, y: [1 + 0.05 * math.sin(90 * x * y), 0.05 * math.cos(70 * x * y), 0],
}
ON_VERTICES = {"ramp": lambda x, y: [x + 2 * y], "U": lambda x, y: [2, 0, 0]}


def write_square(path):
    """Writes the unit square as N x N quadrangles in a VTU file, with the fields above and one that is cut short."""
    def array(name, kind, rows):
        text = " ".join(str(value) for row in rows for value in row)
        return (f'<DataArray Name="{name}" type="{kind}" NumberOfComponents="{len(rows[0])}" format="ascii">{text}'
                "</DataArray>")

    def fields(functions, points):
        return "".join(array(name, "Float64", [function(*x) for x in points]) for name, function in functions.items())

    vertices = [(i / N, j / N) for j in range(N + 1) for i in range(N + 1)]
    centres = [((i + 0.5) / N, (j + 0.5) / N) for j in range(N) for i in range(N)]
    corners = [[i + (N + 1) * j + step] for j in range(N) for i in range(N) for step in (0, 1, N + 2, N + 1)]
    path.write_text(f"""<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"><UnstructuredGrid>
<Piece NumberOfPoints="{len(vertices)}" NumberOfCells="{N * N}">
<PointData>{fields(ON_VERTICES, vertices)}</PointData>
<CellData>{fields(ON_CELLS, centres)}{fields({"short": lambda x, y: [1]}, centres[:5])}</CellData>
<Points>{array("Points", "Float64", [(*x, 0) for x in vertices])}</Points>
<Cells>{array("connectivity", "Int32", corners)}{array("offsets", "Int32", [[4 * i + 4] for i in range(N * N)])}
{array("types", "UInt8", [[9]] * N * N)}</Cells>
</Piece></UnstructuredGrid></VTKFile>""")


class OnSquare(DriverTest):
    def setUp(self):
        super().setUp()
        write_square(self.folder / "square.vtu")

    def solve(self, line, **keywords):
        return self.figures("--mesh", "square.vtu", *shlex.split(line), **keywords)

    def assert_range(self, run, least, greatest):
        self.assertAlmostEqual(run["min"], least, delta=1e-6)
        self.assertAlmostEqual(run["max"], greatest, delta=1e-6)


class Listing(OnSquare):
    def test_info_lists_each_field_with_its_range_or_its_damage(self):
        fields = {field.pop("name"): field for field in self.solve("--info", ranks=2)["fields"]}
        self.assertEqual(set(fields), {*ON_CELLS, *ON_VERTICES, "short"})
        self.assertEqual(fields["ramp"],
                         {"location": "vertices", "components": 1, "min": 0, "max": 3, "missing": 0, "damage": None})
        self.assertEqual((fields["U"]["components"], fields["U"]["max"], fields["holed"]["missing"]), (3, 2, 1))
        self.assertIn("square.vtu", fields["short"]["damage"])
        text = self.run_driver("--mesh", "square.vtu", "--info").stdout
        for line in (rb"k\.xx +on cells, from 1 to 4\n", rb"U +on vertices, 3 components, magnitude from 2 to 2\n",
                     rb"holed +on cells, from 1 to 1, 1 missing\n", rb"short +damaged: .*square\.vtu"):
            self.assertRegex(text, line)

    def test_an_integer_field_names_the_regions(self):
        regions = self.solve("--regions layer --info")["regions"]
        self.assertEqual({region["name"]: region["cells"] for region in regions}, {"3": 32, "7": 32})


class WithoutMuparser(OnSquare):
    program = "FVDG_RUN_WITHOUT_MUPARSER"

    def test_a_field_that_stands_alone_needs_no_formulas(self):
        self.assert_range(self.solve("--reaction k.xx --source 8 --wall '*'"), 2, 8)
        self.assert_range(self.solve("--regions layer --reaction 1 --source '7=p: top' --wall '*'"), 0, 5)
        self.assert_range(self.solve("--velocity U --open '*={p: top}'", ranks=2), 2, 5)


@needs_muparser
class Formulas(OnSquare):
    def test_cell_fields_keep_their_jumps(self):
        """A unit flux crosses K = 1 and then K = 4, which takes 1/2 + 1/8."""
        rest = "--tag 'left=x<1e-9' --tag 'right=x>0.999' --dirichlet left=0 --diffusive-flux right=1 --wall '*'"
        for ranks, diffusion in (1, "k.xx"), (2, "2*k.xx/2"), (1, "k.xx,0,0,9"), (2, "3=1 --diffusion 7=layer-3"):
            with self.subTest(diffusion):
                self.assert_range(self.solve(f"--regions layer --diffusion {diffusion} {rest}", ranks=ranks), 0, 0.625)

    def test_vertex_fields_are_interpolated_beside_the_coordinates(self):
        flags = "--scheme dg --reaction 1 --wall '*' --source 'ramp - x - 2*y + {x} + {p: top}'"
        self.assert_range(self.solve(flags, ranks=2), 11, 14)

    def test_a_tag_may_use_fields_even_before_remeshing(self):
        for ranks, flags in (2, ""), (1, "--voronoi"):
            boundaries = self.solve(f"--tag 'gate=layer==7 && ramp>2' --info {flags}", ranks=ranks)["boundaries"]
            self.assertAlmostEqual({b["name"]: b["measure"] for b in boundaries}["gate"], 1)

    def test_a_velocity_from_fields_is_balanced_unless_that_is_forbidden(self):
        flags = "--velocity rough --dirichlet '*=293'"
        self.assert_range(self.solve(flags), 293, 293)
        unbalanced = self.solve(f"{flags} --flux-correction never")
        self.assertGreater(unbalanced["max"] - unbalanced["min"], 1)

    def test_a_field_that_cannot_serve_is_refused(self):
        for flags, words, status in [
            ("--source 2*k", 'nothing is named "k"; the names are x, y, z, pi and the fields ', 2),
            ("--source 2*k", "k.xx, {p: top}, {x}, ", 2),
            ("--source 1+U", '--source \'1+U\', at character 3: "U" has 3 components', 2),
            ("--velocity layer", '"layer" has 1 component', 1),
            ("--fluxes U", '--fluxes takes a field on faces, but "U" lies on vertices', 2),
            ("--fluxes phi", '--fluxes: no field named "phi"; the mesh has ', 2),
            ("--fluxes U --velocity U", "not both", 2),
            ("--regions ramp", "--regions: ", 1),
            ("--source 2*short", "--source: ", 1),
            ("--source 2*holed", "--source '2*holed' is NaN at (0.", 1),
            ("--reaction 2*layer --voronoi", '--reaction uses the field "layer"', 2),
            ("--velocity U --adapt-cells 900", "cannot go with --adapt-cells", 2),
        ]:
            with self.subTest(flags):
                arguments = f"--mesh square.vtu --diffusion 1 --dirichlet *=0 {flags}".split()
                self.assertEqual(self.assert_refused(arguments, words, status).stdout, b"")


if __name__ == "__main__":
    unittest.main()
