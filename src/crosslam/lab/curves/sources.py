"""Finds a specimen's force and gauges in its files, in N and mm and on one clock."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from crosslam.io.tables.limits import Effort
from crosslam.io.tables.spelling import words
from crosslam.lab.curves.alignment import estimate_offset, resample
from crosslam.lab.curves.faults import implied_peak_n
from crosslam.lab.records import channels
from crosslam.lab.records.model import Column, ReadOptions
from crosslam.lab.records.reader import read_record
from crosslam.mechanics.errors import InputError, require, within
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array


@dataclass(frozen=True, slots=True)
class RecordFile:
    """A file and how to read it. `time_offset_s` is added to the time of a gauge file to get that of the force.

    The force is that of `force_column` or the sum of `force_columns`, times `force_factor`.
    """

    content: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    force_column: str = ""
    time_column: str = ""
    sample_rate_hz: float | None = None
    time_offset_s: float | None = None
    force_columns: tuple[str, ...] = ()
    force_factor: float | None = None


class Source:
    """One file while it is being used. It notes which columns served what. `path` is its field in the request."""

    def __init__(self, path: str, file: RecordFile, effort: Effort) -> None:
        self.path = path
        self.file = file
        with within(path):
            require(not (file.time_column and file.sample_rate_hz), "sample_rate_hz", "cannot go with time_column")
            require(not (file.force_column and file.force_columns), "force_columns", "cannot go with force_column")
            self.record = read_record(file.content, file.options, effort)
            for name in ("force_column", "time_column"):
                if reference := getattr(file, name):
                    channels.find_column(self.record.block, reference, name)
        self.block = self.record.block
        self.used: list[tuple[str, Column]] = []
        self.notices = list(self.record.notices)
        self.offset_s = file.time_offset_s
        self.offset_estimated = False

    def use(self, role: str, column: Column) -> None:
        """Records that the column is read in this role, with notices of its missing and overflowed readings."""
        if any(role == other and column is known for other, known in self.used):
            return
        self.used.append((role, column))
        if missing := int(np.count_nonzero(np.isnan(column.values))):
            text = f"{missing} of the {len(column.values)} cells of column {column.label} hold no number."
            self.notices.append(Notice("READINGS_MISSING", text))
        self.notices += channels.overflow_notices([column])

    def force(self) -> Array:
        """In N. Load cells that are summed are each taken as positive at their peak."""
        with within(self.path):
            columns = channels.force_columns(self.block, self.file.force_column, self.file.force_columns)
            for column in columns:
                self.use("force", column)
            cells = [channels.converted(column, "force") for column in columns]
        if self._ends_within(columns):
            cells = [np.append(cell[:-1], np.nan) for cell in cells]
            text = "The file ends within a line, at the force. That reading was left out; is the file complete?"
            self.notices.append(Notice("LINES_SKIPPED", text))
        peaks = [_peak(cell) for cell in cells]
        force: Array = cells[0]
        if len(cells) > 1:
            cells = [-cell if peak < 0 else cell for cell, peak in zip(cells, peaks, strict=True)]
            force = np.sum(cells, axis=0)
            if max(map(abs, peaks)) > 1.5 * min(map(abs, peaks)):
                reached = " and ".join(f"{abs(peak) / 1e3:.4g}" for peak in peaks)
                text = f"The load cells that were summed reach {reached} kN. Is one of them faulty, or a total?"
                self.notices.append(Notice("LOAD_CELLS_DISAGREE", text))
            elif (implied := implied_peak_n(cells, force)) > 1.05 * _peak(force):
                text = (
                    f"The load cells sum to at most {_peak(force) / 1e3:.4g} kN, but with the shares that they had at "
                    f"first, one of them implies {implied / 1e3:.4g} kN. Did another fail or reach the end of its "
                    "range? If so, name the sound one as force_column and give force_factor."
                )
                self.notices.append(Notice("LOAD_CELLS_DISAGREE", text))
        if self.file.force_factor:
            return force * self.file.force_factor
        self._check_other_cells(columns, abs(_peak(force)))
        return force

    def _ends_within(self, columns: list[Column]) -> bool:
        """Whether the text breaks off in one of these columns, whose last number may then lack digits."""
        if self.record.format != "text" or not self.file.content.rstrip(b"\0")[-1:].isdigit():
            return False
        if self.block.row_count < 3 or self.block.number != len(self.record.blocks):
            return False
        last, before = (
            max((one.number for one in self.block.columns if not np.isnan(one.values[row])), default=0)
            for row in (-1, -2)
        )
        return last < before and any(column.number == last for column in columns)

    def _check_other_cells(self, used: list[Column], peak_n: float) -> None:
        """Another force column may be the second jack, unless the force in use is the total of the others."""
        numbers = {column.number for column in used}
        moving = [column for column in channels.measured(self.block, "force") if channels.varies(column.values)]
        others = [one for one in moving + channels.still_twins(self.block, used[0]) if one.number not in numbers]
        total = sum(abs(_peak(column.values)) * (column.factor or 0.0) for column in others)
        if others and not (len(others) > 1 and abs(total - peak_n) < 0.03 * peak_n):
            text = (
                f"The force is that of {channels.listing(used)} alone, without {channels.listing(others)}. It must "
                "be the total on the specimen: if the load cells share it, list them all in force_columns."
            )
            self.notices.append(Notice("FORCE_COLUMNS_UNUSED", text))

    def times(self) -> Array:
        """The time of each row in s, from the sample rate or else from a time column that never runs back."""
        if self.file.sample_rate_hz:
            return np.arange(self.block.row_count) / self.file.sample_rate_hz
        with within(self.path):
            column = channels.time_column(self.block, self.file.time_column)
            self.use("time", column)
            times = channels.converted(column, "time")
            rising = len(times) > 1 and (np.diff(times) >= 0).all() and times[-1] > times[0]
            require(bool(rising), "time_column", f"{column.label} must hold a time in every row and never run back")
            return times

    def check_order(self) -> None:
        """Two tests in one table show as a time that starts again."""
        clocks = [column for column in self.block.columns if column.kind == "time" and column.unit != "d"]
        if clocks and (back := clocks[0].values[1:] < clocks[0].values[:-1]).any():
            self.notices.append(
                Notice(
                    "TIME_RUNS_BACK",
                    f"Column {clocks[0].label} runs back at reading {int(back.argmax()) + 2}. The rows were taken in "
                    "the order of the file, as one test.",
                )
            )

    def length(self, role: str, column: Column, gauge_length_mm: float | None = None) -> Array:
        """The column in mm. A strain is multiplied by the gauge length, where the gauge has one."""
        self.use(role, column)
        if channels.is_machine_travel(column):
            text = (
                f"{column.label} seems to be the machine's travel, which is that of the points of loading and "
                "includes the give of the rig and indentation."
            )
            self.notices.append(Notice("MACHINE_TRAVEL", text))
        with within(self.path):
            if column.kind == "strain" and gauge_length_mm:
                return channels.converted(column, "strain") * gauge_length_mm
            return channels.converted(column, "length")

    def named_like(self, pattern: str, strains: bool) -> list[Column]:
        """The displacements that match the pattern, but for machine travel. With `strains`, strains may stand in."""
        columns = channels.measured(self.block, "length")
        named = [column for column in columns if re.search(pattern, words(column.name))]
        if strains and not any(column.problem or channels.varies(column.values) for column in named):
            columns = channels.measured(self.block, "strain")
            named = [column for column in columns if re.search(pattern, words(column.name))] or named
        return [column for column in named if not channels.is_machine_travel(column)]

    def on_clock_of(self, main: "Source", force: Array, values: Array) -> Array:
        """Readings of this file at the rows of the main one. The first gauge to come fixes an offset not given."""
        if self is main:
            return values
        times, own = main.times(), self.times()
        if self.offset_s is None:
            known = ~np.isnan(force)
            with within(self.path):
                offset = estimate_offset(times[known], force[known], own, values)
            self.offset_s, self.offset_estimated = offset.seconds, True
            if not offset.certain:
                self.notices.append(
                    Notice(
                        "TIME_OFFSET_UNCERTAIN",
                        f"The estimated offset of {offset.seconds:.4g} s is uncertain: the records share no clear "
                        "onset or unloading. Check the plot, or give time_offset_s.",
                    )
                )
        aligned = resample(times, own, values, self.offset_s)
        if np.isnan(aligned).all():
            raise InputError(
                f"{self.path}.time_offset_s",
                f"with {self.offset_s:g} s the gauge record ({own[0]:g} to {own[-1]:g} s) has no reading within the "
                f"force record ({times[0]:g} to {times[-1]:g} s)",
            )
        return aligned


def _peak(values: Array) -> float:
    """The reading that is furthest from zero; 0 if there is none."""
    low, high = float(np.fmin.reduce(values, initial=0.0)), float(np.fmax.reduce(values, initial=0.0))
    return low if -low > high else high


def locate(sources: Sequence[Source], reference: str, path: str) -> tuple[Source, Column]:
    """The column in the first of the sources that has it."""
    source = next((source for source in sources if channels.matching(source.block, reference)), sources[0])
    return source, channels.find_column(source.block, reference, path)
