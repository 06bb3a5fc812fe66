"""Buckling by the equivalent-member method of EN 1995-1-1:2004 6.3. N and mm."""

from crosslam.design.engine.formula import PI, Clause, Formula, choose, greatest, least, sqrt

_CLAUSE = "EN 1995-1-1:2004 {}, second-hand"


def engesser_load(name: str, bending: Formula, shear: Formula, length: Formula) -> Clause:
    """The critical force of a pinned column that is flexible in shear, in N per mm of width."""
    force = 1 / (length**2 / (PI**2 * bending) + 1 / shear)
    return Clause(name, force, "kN/m", source="Engesser's load of a column with shear flexibility")


def relative_slenderness(crushing: Formula, critical: Formula) -> Clause:
    """Eq. 6.21, written in forces: the characteristic resistance of the section over the critical force."""
    return Clause("λ_rel", sqrt(crushing / critical), source=_CLAUSE.format("eq. 6.21"))


def instability_factor(slenderness: Formula, straightness: Formula) -> Clause:
    """k_c of eq. 6.25 and 6.27, which is 1 up to a relative slenderness of 0.3. `straightness` is β_c."""
    imperfect = 0.5 * (1 + straightness * greatest(slenderness - 0.3, 0) + slenderness**2)
    k = Clause("k", imperfect, source=_CLAUSE.format("eq. 6.27"))
    return Clause("k_c", least(1 / (k + sqrt(k**2 - slenderness**2)), 1), source=_CLAUSE.format("eq. 6.25"))


def critical_bending_moment(lateral_bending: Formula, torsion: Formula, length: Formula) -> Clause:
    """Eq. 6.31, in Nmm, from the stiffnesses in Nmm² and the effective length."""
    moment = PI / length * sqrt(lateral_bending * torsion)
    return Clause("M_crit", moment, "kNm", 1e6, source=_CLAUSE.format("eq. 6.31"))


def slenderness_in_bending(resistance: Formula, critical: Formula) -> Clause:
    """Eq. 6.30, written in moments: the characteristic resistance of the section over the critical moment."""
    return Clause("λ_rel,m", sqrt(resistance / critical), source=_CLAUSE.format("eq. 6.30"))


def lateral_instability_factor(slenderness: Formula) -> Clause:
    """k_crit of eq. 6.34, from the relative slenderness in bending."""
    slender = choose(slenderness.value <= 1.4, 1.56 - 0.75 * slenderness, 1 / slenderness**2)
    return Clause("k_crit", choose(slenderness.value <= 0.75, 1, slender), source=_CLAUSE.format("eq. 6.34"))
