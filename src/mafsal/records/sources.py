"""Finding the files in folders and archives, and in the archives inside those."""

from __future__ import annotations

import gzip
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from mafsal.common.errors import InputError
from mafsal.common.text import MAX_FILE_BYTES, decode, read_bytes

MAX_FILES = 100_000
MAX_ARCHIVE_BYTES = 4_000_000_000
MAX_ARCHIVE_DEPTH = 4

_ARCHIVE_ENDINGS = (".zip", ".tar", ".gz", ".tgz")
_ARCHIVE_FAULTS = (
    OSError,
    ValueError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
)


@dataclass(frozen=True)
class Source:
    """A file on disk or in an archive. An archive that cannot be opened is a source with a `fault`."""

    name: str
    read: Callable[[], bytes] = bytes
    fault: InputError | None = None

    def __str__(self) -> str:
        return self.name

    def content(self) -> bytes:
        if self.fault:
            raise self.fault
        return self.read()

    def text(self) -> str:
        return decode(self.content(), self.name)


@dataclass
class _Allowance:
    """What one archive, with all those inside it, has unpacked to so far."""

    files: int = 0
    size_bytes: int = 0

    def spend(self, archive: str, files: int, size_bytes: int) -> None:
        self.files += files
        self.size_bytes += size_bytes
        if self.files > MAX_FILES or self.size_bytes > MAX_ARCHIVE_BYTES:
            limit = f"{MAX_FILES} files or {MAX_ARCHIVE_BYTES / 1e9:g} GB"
            raise InputError(f"the archive holds more than the limit of {limit}.", archive)


def list_sources(path: Path) -> list[Source]:
    """The files under a folder or in an archive, in order of name; or the one file itself."""
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return _file_or_members(path)
    sources: list[Source] = []
    for folder, folders, names in os.walk(path):
        folders[:] = sorted(name for name in folders if not _is_clutter(name))
        for file in (Path(folder, name) for name in sorted(names) if not _is_clutter(name)):
            if not file.is_file():
                continue
            try:
                is_archive = file.name.lower().endswith(_ARCHIVE_ENDINGS)
                sources += _file_or_members(file) if is_archive else [_on_disk(file)]
            except InputError as error:
                sources.append(Source(str(file), fault=error))
        if len(sources) > MAX_FILES:
            raise InputError(f"the folder holds more files than the limit of {MAX_FILES}.", path)
    return sources


def _on_disk(path: Path) -> Source:
    return Source(str(path), partial(read_bytes, path))


def _file_or_members(path: Path) -> list[Source]:
    try:
        with path.open("rb") as file:
            start = file.read(512)
    except (OSError, ValueError):
        start = b""  # reading the source will say why
    return _unpack(_on_disk(path), path, start, _Allowance(), depth=1)


def _is_clutter(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX", "~$")) and part != "." for part in name.split("/"))


def _is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _damaged(name: str, error: Exception) -> InputError:
    return InputError(f"the archive is damaged or locked ({error}).", name, cure="Download it again.")


def _within_limit(data: bytes, name: str) -> bytes:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB.", name)
    return data


def _unpack(
    source: Source, held: Path | bytes, start: bytes, allowance: _Allowance, depth: int
) -> list[Source]:
    """The files in an archive, which is `held` on disk or in memory; or the source, if it is no archive."""
    try:
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            members = _zip_members(source.name, held, allowance)
        elif start.startswith(b"\x1f\x8b") or _is_tar(start):
            members = list(_tar_members(source, allowance))
        else:
            members = None
    except _ARCHIVE_FAULTS as error:
        raise _damaged(source.name, error) from None
    if members is None:
        return [source]
    sources = []
    for member in members:
        if not member.name.lower().endswith(_ARCHIVE_ENDINGS):
            sources.append(member)
            continue
        try:
            if depth == MAX_ARCHIVE_DEPTH:
                raise InputError("this archive lies too deep in others.", member.name, cure="Unpack them.")
            data = member.content()
            sources += _unpack(member, data, data[:512], allowance, depth + 1)
        except InputError as error:
            sources.append(Source(member.name, fault=error))
    return sources


def _open_zip(held: Path | bytes) -> zipfile.ZipFile:
    return zipfile.ZipFile(held if isinstance(held, Path) else io.BytesIO(held))


def _zip_members(name: str, held: Path | bytes, allowance: _Allowance) -> list[Source] | None:
    """The members, each unpacked only when it is read. An Office document is a zip file, and no archive."""
    with _open_zip(held) as archive:
        members = archive.infolist()
    allowance.spend(name, len(members), sum(member.file_size for member in members))
    paths = sorted({member.filename for member in members if not member.filename.endswith("/")})
    if "[Content_Types].xml" in paths or "META-INF/manifest.xml" in paths:
        return None

    def read(path: str) -> bytes:
        try:
            with _open_zip(held) as archive, archive.open(path) as member:
                return _within_limit(member.read(MAX_FILE_BYTES + 1), f"{name}/{path}")
        except _ARCHIVE_FAULTS as error:
            raise _damaged(f"{name}/{path}", error) from None

    return [Source(f"{name}/{path}", partial(read, path)) for path in paths if not _is_clutter(path)]


def _tar_members(source: Source, allowance: _Allowance) -> Iterator[Source]:
    """The members of a tar archive, or the one file that gzip has packed."""
    data = source.content()
    if not _is_tar(data):
        with gzip.open(io.BytesIO(data)) as packed:
            data = _within_limit(packed.read(MAX_FILE_BYTES + 1), source.name)
    if not _is_tar(data):
        allowance.spend(source.name, 1, len(data))
        yield Source(f"{source.name}/{Path(source.name).stem}", partial(bytes, data))
        return
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        for member in sorted(archive.getmembers(), key=lambda member: member.name):
            allowance.spend(source.name, 1, member.size)
            if member.isfile() and not _is_clutter(member.name) and (file := archive.extractfile(member)):
                name = f"{source.name}/{member.name}"
                yield Source(name, partial(bytes, _within_limit(file.read(MAX_FILE_BYTES + 1), name)))
