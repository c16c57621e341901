"""The one way in for users' text: bytes to text, names, numbers and paths."""

from __future__ import annotations

import codecs
import math
import os
import re
import unicodedata
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from mafsal.common.errors import InputError, suggest

MAX_FILE_BYTES = 200_000_000

Folders = str | PathLike[str] | Iterable[str | PathLike[str]]

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "\ufeff": "",
    "\u200b": "",
    "\u00a0": " ",
    "\u202f": " ",
    "\u2212": "-",
}
_TURKISH = "çğıöşüâîûÇĞİÖŞÜÂÎØø²³°\u00a0"
_TYPOGRAPHY = "“”‘’–—…§€™±×ƒ"
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return ("utf-16-le",)
    if head[0::2].count(0) > len(head) / 4:
        return ("utf-16-be",)
    return ("utf-8", _code_page(data))


def _code_page(data: bytes) -> str:
    """Windows-1254, unless only that of Turkish Excel's "CSV (MS-DOS)" or "CSV (Macintosh)" makes sense."""
    beyond_ascii = data.translate(None, bytes(range(128)))[:10_000]
    # The two share bytes, and only the Macintosh form ends its lines with a carriage return alone.
    other = "mac_turkish" if data.count(b"\r") > data.count(b"\n") else "cp857"
    for encoding, usual in (("cp1254", _TURKISH + _TYPOGRAPHY), (other, _TURKISH)):
        if set(beyond_ascii.decode(encoding, "replace")) <= set(usual):
            return encoding
    return "cp1254"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether reading it in a code page would garble more characters than it mends."""
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults >= faults


def decode(data: bytes, file: str | PathLike[str] | None) -> str:
    """Text from Unicode or a Turkish code page, with plain line ends, spaces and minus signs."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).rstrip("\x00\x1a")
        except UnicodeDecodeError as error:
            if encoding.startswith("utf-8") and _is_mostly_utf8(data):
                line = error.object.count(b"\n", 0, error.start) + 1
                raise InputError(
                    "the file is in UTF-8, but a character here is not.",
                    file,
                    f"line {line}",
                    "Type it again.",
                ) from None
            continue
        if "\x00" in text:
            break
        for fancy, plain in _PLAIN.items():
            text = text.replace(fancy, plain)
        return unicodedata.normalize("NFC", text)
    raise InputError(
        "this is not text in UTF-8, UTF-16 or Windows-1254.", file, cure="Save it as plain text in UTF-8."
    )


def read_bytes(path: str | PathLike[str], limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a user's file, or an error that says why it cannot be had."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError("this is a folder, and a file is needed.", path)
        if path.stat().st_size > limit_bytes:
            raise InputError(f"the file is larger than the limit of {limit_bytes / 1e6:g} MB.", path)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(
            "there is no such file.", path, cure=_nearest_entry(path.parent, path.name)
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"the file cannot be read ({cause}).", path, cure="Close it if another program holds it open."
        ) from None


def read_text(path: str | PathLike[str]) -> str:
    """The text of a user's file, however it was saved."""
    return decode(read_bytes(path), path)


def fold(text: str) -> str:
    """The key by which names are compared: trimmed, in any letter case, with İ, ı, I and i all equal."""
    lower = unicodedata.normalize("NFC", text).casefold().replace("ı", "i").replace("i\u0307", "i")
    return unicodedata.normalize("NFC", " ".join(lower.split()))


def parse_number(text: str) -> float:
    """A finite number written with a decimal point or a decimal comma, and no thousands separator."""
    plain = text.strip().replace("\u2212", "-")
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain.replace(",", "."))):
        return value
    if not plain:
        raise InputError("a number is needed, and there is none.")
    raise InputError(f'"{plain[:40]}" is not a number.', cure="Write it like 1234.5, with no unit.")


def _entries(folder: Path) -> list[str]:
    try:
        return sorted(entry.name for entry in folder.iterdir())
    except (OSError, ValueError):
        return []


def _nearest_entry(folder: Path, name: str) -> str:
    cure = suggest(name, _entries(folder))
    return cure if cure.startswith("Did") else "Check the name and the folder."


def as_paths(folders: Folders) -> list[Path]:
    """One folder or several, as a list."""
    return [Path(folders)] if isinstance(folders, str | PathLike) else [Path(folder) for folder in folders]


def locate(name: str, beside: Path) -> Path:
    """The file or folder `name`, typed in the file `beside` and relative to that file's folder.

    Backslashes are taken as separators, and another letter case is accepted where only one entry fits.
    """
    if not name.strip():
        raise InputError("the path is empty.", beside, cure="Give the name of a file.")
    if any(character < " " for character in name):
        raise InputError(
            f"the path {name!r} holds a backslash that was read as a control character.",
            beside,
            cure="Write paths with / or in single quotes.",
        )
    typed = Path(os.path.expanduser(name.strip().replace("\\", "/")))  # noqa: PTH111 (never raises)
    found = Path(typed.anchor) if typed.anchor else Path(beside).parent
    for part in typed.parts[1:] if typed.anchor else typed.parts:
        if not os.path.exists(found / part):  # noqa: PTH110 (never raises)
            matches = [entry for entry in _entries(found) if fold(entry) == fold(part)]
            if len(matches) > 1:
                raise InputError(
                    f'"{name}" could be {" or ".join(matches)}.', beside, cure="Write its exact letter case."
                )
            if not matches:
                raise InputError(
                    f'there is no "{part}" in the folder {found}.', beside, cure=_nearest_entry(found, part)
                )
            part = matches[0]
        found /= part
    return found
