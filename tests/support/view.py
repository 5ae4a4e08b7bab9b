"""Opens files that fvdg wrote as a viewer would, and writes what it sees in FILE to FILE.seen.

For a solution that is a line for each tile: its cell, is_fv, average and volume, a random point in it, and the value
that VTK interpolates there. For a mesh it is a line for each cell: its number, region, site and the mean of its
corners. meshio must find the same arrays as VTK in every VTU file.
"""

import random
import sys
from typing import Any, Iterator

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy  # type: ignore
from vtkmodules.vtkCommonCore import reference, vtkOutputWindow, vtkStringOutputWindow  # type: ignore
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader  # type: ignore

POLYGON = 7


def arrays(data: Any) -> dict[str, Any]:
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}


def compare_with_meshio(path: str, grid: Any) -> None:
    mesh = meshio.read(path)
    assert np.array_equal(mesh.points, vtk_to_numpy(grid.GetPoints().GetData()))
    assert sum(len(block.data) for block in mesh.cells) == grid.GetNumberOfCells()
    for name, values in arrays(grid.GetCellData()).items():
        assert np.array_equal(np.concatenate(mesh.cell_data[name]), values), name
    for ours, theirs in ((mesh.point_data, grid.GetPointData()), (mesh.field_data, grid.GetFieldData())):
        for name, values in arrays(theirs).items():
            assert np.array_equal(ours[name], values), name


def sample_polygon(x: Any, u: Any) -> tuple[float, Any, float]:
    """A point between three corners, and the area."""
    weights = np.array([random.uniform(0.1, 1) for _ in range(3)])
    weights /= weights.sum()
    chosen = [0, len(x) // 3, 2 * len(x) // 3]
    return np.cross(x[1:-1] - x[0], x[2:] - x[0])[:, 2].sum() / 2, weights @ x[chosen], weights @ u[chosen]


def sample_simplex(cell: Any, x: Any, u: Any) -> tuple[float, Any, float]:
    """VTK's own map and shape functions, at a random place. Nodes in the wrong order would bend the map."""
    dim = cell.GetCellDimension()
    shares = np.array([random.uniform(0.1, 1) for _ in range(dim + 1)])
    shares /= shares.sum()
    point, weights = [0.0] * 3, [0.0] * len(x)
    cell.EvaluateLocation(reference(0), [*shares[1:], 0][:3], point, weights)
    assert np.allclose(point, shares @ x[:dim + 1], rtol=0, atol=1e-12)
    return np.linalg.det((x[1:dim + 1] - x[0])[:, :dim]) / (2 if dim == 2 else 6), point, np.dot(weights, u)


def rows(grid: Any) -> Iterator[tuple[float, ...]]:
    points, data = vtk_to_numpy(grid.GetPoints().GetData()), arrays(grid.GetCellData())
    u = arrays(grid.GetPointData()).get("u")
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        ids = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
        if u is None:
            yield data["cell"][i], data["region"][i], *data["site"][i], *points[ids].mean(axis=0)
            continue
        if cell.GetCellType() == POLYGON:
            volume, x, value = sample_polygon(points[ids], u[ids])
        else:
            volume, x, value = sample_simplex(cell, points[ids], u[ids])
        yield data["cell"][i], data["is_fv"][i], data["average"][i], volume, *x, value


def main() -> None:
    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    random.seed(1)
    for path in sys.argv[1:]:
        reader = vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        reader.Update()
        assert not complaints.GetOutput(), complaints.GetOutput()
        if path.endswith(".vtu"):
            compare_with_meshio(path, reader.GetOutput())
        np.savetxt(path + ".seen", list(rows(reader.GetOutput())), fmt="%.17g")


if __name__ == "__main__":
    main()
