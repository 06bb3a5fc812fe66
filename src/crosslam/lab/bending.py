"""Four-point bending: stiffness from slopes, and gross stresses from the force.

A force is the total of both load points, as in EN 408, and a slope is that force per deflection in N/mm.
Sources: Arnold (2023) eq. 7.4 and 7.5; Tahmasebi et al. (2025) eq. 4 to 7, whose force is that of one load point.
"""

from dataclasses import dataclass

from crosslam.mechanics.errors import require
from crosslam.mechanics.spans import Loads, bernoulli

EN_408_SHEAR_MODULUS_MPA = 650.0


@dataclass(frozen=True, slots=True)
class BendingSetup:
    """`load_distance_mm` runs from a support to the nearer load. `depth_mm` lies along the force.

    The global deflection is that of mid-span unless it is `global_at_load_points`.
    """

    span_mm: float
    load_distance_mm: float
    width_mm: float
    depth_mm: float
    local_gauge_length_mm: float | None = None
    global_at_load_points: bool = False

    def __post_init__(self) -> None:
        for field in ("span_mm", "load_distance_mm", "width_mm", "depth_mm"):
            require(getattr(self, field) > 0, field, "must be positive", getattr(self, field))
        between = self.span_mm - 2 * self.load_distance_mm
        require(
            between >= 0,
            "load_distance_mm",
            f"runs from a support to the nearer load, so it is at most half the span, {self.span_mm / 2:g}",
            self.load_distance_mm,
        )
        if self.local_gauge_length_mm is not None:
            require(
                0 < self.local_gauge_length_mm <= between,
                "local_gauge_length_mm",
                f"must fit between the loads, which are {between:g} mm apart",
                self.local_gauge_length_mm,
            )

    @property
    def area_mm2(self) -> float:
        """b·h of the gross section."""
        return self.width_mm * self.depth_mm

    @property
    def inertia_mm4(self) -> float:
        """b·h³/12 of the gross section."""
        return self.width_mm * self.depth_mm**3 / 12


def bending_flexibility_mm3(setup: BendingSetup) -> float:
    """The global deflection from bending alone, times EI, per unit force.

    It is a·(3l² − 4a²)/48 at mid-span and a²·(3l − 4a)/12 at the load points. That from shear is the same at both.
    """
    if setup.global_at_load_points:
        return setup.load_distance_mm**2 * (3 * setup.span_mm - 4 * setup.load_distance_mm) / 12
    loads = Loads(four_point=1.0, load_distance=setup.load_distance_mm)
    return float(bernoulli(setup.span_mm, loads, 1.0).four_point_mm)


def local_stiffness(setup: BendingSetup, local_slope: float) -> float:
    """EI = a·l1²/16 · slope in Nmm², from the shear-free zone. EN 408, EN 789 and EN 16351 agree on it."""
    gauge = setup.local_gauge_length_mm or 0.0
    require(gauge > 0, "local_gauge_length_mm", "is needed to evaluate a local deflection")
    return setup.load_distance_mm * gauge**2 / 16 * local_slope


def apparent_stiffness(setup: BendingSetup, global_slope: float) -> float:
    """EI in Nmm² with all deflection put down to bending: Bernoulli's beam, and EN 16351's apparent stiffness."""
    return bending_flexibility_mm3(setup) * global_slope


def global_stiffness(setup: BendingSetup, global_slope: float, shear_stiffness_n: float) -> float | None:
    """EI in Nmm² of Timoshenko's beam. None if the shear deflection F·a/(2S) alone exceeds the measured one."""
    from_bending = 1 / global_slope - setup.load_distance_mm / (2 * shear_stiffness_n)
    return bending_flexibility_mm3(setup) / from_bending if from_bending > 0 else None


def en_408_shear_stiffness(setup: BendingSetup, shear_modulus_mpa: float = EN_408_SHEAR_MODULUS_MPA) -> float:
    """S = 5/6·G·b·h in N, which turns `global_stiffness` into that of EN 408."""
    return 5 / 6 * shear_modulus_mpa * setup.area_mm2


def shear_stiffness(setup: BendingSetup, global_slope: float, local_slope: float) -> float | None:
    """S = κ·ΣGA in N, from the global deflection that the local stiffness leaves unexplained. None if there is none."""
    from_shear = 1 / global_slope - bending_flexibility_mm3(setup) / local_stiffness(setup, local_slope)
    return setup.load_distance_mm / (2 * from_shear) if from_shear > 0 else None


def moment(setup: BendingSetup, force_n: float) -> float:
    """M = F·a/2 in Nmm, between the loads."""
    return force_n * setup.load_distance_mm / 2


def bending_stress(setup: BendingSetup, force_n: float) -> float:
    """M/W = 3·F·a/(b·h²) in MPa, on the gross section."""
    return moment(setup, force_n) * setup.depth_mm / (2 * setup.inertia_mm4)


def shear_stress(setup: BendingSetup, force_n: float) -> float:
    """1.5·V/(b·h) in MPa with V = F/2, on the gross section."""
    return 1.5 * (force_n / 2) / setup.area_mm2
