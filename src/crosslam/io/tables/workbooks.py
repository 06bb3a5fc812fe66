"""The cells of Excel workbooks."""

import datetime
import io
import math
import zipfile

from crosslam.io.tables.limits import MAX_FILE_BYTES, Effort
from crosslam.mechanics.errors import InputError

Rows = list[tuple[int, list[str | float]]]
_MAX_CELLS = 3_000_000


def load_sheets(content: bytes, sheet: str, effort: Effort) -> dict[str, Rows]:
    """The numbered rows of that sheet, or of all if none is named. Empty rows are left out."""
    try:
        return _load(content, sheet, effort)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each its own way
        raise InputError("content", "the file is a zip archive but no readable xlsx workbook") from error


def _load(content: bytes, sheet: str, effort: Effort) -> dict[str, Rows]:
    # zipfile stops at the size an entry declares, so a false declaration cannot get past this.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > MAX_FILE_BYTES:
        raise InputError(
            "content",
            f"the workbook unpacks to {unpacked / 2**20:.1f} MiB and the limit is {MAX_FILE_BYTES // 2**20} MiB; "
            "save the sheet as CSV",
        )
    effort.unpacked += unpacked
    if effort.unpacked > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES // 2**20} MiB"
        raise InputError("content", f"the workbooks together unpack to over {limit}; send fewer at once, or send CSV")
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    chosen = [page for page in book.worksheets if not sheet or page.title.casefold() == sheet.casefold()]
    if not chosen:
        titles = ", ".join(f'"{page.title}"' for page in book.worksheets[:20])
        raise InputError("sheet", f'the workbook has no sheet "{sheet}"; it has {titles}')
    sheets: dict[str, Rows] = {}
    for page in chosen:
        page.reset_dimensions()  # some programs declare a smaller range than they fill
        rows = sheets[page.title] = []
        for place, row in enumerate(page.iter_rows(values_only=True), 1):
            effort.cells += 1 + len(row)
            if effort.cells > _MAX_CELLS:
                raise InputError("content", f"the workbook has more than {_MAX_CELLS} cells; save the sheet as CSV")
            values = [_cell(value) for value in row]
            while values and values[-1] == "":
                values.pop()
            if values:
                rows.append((place, values))
    return sheets


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else str(value).strip()
