"""Excel workbooks: feeds the rows of each sheet to the layout."""

from collections import Counter
from collections.abc import Callable

from crosslam.io.tables.cells import MarkEvidence, is_number
from crosslam.io.tables.limits import Effort
from crosslam.io.tables.workbooks import Rows, load_sheets
from crosslam.lab.records.layout import Layout, Run
from crosslam.lab.records.text import Text

Sheet = tuple[list[Run], Callable[[int], int]]  # the runs, and what turns a place in them into a row number


def read_workbook(content: bytes, sheet: str, mark: str, effort: Effort) -> tuple[dict[str, Sheet], str]:
    """The runs of each sheet, and the decimal mark of any numbers that are stored as text."""
    sheets = load_sheets(content, sheet, effort)
    runs: dict[str, Sheet] = {}
    used = ""
    for title, rows in sheets.items():

        def where(row: int, title: str = title) -> str:
            return f'row {row} of sheet "{title}"'

        if (text := _unsplit(rows, mark)) is not None:
            runs[title], used = (text.runs(effort), text.line_number), text.mark
            continue
        sample = rows[:: max(1, len(rows) // 200)]
        shapes = [_shape(cells) for _, cells in sample]
        usual = Counter(shape for shape in shapes if shape[0]).most_common(1)
        evidence = MarkEvidence()
        if usual and not mark:
            for place, cells in rows:
                texts = [cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)]
                if texts and _shape(cells)[0] >= usual[0][0][0]:
                    evidence.add(place, texts)
                if sum(map(len, evidence.proofs.values())) > 500:
                    break
                effort.spend(4 * len(texts))
        layout = Layout(mark or evidence.mark(where), "", where, effort, usual[0][0] if usual else (0, 0))
        used = layout.mark if evidence.decided else used
        for place, cells in rows:
            layout.add(place, cells)
        runs[title] = layout.finish(), int
    return runs, mark or used


def _unsplit(rows: Rows, mark: str) -> Text | None:
    """A sheet with whole lines of a text file in its first column, as Excel opens one with another separator."""
    lines = {place: cells[0] for place, cells in rows if len(cells) == 1 and isinstance(cells[0], str)}
    if len(rows) < 2 or len(lines) < len(rows):
        return None
    text = "\n".join(" ".join(lines.get(place, "").splitlines()) for place in range(1, rows[-1][0] + 1))
    return Text(text.encode(errors="replace"), "", mark)


def _shape(cells: list[str | float]) -> tuple[int, int]:
    numbers = sum(isinstance(cell, float) or is_number(cell) for cell in cells if cell != "")
    return numbers, sum(cell != "" for cell in cells) - numbers
