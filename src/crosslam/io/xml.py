"""Users' text in XML documents."""

import re
from html import escape

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each control code, and for each character that XML 1.0 forbids."""
    return _UNPRINTABLE.sub(" ", text)


def escaped(text: str) -> str:
    """The printable text, with its markup characters and quotes as entities."""
    return escape(printable(text))
