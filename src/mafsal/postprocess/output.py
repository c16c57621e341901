"""The files of a report. Writing again replaces or removes those that it wrote, and no others."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path

from mafsal.common.errors import InputError
from mafsal.store.atomic import HeldError
from mafsal.store.owned import OwnedFiles

MANIFEST = ".report-files.json"
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


class Output:
    """Gathers the files in memory, so that a fault in a report file leaves the last report whole."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, bytes] = {}
        self._stems: set[str] = set()
        self._owned = OwnedFiles(folder, MANIFEST)

    def stem(self, folder: str, wish: str) -> str:
        """A new path without its suffix, as near to `wish` as every file system allows."""
        letters = unicodedata.normalize("NFKD", wish.replace("ı", "i")).encode("ascii", "ignore").decode()
        name = re.sub(r"[^\w.+-]+", "_", letters)[:80].strip("._-") or "unnamed"
        stem = base = f"{folder}/{'_' if _RESERVED.fullmatch(name) else ''}{name}"
        count = 1
        while stem.lower() in self._stems:
            count += 1
            stem = f"{base}-{count}"
        self._stems.add(stem.lower())
        return stem

    def place(self, name: str) -> str:
        """Where one of `files` will be: under its name, unless a user's file has that."""
        return self._owned.place(name, self.files[name])

    def write(self) -> dict[str, Path]:
        """Write every file that can be written; then refuse if another program holds one."""
        try:
            return self._owned.write(self.files)
        except HeldError as error:
            raise InputError(
                "cannot be written: it is open in another program, such as Excel, or read-only.",
                error.file,
                cure="Close it and run `mafsal report` on this folder; no analysis is lost.",
            ) from None
