"""LabVIEW's measurement files (lvm), which give the channels' units among their settings, above the names."""

from collections.abc import Sequence

_END = "***End_of_Header***"


class LabView:
    """Follows the rows of a file in order. It leaves a file of any other kind alone."""

    def __init__(self) -> None:
        self._recognised = False
        self._in_header = False
        self._settings: dict[str, Sequence[str | float]] = {}

    def is_setting(self, row: Sequence[str | float]) -> bool:
        """Whether the row lies in the header of the file or of a segment."""
        key = row[0] if row else ""
        if key == "LabVIEW Measurement":
            self._recognised = self._in_header = True
        elif self._recognised and key == "Channels":
            self._in_header = True
        elif key == "X_Value" or (self._in_header and not isinstance(key, str)):
            self._in_header = False
        if not self._in_header:
            return False
        if key in ("Y_Unit_Label", "X_Dimension"):
            self._settings[str(key)] = row
        self._in_header = key != _END
        return True

    def names(self, row: Sequence[str | float]) -> list[str | float]:
        """The row of names with each unit in brackets; empty for any other row."""
        if not self._recognised or not row or row[0] != "X_Value":
            return []
        units = self._settings.get("Y_Unit_Label", ())
        over_time = "Time" in self._settings.get("X_Dimension", ("Time",))
        names: list[str | float] = []
        for index, name in enumerate(row):
            unit = units[index] if index < len(units) else ""
            if name == "X_Value":
                unit = "s" if over_time else ""
            names.append(f"{name} [{unit}]" if name != "" and unit else name)
        return names
