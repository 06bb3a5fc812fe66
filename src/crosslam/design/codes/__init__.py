"""The design codes. This module alone knows which there are: members reach theirs through `code_of`."""

from collections.abc import Mapping
from enum import IntEnum

from crosslam.design.codes.eurocode.editions import FirstGeneration, SecondGeneration
from crosslam.design.codes.protocol import Code
from crosslam.design.engine.basis import Basis


class ParameterSet(IntEnum):
    """A code and its edition."""

    EN_1995_2025 = 1
    EN_1995_2004 = 2


CODES: dict[int, Code] = {ParameterSet.EN_1995_2025: SecondGeneration(), ParameterSet.EN_1995_2004: FirstGeneration()}


def code_of(basis: Basis) -> Code:
    """The rules that go with a basis."""
    return CODES[basis.parameter_set]


def design_basis(
    parameter_set: ParameterSet = ParameterSet.EN_1995_2025,
    service_class: int = 1,
    overrides: Mapping[str, float] | None = None,
) -> Basis:
    """The named set, with the given values in place of its own, and those that follow from them."""
    return Basis(parameter_set, service_class, CODES[parameter_set].parameters(service_class, overrides or {}))
