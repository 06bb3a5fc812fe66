"""Reading optional fields, where zero and absent differ."""

from typing import Any, TypeVar

T = TypeVar("T")


def given(message: Any, field: str, scale: float = 1.0) -> float | None:
    """An optional number, times the size of its unit in N and mm."""
    return getattr(message, field) * scale if message.HasField(field) else None


def given_or(message: Any, field: str, default: T) -> T:
    """An optional field as it was given, or else the default."""
    value: T = getattr(message, field) if message.HasField(field) else default
    return value


def all_given(message: Any, *fields: str) -> dict[str, Any]:
    """Those of the fields that are set, as keyword arguments."""
    return {field: getattr(message, field) for field in fields if message.HasField(field)}
