"""What several members leave unchecked, without barring a pass."""

from crosslam.design.engine.checks import NotChecked
from crosslam.design.engine.fire import Fire

CONNECTIONS = NotChecked("connections", "Fasteners, joints between panels and the supporting members are not checked.")
ACCIDENTAL = NotChecked("other_situations", "Erection, earthquake, impact and robustness are not checked.")
CONCENTRATED = NotChecked(
    "concentrated_load", "The local effects of concentrated loads, such as the code's own point load, are not checked."
)
NO_VIBRATION = NotChecked("vibration", "Not asked for. Vibration often decides the depth of a timber floor.")
HIGHER_MODES = NotChecked(
    "vibration_higher_modes",
    "Velocity and acceleration are those of the first mode and the longest span. A balcony, a cantilever or another "
    "bay can respond more in a mode of its own.",
)


def fire_omission(fire: Fire | None) -> NotChecked:
    """What is left open about fire, whether or not it was asked for."""
    if fire is None:
        return NotChecked("fire", "Not asked for.")
    return NotChecked("fire_separation", "Only load-bearing (R) is checked, not integrity (E) or insulation (I).")
