"""The A, B and D matrices of laminate theory, and solving with them where they may be singular. N and mm."""

from collections.abc import Sequence

from crosslam.mechanics.numeric import Mask, Real, divide, where
from crosslam.mechanics.plies import SmearedPly, Terms
from crosslam.mechanics.rounding import chop


def abd(stack: Sequence[SmearedPly]) -> tuple[Terms, Terms, Terms]:
    """A = ∫ Q dz in N/mm, B = ∫ Q z dz in N and D = ∫ Q z² dz in Nmm, about the mid-plane.

    Arnold (2023), eq. A15 to A17.
    """
    a: list[Real] = [0.0] * 6
    b: list[Real] = [0.0] * 6
    d: list[Real] = [0.0] * 6
    for ply in stack:
        t, z = ply.thickness, ply.z
        first, second = t * z, t * (z * z + t * t / 12)
        for index, q in enumerate(ply.stiffness()):
            if type(q) is not float or q:
                a[index] = a[index] + q * t
                b[index] = b[index] + q * first
                d[index] = d[index] + q * second
    # Terms that cancel by symmetry must be exactly zero: solvers and exports test for that.
    noise_a, noise_d = 1e-13 * (a[0] + a[3] + a[5]), 1e-13 * (d[0] + d[3] + d[5])
    noise_b = (noise_a * noise_d) ** 0.5
    return _cleaned(a, noise_a), _cleaned(b, noise_b), _cleaned(d, noise_d)


def _cleaned(terms: list[Real], noise: Real) -> Terms:
    return Terms._make([chop(term, noise) for term in terms])


class Factorised:
    """L D Lᵀ of [[A, B], [B, D]], row by row of a vectorised call.

    Without E90 the matrix may be singular: parallel layers carry nothing across the grain. A pivot that vanishes
    is skipped, and `solve` says whether the load needed it.
    """

    def __init__(self, a: Terms, b: Terms, d: Terms) -> None:
        rows = [left + right for left, right in zip(a.rows() + b.rows(), b.rows() + d.rows(), strict=True)]
        self._scales = [a.c11 + a.c22 + a.c66] * 3 + [d.c11 + d.c22 + d.c66] * 3
        self._pivots: list[Real] = []
        for k in range(6):
            pivot = chop(rows[k][k], 1e-11 * self._scales[k])
            self._pivots.append(pivot)
            for i in range(k + 1, 6):
                factor = divide(rows[k][i], pivot)
                for j in range(i, 6):
                    rows[i][j] = rows[i][j] - factor * rows[k][j]
                rows[i][k] = factor
        self._factors = rows  # L below the diagonal, and D Lᵀ on and above it

    @property
    def indefinite(self) -> Mask:
        """Whether some deformation has a negative strain energy."""
        negative: Mask = False
        for k, pivot in enumerate(self._pivots):
            negative = negative | (pivot < 0)
            for i in range(k + 1, 6):
                coupled = self._factors[k][i] ** 2 > 1e-9 * self._scales[k] * self._scales[i]
                negative = negative | ((pivot == 0) & coupled)
        return negative

    @property
    def singular(self) -> Mask:
        """Whether some deformation meets no resistance."""
        zero: Mask = False
        for pivot in self._pivots:
            zero = zero | (pivot == 0)
        return zero

    def solve(self, load: Sequence[Real]) -> tuple[list[Real], Mask]:
        """Strains and curvatures under ∫σ dz and ∫σ z dz, and whether the plate can carry that load at all."""
        reduced = list(load)
        size = sum(value * value / scale for value, scale in zip(load, self._scales, strict=True))
        carried: Mask = True
        for k in range(6):
            carried = carried & ((self._pivots[k] != 0) | (reduced[k] ** 2 / self._scales[k] <= 1e-12 * size))
            for i in range(k + 1, 6):
                reduced[i] = reduced[i] - self._factors[i][k] * reduced[k]
        strains = [divide(value, pivot) for value, pivot in zip(reduced, self._pivots, strict=True)]
        for k in range(4, -1, -1):
            for i in range(k + 1, 6):
                strains[k] = strains[k] - self._factors[i][k] * strains[i]
        return strains, carried

    def stiffness_under(self, load: Sequence[Real]) -> Real:
        """The stiffness against this unit load alone, all other resultants being zero; 0 if it is not carried."""
        strains, carried = self.solve(load)
        work = sum(force * strain for force, strain in zip(load, strains, strict=True))
        return where(carried, divide(1.0, work), 0.0)
