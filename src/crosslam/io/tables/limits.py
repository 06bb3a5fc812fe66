"""How large a table may be, and how much work reading it may take."""

from crosslam.mechanics.errors import InputError

MAX_FILE_BYTES = 45 * 2**20
_MAX_STEPS = 2_500_000


class Effort:
    """Bounds the work done cell by cell, in steps of a microsecond or two, and counts what workbooks unpack to."""

    def __init__(self) -> None:
        self.steps = 0
        self.unpacked = 0
        self.cells = 0

    def spend(self, steps: int) -> None:
        """Counts the steps, and raises InputError once they are too many."""
        self.steps += steps
        if self.steps > _MAX_STEPS:
            raise InputError(
                "content", "the file is too large for its irregular layout; export it as CSV with plain rows of numbers"
            )
