"""What a check needs to know besides its effects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from crosslam.design.engine.actions import Combination
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.envelope import Loading, Worst, either_way
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Array


@dataclass(frozen=True, slots=True)
class Situation:
    """A layup under a loading, in one design situation. `place` names a point of the loading's effects.

    A member of several layups has one situation for each. `prefix` starts the names of the checks, and `first_layer`
    is the index that the layup's first layer has in the whole panel, which a fire may have reduced.
    """

    layup: Layup
    loading: Loading
    combinations: Sequence[Combination]
    basis: Basis
    place: Callable[[int], str]
    prefix: str = ""
    first_layer: int = 0

    def either_way(self, effect: Array) -> Worst:
        """The worst of an effect whose sign does not matter."""
        return either_way(self.loading, effect, self.combinations)

    def extremes(self, effect: Array) -> tuple[float, float]:
        """The largest and the smallest design value of an effect, anywhere."""
        largest, smallest = self.loading.extremes(effect, self.combinations)
        return float(largest.max()), float(smallest.min())
