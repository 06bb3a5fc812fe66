"""Published in-plane shear tests, as series means."""

from dataclasses import dataclass

from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material


@dataclass(frozen=True, slots=True)
class Series:
    """`g_mpa` is the measured modulus on the net thickness. `g0_mpa` is the boards' modulus that the source assumes.

    Layers alternate 0° and 90° unless `angles_deg` is given. `gaps_mm` holds one gap per layer, or none.
    """

    name: str
    thicknesses_mm: tuple[float, ...]
    board_width_mm: float
    g0_mpa: float
    g_mpa: float
    gaps_mm: tuple[float, ...] = ()
    angles_deg: tuple[float, ...] = ()
    edge_glued: bool = False
    specimens: int | None = None
    cov: float | None = None
    max_force_kn: float | None = None

    @property
    def layup(self) -> Layup:
        """The specimen, of C24 with the source's shear modulus."""
        count = len(self.thicknesses_mm)
        angles = self.angles_deg or [90.0 * (index % 2) for index in range(count)]
        material = named_material("C24").overridden(g_xy_mpa=self.g0_mpa, nu_xy=0.38)
        return Layup(
            tuple(
                Layer(thickness, angle, material, self.board_width_mm, gap, edge_glued=self.edge_glued)
                for thickness, angle, gap in zip(
                    self.thicknesses_mm, angles, self.gaps_mm or [0.0] * count, strict=True
                )
            )
        )

    @property
    def thickness_mm(self) -> float:
        """The gross thickness Σt."""
        return sum(self.thicknesses_mm)

    @property
    def net_thickness_mm(self) -> float:
        """Σλt: the volume of wood per unit area."""
        return float(self.layup.net_thickness_mm)

    @property
    def ratio(self) -> float:
        """r: the mean layer thickness over the board width."""
        return self.thickness_mm / len(self.thicknesses_mm) / self.board_width_mm

    @property
    def net_ratio(self) -> float:
        """ρ: the net thickness over the gross."""
        return self.net_thickness_mm / self.thickness_mm

    @property
    def stiffness_kn_m(self) -> float:
        """The measured shear stiffness: the modulus times the net thickness."""
        return self.g_mpa * self.net_thickness_mm


def _karlsruhe(name: str, width: float, gap: float, g: float, specimens: int, cov: float, force: float) -> Series:
    gaps = (0.0, gap, gap, gap, 0.0)
    return Series(
        name=name,
        thicknesses_mm=(20.0,) * 5,
        board_width_mm=width,
        g0_mpa=690.0,
        g_mpa=g,
        gaps_mm=gaps,
        specimens=specimens,
        cov=cov,
        max_force_kn=force,
    )


# KIT thesis, tables 6 and 13: diagonal compression, evaluated to EN 408.
KARLSRUHE = (
    _karlsruhe("A0", 75, 0, 495.92, 5, 0.1032, 325.32),
    _karlsruhe("A1", 75, 75, 173.17, 4, 0.0795, 96.06),
    _karlsruhe("A2", 75, 150, 125.21, 6, 0.2272, 46.27),
    _karlsruhe("B1", 95, 95, 244.56, 6, 0.0857, 86.96),
    _karlsruhe("B2", 115, 115, 305.92, 6, 0.1592, 110.49),
)

# Brandner et al. (2017), as given in tables 4 and 5 of the KIT thesis: diagonal compression, evaluated to EN 408.
# Where a layer's thickness is printed as a range, it is the one that gives the printed total.
BRANDNER_GLUED = Series("A1", (30, 30, 30), 160, 650, 650, edge_glued=True)
# The thesis does not say which thickness this series' 320 MPa refers to. It is taken as the gross, 3 % from the net.
BRANDNER_GAPS = Series("A3", (30, 30, 30), 160, 650, 320 * 165 / 160, gaps_mm=(5, 5, 5))
BRANDNER = (
    Series("A2", (30, 30, 30), 160, 650, 490),
    Series("B1", (20, 20, 20), 80, 650, 500),
    Series("B2", (20, 20, 20), 160, 650, 590),
    Series("B3", (30, 30, 30), 160, 650, 490),
    Series("B4", (30, 30, 30), 160, 650, 480),
    Series("B5", (40, 40, 40), 240, 650, 380),
    Series("C1", (30, 30, 30), 230, 650, 560),
    Series("C2", (30, 30, 30), 230, 650, 520),
    Series("C3", (40, 40, 40), 230, 650, 530),
    Series("C4", (40, 40, 40), 230, 650, 510),
    Series("A4", (18, 32, 19, 32, 18), 160, 650, 540),
    Series("A5", (29, 30, 30, 30, 29), 160, 650, 550),
    Series("A6", (40, 19, 30, 19, 40), 160, 650, 490),
    Series("A7", (31, 19, 20, 19, 31), 160, 650, 540),
    Series("A8", (40, 19, 40, 19, 40), 160, 650, 460),
)

# Arnold (2023), tables 4.6 and 9.2: shear frame, one specimen each.
ARNOLD_ORTHOGONAL = Series("O1", (20,) * 5, 180, 690, 243.02, specimens=1)
# Table 9.3: diagonal compression of the same layup. The table prints Ey/4 in place of the moduli, so this is the mean
# of eq. 9.9 over its rows: 357.8, 335.0 and 302.2 MPa.
ARNOLD_COMPRESSION = Series("O1", (20,) * 5, 180, 690, 331.7, specimens=3)
ARNOLD_DIAGONAL = (
    Series("D3", (20,) * 5, 180, 690, 446.24, angles_deg=(0, -45, 90, 45, 0), specimens=1),
    Series("D4", (20,) * 5, 180, 690, 320.65, angles_deg=(0, -30, 90, 30, 0), specimens=1),
)
