"""The disk under the embedded store. Redis exits when a write fails, so the disk must never be quite full.

Space is measured in reserves of 16 MB, or a twentieth of a smaller disk. With less than two free, new jobs are
refused; with less than one, accepted jobs wait. What is left is for deleting, and for rewriting the append-only file,
which is what frees the space. A ballast file holds one more, in case something else fills the disk.
"""

import contextlib
import logging
import os
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import redis

from crosslam_services.jobs.connection import connect
from crosslam_services.jobs.settings import MB

_RESERVE_BYTES = 16 * MB
_LOOK_SECONDS = 1.0

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Space:
    """In bytes."""

    free: int
    reserve: int

    @classmethod
    def of(cls, folder: Path | str) -> "Space":
        """The space on the folder's disk now. A disk that cannot be reached has none."""
        try:
            usage = shutil.disk_usage(folder)
        except OSError:
            return cls(0, _RESERVE_BYTES)
        return cls(usage.free, min(_RESERVE_BYTES, usage.total // 20))

    @property
    def for_results(self) -> int:
        """What accepted jobs may still write. At or below zero, the disk counts as full."""
        return self.free - self.reserve

    @property
    def for_store(self) -> int:
        """The most that the store may hold with a new job: room for that job, and for a rewrite of all the others."""
        return self.free - 2 * self.reserve


class DiskKeeper:
    """Keeps the ballast, and has Redis rewrite its file when that frees space and the new file fits.

    Redis's own rewrites must be off: it would begin one that fills the disk. `stored_key` is the hash whose field
    `bytes` has the size of all that is stored.
    """

    def __init__(self, folder: Path, redis_url: str, stored_key: str) -> None:
        self._folder, self._ballast = folder, folder / "ballast"
        self._redis, self._stored_key = connect(redis_url, 1.0), stored_key
        self._due = 0.0
        self._full = False
        # What a rewrite has left beyond the store's own count. None while one is running.
        self._overhead: int | None = 0
        self._stored_then = 0

    def tend(self) -> None:
        """Call it several times a second, and before Redis starts. Never raises."""
        with contextlib.suppress(OSError, redis.RedisError):
            self._keep_ballast(Space.of(self._folder))
            if time.monotonic() >= self._due:
                self._due = time.monotonic() + _LOOK_SECONDS
                self._rewrite_if_useful(Space.of(self._folder))

    def _keep_ballast(self, space: Space) -> None:
        if space.for_store <= 0 and not self._full:
            log.warning("the disk of the job store is full; new jobs are refused", extra={"folder": self._folder})
        self._full = space.for_store <= 0
        if space.free < space.reserve / 2:
            self._ballast.unlink(missing_ok=True)
        elif space.free >= 3 * space.reserve and not self._ballast.exists():
            # Random bytes, because a file system may store zeros in no space at all.
            self._ballast.write_bytes(os.urandom(space.reserve))

    def _rewrite_if_useful(self, space: Space) -> None:
        state = self._redis.info("persistence")
        if state["aof_rewrite_in_progress"] or state["aof_rewrite_scheduled"] or "aof_current_size" not in state:
            return
        stored = int(self._redis.hget(self._stored_key, "bytes") or 0)
        if self._overhead is None:
            self._overhead = max(0, state["aof_base_size"] - self._stored_then)
        waste = state["aof_current_size"] - stored - self._overhead
        # On a roomy disk, waiting until the waste equals the content bounds the writing at twice what is stored.
        worthwhile = max(stored, MB) if space.for_store > 2 * stored + space.reserve else space.reserve / 10
        if waste > worthwhile and stored + self._overhead < space.free - space.reserve / 4:
            self._redis.bgrewriteaof()
            self._overhead, self._stored_then = None, stored
