"""The parameters of a code as resolved for one request. Each value carries its source."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

from crosslam.design.engine.formula import Symbol


@dataclass(frozen=True, slots=True)
class Parameter:
    """`confirmed` means that the value stands in the publication or transcription that `source` names."""

    value: float
    source: str
    confirmed: bool = True
    overridden: bool = False


@dataclass(frozen=True, slots=True)
class Basis:
    """A parameter set as resolved for one service class. `basis[name]` is a parameter's value."""

    parameter_set: IntEnum
    service_class: int
    parameters: Mapping[str, Parameter]

    def __getitem__(self, name: str) -> float:
        return self.parameters[name].value

    def symbol(self, name: str, shown_as: str = "", unit: str = "") -> Symbol:
        """A parameter for use in a formula. The result then lists it, with its source."""
        return Symbol(shown_as or name, self[name], unit, parameter=name)
