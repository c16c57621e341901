"""Files that Mafsal writes again and again. It replaces or removes only its own, and only if unchanged."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from mafsal.common.notices import notice
from mafsal.store.atomic import HeldError, write_file

# A name stays inside the folder, on any system.
_NAME = re.compile(r"(\w+/)?[\w.+=-]+")
# The first release wrote its list last. A disk or a copy may blur the order by this much.
_SAME_TIME_S = 2.0


class OwnedFiles:
    """A set of files in `folder`, by names such as "tables/modes.csv". `ledger` records what was written.

    The ledger gives each name its digests: one, or two while the file is being replaced.
    """

    def __init__(self, folder: Path, ledger: str) -> None:
        self.folder, self._ledger = folder, folder / ledger
        self._digests = self._read_ledger()

    def adopt(self, name: str) -> None:
        """Take a file that was written before there was a ledger as Mafsal's own."""
        if digest := file_digest(self.folder / name):
            self._digests.setdefault(name, [digest])

    def place(self, name: str, content: bytes) -> str:
        """`name`; or, if a user's file has it, a name beside it, such as "report.new.html"."""
        path, places = PurePosixPath(name), count(1)
        while not self._is_free(name, content):
            number = next(places)
            name = str(path.with_suffix(f".new{number if number > 1 else ''}{path.suffix}"))
        return name

    def write(self, files: Mapping[str, bytes]) -> dict[str, Path]:
        """Make `files` the whole set, and give the path of each. A user's file that stays is noticed.

        If another program holds a file, all the others are written before HeldError is raised.
        """
        places = {name: self.place(name, content) for name, content in files.items()}
        for name, place in places.items():
            if place != name:
                notice(f"{name} is kept, since it is not as Mafsal wrote it. The new one is {place}.")
        self._remove_all_but({*places, *places.values()})
        new = {places[name]: [_digest(content)] for name, content in files.items()}
        self._digests |= {name: [*self._digests.get(name, ()), *digests] for name, digests in new.items()}
        self._write_ledger()
        held = []
        for name, content in files.items():
            place = places[name]
            try:
                if [file_digest(self.folder / place)] != new[place]:
                    write_file(self.folder / place, content)
                self._digests[place] = new[place]
            except HeldError as error:
                held.append(error)
        self._write_ledger()
        if held:
            raise held[0]
        return {name: self.folder / place for name, place in places.items()}

    def _is_free(self, name: str, content: bytes) -> bool:
        path = self.folder / name
        if path.is_symlink() or path.is_dir():
            return False
        if not path.exists():
            return True
        # Some disks ignore letter case. And nothing is lost with a file that says the same as ours.
        own = [
            digest
            for known, each in self._digests.items()
            if known.lower() == name.lower()
            for digest in each
        ]
        return file_digest(path) in (*own, _digest(content), _digest(content.replace(b"\n", b"\r\n")))

    def _remove_all_but(self, names: set[str]) -> None:
        for name in sorted(self._digests.keys() - names):
            path = self.folder / name
            with suppress(OSError):
                if file_digest(path) in self._digests[name]:
                    path.unlink()
                elif path.exists():
                    notice(f"{name} is out of date. It is kept, since it is not as Mafsal wrote it.")
                del self._digests[name]

    def _read_ledger(self) -> dict[str, list[str]]:
        try:
            entries = json.loads(self._ledger.read_bytes())
            names = [name for name in entries if _NAME.fullmatch(name) and (self.folder / name).is_file()]
            if isinstance(entries, dict):
                return {name: list(entries[name]) for name in names}
            # The first release listed names alone, so only a file's date can tell that it was edited.
            written = self._ledger.stat().st_mtime + _SAME_TIME_S
            paths = {name: self.folder / name for name in names}
            return {
                name: [file_digest(path) or ""]
                for name, path in paths.items()
                if path.stat().st_mtime <= written
            }
        except (OSError, ValueError, TypeError):
            return {}

    def _write_ledger(self) -> None:
        if self._digests or self._ledger.exists():
            write_file(
                self._ledger, json.dumps(self._digests, sort_keys=True, separators=(",", ":")).encode()
            )


def file_digest(path: Path) -> str | None:
    """What tells whether a file has changed; None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:24]
    except OSError:
        return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
