"""CSV that is safe to open in a spreadsheet."""

import re
from collections.abc import Iterable, Sequence

_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def text_cell(text: str | None) -> bytes:
    """One RFC 4180 cell in UTF-8. A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    if not text:
        return b""
    if text[0] in "\t\r\n" or text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    # Some locales split cells at a semicolon or a tab.
    if _NEEDS_QUOTES.search(text):
        text = '"{}"'.format(text.replace('"', '""'))
    return text.encode()


def csv_cells(values: Iterable[str | float | None]) -> bytes:
    """Cells joined by commas. Numbers keep every digit, and None is an empty cell."""
    return b",".join(text_cell(v) if v is None or isinstance(v, str) else str(v).encode() for v in values)


def csv_table(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """Rows of `csv_cells`, each ended by CR LF."""
    return b"".join(csv_cells(row) + b"\r\n" for row in rows)
