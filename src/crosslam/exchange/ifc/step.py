"""An IFC file as text (ISO 10303-21).

The annotated model is the caller's own bytes with lines put in, since writing it out through a parser would change
its numbers, escapes, comments and schema name.
"""

import codecs
import io
import re
import zipfile
from collections.abc import Iterable, Set
from dataclasses import dataclass

from crosslam.mechanics.errors import InputError
from crosslam.mechanics.notices import Notice

MAX_UNZIPPED_BYTES = 256 * 1024 * 1024

_COMMENT = rb"/\*.*?(?:\*/|\Z)"
_STRING = rb"'(?:[^'\\]++|\\\\|\\S\\.|\\)*+'"
_BLANK = rb"(?:\s|%b)*+" % _COMMENT
_START = re.compile(rb"(?:\xef\xbb\xbf)?%b(?=ISO-10303-21)" % _BLANK, re.DOTALL)
_END = re.compile(rb"ENDSEC\s*;%bEND-ISO-10303-21" % _BLANK, re.DOTALL)
_SCHEMA = re.compile(rb"%b|%b|FILE_SCHEMA%b\(\s*\(\s*'([^']*)'" % (_COMMENT, _STRING, _BLANK), re.DOTALL)
_STATEMENT = re.compile(
    rb"%b|%b|#(\d{1,10})\s*=(?:[^';/]++|%b|%b|/)*+;(?:\r\n|\n|\r)?" % (_COMMENT, _STRING, _STRING, _COMMENT), re.DOTALL
)
_NUMBER = re.compile(rb"%b|%b|#(\d{1,9})(?!\d)" % (_COMMENT, _STRING), re.DOTALL)
_ESCAPE = re.compile(
    r"\\(?:\\|S\\.|P[A-I]\\|X\\[0-9A-F]{2}|X4\\(?:[0-9A-F]{8})+\\X0\\|X2\\((?:[0-9A-Fa-f]{4})+)\\X0\\)?"
)
_WIDE = (("utf-32-le", 4), ("utf-32-be", 4), ("utf-16-le", 2), ("utf-16-be", 2))
_PARSED_AS = (("IFC2X3", "IFC2X3"), ("IFC4X3", "IFC4X3_ADD2"), ("IFC4", "IFC4"))


@dataclass(frozen=True)
class StepFile:
    """`text` is the file's bytes, unzipped, and in UTF-8 if it came in `wide_codec`."""

    text: bytes
    schema: str
    wide_codec: str = ""
    archive: bytes = b""
    member: str = ""

    def for_parser(self) -> tuple[str, list[Notice]]:
        """A copy that ifcopenshell reads in full.

        It refuses other names for its three schemas and stray backslashes, and drops unescaped non-ASCII letters.
        """
        notices = []
        start, (first, last) = _start(self.text), _schema_span(self.text)
        parsed_as = next(name for prefix, name in _PARSED_AS if self.schema.upper().startswith(prefix))
        if parsed_as != self.schema.upper():
            notices.append(Notice("SCHEMA_READ_AS", f"The schema {self.schema} was read as {parsed_as}."))
        raw = b"\n" * self.text.count(b"\n", 0, start) + self.text[start:first] + parsed_as.encode() + self.text[last:]
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            text = raw.decode("cp1252", errors="replace")
            notices.append(Notice("ENCODING_ASSUMED", "The file is not ASCII or UTF-8: it was read as Windows-1252."))
        text = _ESCAPE.sub(_repaired, text[: text.rindex("END-ISO-10303-21")]) + "END-ISO-10303-21;\n"
        if not text.isascii():
            text = re.sub(r"[^\x00-\x7f]+", lambda match: _escaped(match[0]), text)
        return text, notices

    def edited(self, removed: Set[int], added: Iterable[str]) -> bytes:
        """The file as it came, without the numbered instances, and with new ones at the end of its data."""
        text = self.without(removed)
        ending = re.search(rb"\r\n|\n|\r", text)
        newline = ending[0].decode() if ending else ""
        end = _end(text)
        text = text[:end] + "".join(line + newline for line in added).encode("ascii") + text[end:]
        if self.archive and text == self.text:
            return self.archive
        if self.wide_codec:
            text = text.decode().encode(self.wide_codec)
        return _rezipped(self.archive, self.member, text) if self.archive else text

    def without(self, removed: Set[int]) -> bytes:
        """The text without the instances of these numbers. Every other byte stays."""
        if not removed:
            return self.text
        return _STATEMENT.sub(lambda match: b"" if match[1] and int(match[1]) in removed else match[0], self.text)

    def highest_number(self, removed: Set[int]) -> int:
        """The highest instance number that is defined or merely referred to."""
        return max((int(number) for number in _NUMBER.findall(self.without(removed)) if number), default=0)


