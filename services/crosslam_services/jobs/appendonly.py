"""Mends the end of the embedded store's append-only file, as a power cut or a full disk can leave it.

The file is a series of commands in Redis's protocol, with each change between MULTI and EXEC. Redis answers only once
a change is on disk, so an unfinished change at the end was never acknowledged, and can be cut off.
"""

import contextlib
import logging
import mmap
import os
import re
import shlex
import shutil
import time
from pathlib import Path

from crosslam_services.jobs.disk import Space
from crosslam_services.jobs.store import UnusableStore

_COMMAND = re.compile(rb"\*([0-9]{1,9})\r\n(?=\$[0-9]{1,2}\r\n([A-Za-z]+)\r\n)")
_ARGUMENT = re.compile(rb"\$([0-9]{1,10})\r\n")
_ANNOTATION = re.compile(rb"#TS:[0-9]+\r\n")

log = logging.getLogger(__name__)


def mend(data_dir: Path) -> None:
    """Cut off a torn end, and keep a copy in `damaged/`. Call it only while no server uses the folder.

    Raises UnusableStore, and leaves the file as it is, if whole commands follow the damage: they may have been
    acknowledged.
    """
    store = data_dir / "store"
    try:
        for leftover in store.glob("temp-rewriteaof-*"):
            leftover.unlink()
        path = _last_file(store / "appendonlydir")
        if path is None or not path.stat().st_size:
            return
        with path.open("r+b") as file:
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                sound, damaged = _sound_length(content)
                if sound == len(content):
                    return
                if any(_command_end(content, found.start()) for found in _COMMAND.finditer(content, damaged + 1)):
                    raise UnusableStore(
                        f"{path} is damaged at byte {damaged}, and changes to jobs follow. It was left untouched. "
                        "Restore the data folder from a backup. Or copy it, and give up the later changes with: "
                        f"truncate -s {sound} {shlex.quote(str(path))}"
                    )
                copy, cut = _keep_copy(path, sound, data_dir / "damaged"), len(content) - sound
            file.truncate(sound)
            os.fsync(file.fileno())
    except OSError as error:
        raise UnusableStore(f"Cannot check or mend the job file in {store}: {error}") from error
    log.warning("cut an unfinished write off the end of the job file", extra={"bytes": cut, "copy": copy})


def _last_file(folder: Path) -> Path | None:
    """The one that Redis appends to. Where the manifest is missing or wrong, Redis itself says so."""
    with contextlib.suppress(FileNotFoundError):
        manifest = (folder / "appendonly.aof.manifest").read_text(errors="replace")
        names = re.findall(r"^file ([\w.]+) seq \d+ type i\b", manifest, re.MULTILINE)
        if names and (folder / names[-1]).is_file():
            return folder / str(names[-1])
    return None


def _sound_length(content: mmap.mmap) -> tuple[int, int]:
    """Where the last whole change ends, and where the last whole command does."""
    sound = position = 0
    in_change = False
    while True:
        if found := _command_end(content, position):
            position, name = found
            in_change = name == b"MULTI" or (in_change and name != b"EXEC")
        elif note := _ANNOTATION.match(content, position):
            position = note.end()
        else:
            return sound, position
        if not in_change:
            sound = position


def _command_end(content: mmap.mmap, position: int) -> tuple[int, bytes] | None:
    """The end and the name of the command at `position`, if a whole one is there."""
    head = _COMMAND.match(content, position)
    if not head:
        return None
    position = head.end()
    for _ in range(int(head[1])):
        argument = _ARGUMENT.match(content, position)
        if not argument:
            return None
        position = argument.end() + int(argument[1]) + 2
        if content[position - 2 : position] != b"\r\n":
            return None
    return position, head[2].upper()


def _keep_copy(path: Path, sound: int, folder: Path) -> Path:
    """Copy the whole file, or only what is cut off where the disk is short, or its start where that is too long."""
    folder.mkdir(mode=0o700, exist_ok=True)
    space = Space.of(folder)
    start = 0 if 3 * path.stat().st_size < space.for_store else sound
    copy = folder / f"{path.name}.{time.time_ns()}{f'.from-byte-{start}' if start else ''}"
    with path.open("rb") as source, copy.open("wb") as target:
        source.seek(start)
        if path.stat().st_size - start < space.free / 2:
            shutil.copyfileobj(source, target)
        else:
            target.write(source.read(min(space.reserve, space.free) // 4))
        target.flush()
        os.fsync(target.fileno())
    return copy
