"""A solved specimen as a .vtu file and as plots. The meshed part is unfolded to the whole."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.contour import contour_plot
from crosslam.fe.solid.elasticity import COMPONENTS
from crosslam.fe.solid.export import GRAIN_COMPONENTS
from crosslam.fe.solid.shapes import Prism
from crosslam.fe.specimens.paths import PathResult, grain_stresses
from crosslam.fe.specimens.rig import Y, Z
from crosslam.fe.specimens.smoothing import smoothed_stresses
from crosslam.fe.specimens.solution import Solution, tensor_signs
from crosslam.fe.vtu import write_vtu

_MOST_LAYER_PLOTS = 9
_GRAIN_NAMES = ("along the grain", "across the grain", "normal to the panel", "rolling shear", "shear LZ", "shear LC")


@dataclass(frozen=True, eq=False)
class WholeField:
    """Points are repeated in each layer and image. `cells` holds the shape, layer and points of each block."""

    points: Floats
    displacement: Floats
    stress: Floats
    grain_stress: Floats
    cells: tuple[tuple[Prism, int, Ints], ...]


def unfold(solution: Solution) -> WholeField:
    """The stresses in MPa and the mesh of the whole specimen, from the images of its meshed part."""
    part = smoothed_stresses(solution.mesh, solution.displacement)
    images = np.array(solution.problem.symmetry.images, dtype=float)
    stress = (tensor_signs(images)[:, None] * part.stress).reshape(-1, 6)
    layer = solution.mirrored_ply(part.ply[None], images[:, Z, None]).ravel()
    grain = grain_stresses(solution.problem, layer, stress)
    cells = []
    for count, image in enumerate(images):
        for shape, _, nodes in part.cells:
            placed = nodes + count * len(part.node)
            cells.append(
                (shape, int(layer[placed[0, 0]]), placed[:, _turned_over(shape)] if image.prod() < 0 else placed)
            )
    points, displacement = (
        (images[:, None] * values[part.node]).reshape(-1, 3) for values in (solution.mesh.points, solution.displacement)
    )
    return WholeField(points, displacement, stress, grain, tuple(cells))


def _turned_over(shape: Prism) -> Ints:
    """The order of nodes that swaps bottom and top, which gives a mirrored element a positive volume again."""
    order = np.arange(len(shape.nodes))
    order[shape.bottom], order[shape.top] = shape.top, shape.bottom
    return order


def specimen_vtu(field: WholeField) -> bytes:
    """Displacements, stresses in the specimen's axes and in those of the grain, and each element's layer."""
    data = {"displacement_mm": field.displacement}
    for names, stress in ((COMPONENTS, field.stress), (GRAIN_COMPONENTS, field.grain_stress)):
        data |= {f"stress_{name}_mpa": stress[:, k] for k, name in enumerate(names)}
    cells = [("hexahedron20" if shape.corners == 4 else "wedge15", nodes) for shape, _, nodes in field.cells]
    layer = np.concatenate([np.full(len(nodes), ply) for _, ply, nodes in field.cells])
    return write_vtu(field.points, cells, data, {"layer": layer})


def specimen_plots(solution: Solution, field: WholeField) -> Iterator[tuple[str, bytes]]:
    """PNG files by name: the displacement, and the stress that the set-up is about."""
    rig, specimen = solution.problem.rig, solution.problem.specimen
    component = COMPONENTS.index(rig.main_stress)
    moved = np.linalg.norm(field.displacement, axis=1)
    if rig.view == "side":
        faces = _central_section(field)
        for name, values, label in (
            ("displacement", moved, "displacement (mm)"),
            ("normal-stress", field.stress[:, 0], "σxx (MPa)"),
            ("shear-stress", field.stress[:, component], f"τ{rig.main_stress} (MPa)"),
        ):
            yield f"{name}.png", _plot(field, faces, values, [0, Z], "Section along the length", label)
        return
    for layer in range(min(len(specimen.layers), _MOST_LAYER_PLOTS)):
        faces = _layer_section(field, layer, float(specimen.levels_mm[layer : layer + 2].mean()))
        if len(faces):
            title = f"Layer {layer}, at z = {field.points[faces[0, 0], Z]:.3g} mm"
            if layer == 0:
                yield "displacement.png", _plot(field, faces, moved, [0, Y], title, "displacement (mm)")
            label = f"{_GRAIN_NAMES[component]}, in the grain's axes (MPa)"
            yield f"layer-{layer}.png", _plot(field, faces, field.grain_stress[:, component], [0, Y], title, label)


def _triangles(faces: Ints) -> Ints:
    """Six-node triangles and eight-node quadrilaterals as three-node triangles."""
    if faces.shape[1] == 6:
        return faces[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    return faces[:, [[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 6], [4, 6, 7]]].reshape(-1, 3)


def _nearest_plane(field: WholeField, faces: Sequence[Ints], axis: int, target: float) -> Ints:
    """Of the faces normal to an axis, those on the plane nearest to `target`, each once."""
    triangles = np.concatenate([np.empty((0, 3), dtype=np.intp), *map(_triangles, faces)])
    triangles = triangles[np.ptp(field.points[triangles, axis], axis=1) < 1e-6]
    if not len(triangles):
        return np.asarray(triangles)
    height = field.points[triangles[:, 0], axis]
    triangles = triangles[np.abs(height - height[np.abs(height - target).argmin()]) < 1e-6]
    return np.asarray(
        triangles[np.unique(np.round(field.points[triangles].mean(axis=1), 5), axis=0, return_index=True)[1]]
    )


def _layer_section(field: WholeField, layer: int, middle_mm: float) -> Ints:
    faces = [nodes[:, end] for shape, ply, nodes in field.cells if ply == layer for end in (shape.bottom, shape.top)]
    return _nearest_plane(field, faces, Z, middle_mm)


def _central_section(field: WholeField) -> Ints:
    return _nearest_plane(field, [nodes[:, shape.sides].reshape(-1, 8) for shape, _, nodes in field.cells], Y, 0.0)


def _plot(field: WholeField, faces: Ints, values: Floats, axes: list[int], title: str, label: str) -> bytes:
    used, cells = np.unique(faces, return_inverse=True)
    names = ("x (mm)", f"{'xyz'[axes[1]]} (mm)")
    points = field.points[used][:, axes]
    return contour_plot(points, cells.reshape(-1, 3), values[used], title=title, label=label, axis_labels=names)


def path_plot(path: PathResult) -> bytes:
    """The six stresses in the grain's axes. Crosses mark the points that depend on the mesh."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot()
    stress = np.where(path.layer[:, None] < 0, np.nan, path.grain_stress_mpa)
    for name, values in zip(_GRAIN_NAMES, stress.T, strict=True):
        (line,) = axes.plot(path.distance_mm, values, label=name, linewidth=1.2)
        axes.plot(path.distance_mm[path.mesh_dependent], values[path.mesh_dependent], "x", color=line.get_color())
    axes.set(xlabel="distance (mm); × depends on the mesh", ylabel="stress (MPa)")
    axes.set_title("".join(c if c.isprintable() and ord(c) < 0x500 else "?" for c in path.name), parse_math=False)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", fontsize=8)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return image.getvalue()
