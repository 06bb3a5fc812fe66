"""What bars the pass of a slab whose checks pass: a margin within the mesh error, a weak mesh, or a doubtful input."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from crosslam.design.engine.checks import Check, Value
from crosslam.design.engine.findings import cannot, made
from crosslam.design.members.slab.inputs import applied_inputs, input_findings, mesh_findings
from crosslam.design.members.slab.margins import compared, with_error
from crosslam.design.members.slab.model import SlabLoading
from crosslam.fe.plate.model import (
    Circle,
    Column,
    Edge,
    LineLoad,
    MeshSettings,
    PatchLoad,
    PointLoad,
    Polygon,
    Rectangle,
)
from crosslam.mechanics.notices import Notice
from tests.design.solved_slabs import Stages, beam, dead, wall


def finding(utilisation, name="bending"):
    return made(Check(name, 8 * utilisation, 8.0, "MPa", "", ""))


def bars(findings):
    return [found.name for found in findings if found.barred]


@pytest.mark.parametrize(
    ("utilisation", "error", "unsettled"),
    [(0.75, 0.25, False), (0.75, 0.2501, True), (1.0, 0.0, False), (1.0, 1e-9, True), (1.0001, 0.25, False)],
)
def test_a_margin_must_cover_the_mesh_error(utilisation, error, unsettled):
    found = with_error(finding(utilisation), error)
    assert bars(found) == (["bending_convergence"] if unsettled else [])
    assert found[0].utilisation == utilisation
    assert found[0].explain().values == (Value("mesh error", 8 * error, "MPa"),)


def test_an_infinite_error_bars_a_pass_and_is_not_printed():
    found = with_error(finding(0.1), math.inf)
    assert (bars(found), found[0].explain().values) == (["bending_convergence"], ())


@pytest.mark.parametrize(("given", "error"), [(finding(1.0), None), (finding(math.inf), 0.1), (cannot("a", ""), 2.0)])
def test_a_finding_without_an_error_or_a_finite_value_is_left_alone(given, error):
    assert with_error(given, error) == [given]


def test_the_error_is_the_difference_from_the_finding_of_the_same_name():
    fine = [finding(0.75), finding(0.875, "shear"), finding(1.0, "alone")]
    found = compared(fine, [finding(0.625, "shear"), finding(0.875)])
    assert [f.explain().values[0].value for f in found if f.explain] == [1.0, 2.0, 0.0]
    assert bars(found) == ["shear_convergence"]
    assert compared(fine, None) == fine


@pytest.mark.parametrize(
    ("other", "barred"),
    [(finding(1.0, "uplift"), False), (finding(1.01, "uplift"), True), (cannot("uplift", ""), True)],
)
def test_a_check_that_arises_only_on_the_coarse_mesh_must_pass_there(other, barred):
    assert bars(compared([], [other])) == (["uplift_convergence"] if barred else [])


def plan(coarseness=1.0, corners=0):
    return SimpleNamespace(
        size_mm=201 * coarseness, coarseness=coarseness, singular=SimpleNamespace(points=np.zeros((corners, 2)))
    )


def test_elements_may_be_one_and_a_half_times_the_automatic_size():
    slab = beam(mesh=MeshSettings())
    assert mesh_findings(slab, plan(1.5, corners=1)) == []
    (found,) = mesh_findings(slab, plan(1.51))
    assert found.barred
    assert found.reason.endswith("up to 301.")


@pytest.mark.parametrize(
    ("change", "corners", "barred"),
    [
        ({}, 0, False),
        ({}, 1, True),
        ({"columns": (Column((1500.0, 500.0), (200.0, 200.0)),)}, 0, True),
        ({"openings": (Circle(100.0, (1500.0, 500.0)),)}, 0, True),
        ({"mesh": MeshSettings(estimate_error=False)}, 0, True),
    ],
)
def test_a_uniform_mesh_serves_only_a_plain_slab_and_any_mesh_needs_its_error(change, corners, barred):
    slab = replace(beam(mesh=MeshSettings(uniform=True)), **change)
    assert bars(mesh_findings(slab, plan(corners=corners))) == (["mesh"] if barred else [])


@pytest.mark.parametrize(
    ("code", "message", "expected"),
    [
        ("LENGTHS_LOOK_LIKE_METRES", "outline", ["units"]),
        ("POSITION_LOOKS_LIKE_METRES", "loads[0].load_case", ["units"]),
        ("POSITION_LOOKS_LIKE_METRES", "openings[0]", ["units"]),
        ("POSITION_LOOKS_LIKE_METRES", "columns[0]", []),
        ("EDGE_NEARLY_SELECTED", "", ["named_edge"]),
        ("JUST_OFF_THE_SLAB", "", ["line_off_the_slab"]),
        ("JOINT_ENDS_SHORT", "", ["joint_ends"]),
        ("SNAPPED", "loads[0].load_case", []),
    ],
)
def test_a_notice_that_doubts_the_drawing_bars_a_pass(code, message, expected):
    loads = SimpleNamespace(notices=[Notice(code, message)], drawn=(), bays=SimpleNamespace(merged=False))
    assert bars(input_findings(loads, SimpleNamespace(plate=SimpleNamespace(applied=())))) == expected


def test_bays_that_are_loaded_together_bar_a_pass():
    stages = Stages(beam(line_supports=(wall(1500.0),)))
    merged = SlabLoading(stages.slab, stages.panel, 0.0, most_bays=1)
    assert bars(input_findings(merged, stages.fields)) == ["load_patterns"]


def lost(load, **changes):
    kind = {PatchLoad: "patch_loads", LineLoad: "line_loads", PointLoad: "point_loads"}[type(load)]
    stages = Stages(beam(loads=(dead(**{kind: (load,)}),), **changes))
    return [found.reason for found in input_findings(stages.loads, stages.fields) if found.name == "lost_load"]


L_SHAPE = Polygon(((0, 0), (3000, 0), (3000, 500), (2000, 500), (2000, 1000), (0, 1000)))


@pytest.mark.parametrize(
    ("load", "changes", "is_lost"),
    [
        # The first 5 mm beyond the edge are within the snap tolerance. Of the rest, 0.5 % of the load may be lost.
        (PatchLoad(Rectangle(2000.0, 500.0, (1014.0, 0.0)), 1e-3), {}, False),
        (PatchLoad(Rectangle(2000.0, 500.0, (1016.0, 0.0)), 1e-3), {}, True),
        (PatchLoad(Rectangle(4000.0, 2000.0, (3.0, 3.0)), 1e-3), {}, False),
        (PatchLoad(Rectangle(1000.0, 700.0, (1500.0, 0.0)), 1e-3), {"outline": L_SHAPE}, False),
        # A line may lose 0.5 %, or twice the snap tolerance.
        (LineLoad(((100.0, 500.0), (3014.0, 500.0)), 1.0), {}, False),
        (LineLoad(((100.0, 500.0), (3015.0, 500.0)), 1.0), {}, True),
        (LineLoad(((2500.0, 500.0), (3009.5, 500.0)), 1.0), {}, False),
        (LineLoad(((2500.0, 500.0), (3010.5, 500.0)), 1.0), {}, True),
        (LineLoad(Edge.Y_MAX, 1.0), {}, False),
        (PointLoad((1500.0, 0.0), 1e3), {}, False),
    ],
)
def test_how_much_of_a_load_may_lie_off_the_slab(load, changes, is_lost):
    assert bool(lost(load, **changes)) is is_lost


def test_a_lost_load_is_named_with_what_is_left_of_it():
    (reason,) = lost(LineLoad(((2000.0, 500.0), (4000.0, 500.0)), 1234.0))
    assert reason.startswith("loads[0].load_case.line_loads[0] is partly off the slab, and only 1234 kN of its 2468 kN")


@pytest.mark.parametrize("weighs", [True, False])
def test_asked_and_applied_are_listed_by_the_paths_of_the_request(weighs):
    loads = dead(2e-3), dead(line_loads=(LineLoad(((2000.0, 500.0), (4000.0, 500.0)), 2.0),))
    slab = beam(loads=loads, exclude_self_weight=not weighs)
    found = {item.field: item for item in applied_inputs(slab, Stages(slab).fields, 1e-3)}
    line = found["loads[1].load_case.line_loads[0]"]
    assert (line.asked_force_n, line.applied_force_n) == pytest.approx((4000.0, 2000.0))
    assert found["edge_supports[1]"].applied_length_mm == pytest.approx(1000.0)
    assert len(found) == (5 if weighs else 4)
    if weighs:
        assert (found["self_weight"].asked_force_n, found["self_weight"].applied_force_n) == pytest.approx((3e3, 3e3))
