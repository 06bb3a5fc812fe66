"""Text from a table, in a form that can be compared."""

import re
import unicodedata

_NOISE = re.compile(r"\x1b\[[0-9;]*m|</?(?:b|i|span|br)\s*/?>|\*\*|[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\ufeff]")
_MAX_NAME = 120


def tidy(text: str) -> str:
    """One spelling for text that looks alike: no control codes, full-width letters or doubled spaces."""
    return " ".join(_NOISE.sub("", unicodedata.normalize("NFKC", text[: 4 * _MAX_NAME])).split())[:_MAX_NAME]


def words(name: str) -> str:
    """Lower-case words, so that "GlobalDeflection_1" can be searched like "global deflection 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))