def is_archive(content: bytes) -> bool:
    """Whether the content starts like a zip archive, as an ifcZIP file does."""
    return content.startswith(b"PK\x03\x04")


def read_step(content: bytes) -> StepFile:
    """Unpack the file and check its frame, without parsing its instances."""
    archive = content if is_archive(content) else b""
    member, text = _unzipped(content) if archive else ("", content)
    wide = next((codec for codec, size in _WIDE if text[:size] in ("\ufeff".encode(codec), "I".encode(codec))), "")
    if wide:
        try:
            text = text.decode(wide).encode()
        except UnicodeError:
            raise InputError("", f"starts as {wide.upper()} text, but is not valid in that encoding") from None
    _start(text)
    _end(text)
    first, last = _schema_span(text)
    schema = text[first:last].decode("latin-1")
    if not re.fullmatch(r"IFC(2X3|4|4X3)(_\w{1,20})?", schema, re.IGNORECASE | re.ASCII):
        raise InputError("", f"has the schema {schema[:40]!r}; export it as IFC2X3, IFC4 or IFC4X3")
    return StepFile(text, schema, wide, archive, member)


def quoted(text: str) -> str:
    """A STEP string in ASCII."""
    text = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]+", lambda match: _escaped(match[0]), text) + "'"


def real(value: float) -> str:
    """A STEP real, which always has a decimal point, to nine digits."""
    mantissa, mark, exponent = f"{value + 0.0:.9G}".partition("E")
    return mantissa + ("" if "." in mantissa else ".") + mark + exponent


def _escaped(text: str) -> str:
    size, codec = (2, "utf-16-be") if max(text) <= "\uffff" else (4, "utf-32-be")
    return f"\\X{size}\\{text.encode(codec, errors='replace').hex().upper()}\\X0\\"


def _repaired(match: re.Match[str]) -> str:
    if match[1]:  # exporters write surrogate pairs here, which the standard does not allow
        return _escaped(bytes.fromhex(match[1]).decode("utf-16-be", errors="replace"))
    return "\\\\" if match[0] == "\\" else match[0]


def _start(text: bytes) -> int:
    if match := _START.match(text):
        return match.end()
    if text.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<"):
        raise InputError("", "is XML; export the model as .ifc or .ifczip")
    raise InputError("", "is not an IFC file, which starts with ISO-10303-21; give an .ifc or .ifczip file")


def _end(text: bytes) -> int:
    """Where the ENDSEC that closes the data starts."""
    position = len(text)
    for _ in range(10):  # the word may also occur in a closing comment
        position = text.rfind(b"ENDSEC", 0, max(position, 0))
        if position >= 0 and _END.match(text, position):
            return position
    raise InputError("", "is cut short: it does not end with ENDSEC; and END-ISO-10303-21;")


def _schema_span(text: bytes) -> tuple[int, int]:
    for match in _SCHEMA.finditer(text, 0, 1_000_000):
        if match[1] is not None:
            return match.span(1)
    raise InputError("", "has no FILE_SCHEMA in its header")


def _unzipped(content: bytes) -> tuple[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            names = [
                m.filename for m in members if m.filename.lower().endswith(".ifc") and "__MACOSX" not in m.filename
            ]
            if len(names) != 1:
                raise InputError("", f"is a zip archive with {len(names)} .ifc files; it must hold exactly one")
            if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
                raise InputError("", f"unzips to more than the size limit of {MAX_UNZIPPED_BYTES >> 20} MiB")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise InputError("", "is a zip archive that uses another compression than deflate; unzip it first")
            files = {member.filename: _read(archive, member) for member in members}
            return names[0], files[names[0]]
    except InputError:
        raise
    except Exception:  # zipfile and zlib raise many kinds
        raise InputError("", "is a damaged or encrypted zip archive") from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the stated size is unpacked, whatever the stream holds."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _rezipped(content: bytes, name: str, text: bytes) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output, "w") as new:
        new.comment = old.comment
        for member in old.infolist():
            new.writestr(member, text if member.filename == name else _read(old, member))
    return output.getvalue()
