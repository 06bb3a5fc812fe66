"""Wood and board messages to library values, and back."""

from dataclasses import fields, replace

from crosslam.mechanics.errors import InputError, within
from crosslam.mechanics.sawing.bounds import BoardConstants
from crosslam.mechanics.sawing.wood import CONSTANTS, Wood, named_wood
from crosslam.v1 import sawing_pb2 as pb
from crosslam_services.convert.presence import all_given
from crosslam_services.registry import Fields

_MODULI = tuple(field.name for field in fields(BoardConstants) if field.name != "compliance")


def wood_from(message: pb.Wood) -> Wood:
    """The `wood` field of a request: a name, all nine constants, or a name with overrides."""
    given = all_given(message, *CONSTANTS)
    with within("wood"):
        if message.name:
            return replace(named_wood(message.name), **given)
        if not given:
            raise InputError("", 'is required: give a name, such as "norway-spruce", or all nine constants')
        for name in CONSTANTS:
            if name not in given:
                raise InputError(name, "is required where the wood has no name")
        return Wood(**given)


def wood_fields(wood: Wood) -> Fields:
    return {"name": wood.name} | {name: getattr(wood, name) for name in CONSTANTS}


def constants_fields(constants: BoardConstants) -> Fields:
    return {name: getattr(constants, name) for name in _MODULI}


def bound_fields(bound: BoardConstants) -> Fields:
    return constants_fields(bound) | {"coupling": bound.coupling()}
