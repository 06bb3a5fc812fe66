"""A diagonal laminated slab against CalculiX

CalculiX (`ccx`) solves the slab as a 3D solid, with one 20-node brick through each layer and its own rotation of the
material. Layers of 30 mm at 0°, -45°, 90°, 45° and 0° from the top; Arnold's spruce; 6 m × 3.6 m, on hard simple
supports at the short edges; 5 kN/m² on the half y < 1.8 m, so that the slab twists. The test skips without `ccx`.
"""

import shutil
import subprocess

import numpy as np
import pytest

from tests.plate.models import WOOD, xy

ROUTE = "plates:solve"
ANGLES = [0, -45, 90, 45, 0]
LENGTH, WIDTH, LAYER = 6000, 3600, 30
NX, NY = 20, 12
# CalculiX's order of the nodes of a brick, in half steps.
BRICK = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
BRICK += [(1, 0, 0), (2, 1, 0), (1, 2, 0), (0, 1, 0), (1, 0, 2), (2, 1, 2), (1, 2, 2), (0, 1, 2)]
BRICK += [(0, 0, 1), (2, 0, 1), (2, 2, 1), (0, 2, 1)]
PROBES = {"loaded edge": (NX, 0), "centre": (NX, NY), "unloaded edge": (NX, 2 * NY), "quarter": (NX // 2, NY // 2)}
MIDSPAN, NEAR_SUPPORT = (NX // 2, 3), (2, 3)
SOLID = "CalculiX solves 3D elasticity, in which the layers warp"


def node(i, j, k):
    return 1 + k + 11 * (j + (2 * NY + 1) * i)


def brick(i, j, layer):
    return 1 + layer + 5 * (j + NY * i)


def deck():
    grid = [(i, j, k) for i, j, k in np.ndindex(2 * NX + 1, 2 * NY + 1, 11) if i % 2 + j % 2 + k % 2 <= 1]
    yield "*NODE"
    for i, j, k in grid:
        yield f"{node(i, j, k)},{i * LENGTH / NX / 2},{j * WIDTH / NY / 2},{(k - 5) * LAYER / 2}"
    yield "*MATERIAL,NAME=WOOD\n*ELASTIC,TYPE=ENGINEERING CONSTANTS\n11000,370,370,0.38,0.38,0.3,690,690\n50"
    for layer, angle in enumerate(ANGLES):
        yield f"*ELEMENT,TYPE=C3D20R,ELSET=L{layer}"
        for i, j in np.ndindex(NX, NY):
            numbers = [brick(i, j, layer), *(node(2 * i + a, 2 * j + b, 8 - 2 * layer + c) for a, b, c in BRICK)]
            yield ",".join(map(str, numbers[:16])) + ",\n" + ",".join(map(str, numbers[16:]))
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        yield f"*ORIENTATION,NAME=O{layer}\n{c:.12f},{s:.12f},0,{-s:.12f},{c:.12f},0"
        yield f"*SOLID SECTION,ELSET=L{layer},MATERIAL=WOOD,ORIENTATION=O{layer}"
    yield f"*BOUNDARY\n{node(NX, NY, 4)},1,1"
    yield from (f"{node(i, j, k)},2,3" for i, j, k in grid if i in (0, 2 * NX))
    yield "*NSET,NSET=PROBES"
    yield from (str(node(i, j, k)) for i, j in PROBES.values() for k in range(11))
    yield "*ELSET,ELSET=STACKS"
    yield from (str(brick(i, j, layer)) for i, j in (MIDSPAN, NEAR_SUPPORT) for layer in range(5))
    yield "*STEP\n*STATIC\n*DLOAD"
    yield from (f"{brick(i, j, 0)},P2,0.005" for i, j in np.ndindex(NX, NY // 2))
    yield "*NODE PRINT,NSET=PROBES\nU\n*EL PRINT,ELSET=STACKS\nS\n*END STEP\n"


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not on the path")
def test_slab(table, call, tmp_path):
    (tmp_path / "slab.inp").write_text("\n".join(deck()))
    subprocess.run(["ccx", "slab"], cwd=tmp_path, check=True, capture_output=True)
    lines = [line.split() for line in (tmp_path / "slab.dat").read_text().splitlines()]
    rows = [words for words in lines if words and words[0].isdigit()]
    moved = {int(words[0]): np.array(words[1:4], float) for words in rows if len(words) < 8}

    def solid_stress(place, layer):
        """The mean over a brick, in the layer's axes: 11, 22, 33, 12, 13, 23."""
        return np.array([w[2:8] for w in rows if len(w) >= 8 and int(w[0]) == brick(*place, layer)], float).mean(axis=0)

    places = [(i / 2, j / 2) for i, j in PROBES.values()] + [(i + 0.5, j + 0.5) for i, j in (MIDSPAN, NEAR_SUPPORT)]
    layup = {"notation": "/".join(f"{LAYER}@{angle}" for angle in ANGLES), "material": WOOD}
    request = {
        "layup": layup,
        "rectangle": xy(LENGTH, WIDTH),
        "edge_supports": [
            {"edge": f"EDGE_X_{end}", "in_plane": "IN_PLANE_RESTRAINT_TANGENTIAL"} for end in ("MIN", "MAX")
        ],
        "load_cases": [{"patch_loads": [{"rectangle": xy(LENGTH, WIDTH / 2), "load_kn_m2": 5}]}],
        "points": [xy(i * LENGTH / NX, j * WIDTH / NY) for i, j in places],
    }
    *points, midspan, near = call("plates:solve", request)["load_cases"][0]["points"]
    slab = table.program(
        "Displacements of the mid-plane, and mean stresses of layers", topic="A DLT slab as a solid in CalculiX"
    )
    for (name, (i, j)), point in zip(PROBES.items(), points, strict=True):
        slab.compares(
            f"Deflection, {name} (mm)", -moved[node(i, j, 5)][2], point["deflection_mm"], within=0.02, why=SOLID
        )
    simpson = [1, 4, 2, 4, 2, 4, 2, 4, 2, 4, 1]  # the plate's u and v are means over the thickness
    slip = np.average([moved[node(NX, 2 * NY, k)] - moved[node(NX, 0, k)] for k in range(11)], 0, simpson)
    ours = points[2]["displacement_x_mm"] - points[0]["displacement_x_mm"]
    slab.compares("Slip of one free edge past the other, from B16 (mm)", slip[0], ours, within=0.05, why=SOLID)
    bent, sheared = (
        call("layups:computeStresses", {"layup": layup, "resultants": point["resultants"]})["layers"]
        for point in (midspan, near)
    )
    for layer in (0, 1, 3, 4):
        label = f"Stress along the grain at midspan, layer {layer + 1} at {ANGLES[layer]}° (MPa)"
        slab.compares(
            label, solid_stress(MIDSPAN, layer)[0], bent[layer]["middle"]["sigma_0_mpa"], within=0.03, why=SOLID
        )
    for layer in (1, 2, 3):
        mean = (
            np.dot([sheared[layer][level]["tau_rolling_mpa"] for level in ("top", "middle", "bottom")], [1, 4, 1]) / 6
        )
        label = f"Rolling shear 0.75 m from the support, layer at {ANGLES[layer]}° (MPa)"
        why = "The plate's shear stresses take each shear force as the gradient of its own bending moment"
        slab.compares(label, -solid_stress(NEAR_SUPPORT, layer)[5], mean, within=0.06, why=why)
