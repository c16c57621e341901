"""The text of a TOML file: its syntax, its limits, and the decimal commas that TOML takes for lists."""

from __future__ import annotations

import re
import tomllib
from os import PathLike
from typing import Any

from mafsal.common.errors import InputError
from mafsal.common.notices import notice, sentence
from mafsal.common.text import decode, read_bytes

MAX_DOCUMENT_BYTES = 10_000_000
MAX_DEPTH = 50

_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|'{3}.*?(?:'{3,5}|\Z)|"(?:\\[^\n]|[^"\\\n])*"?|'[^'\n]*'|#[^\n]*''',
    re.DOTALL,
)
_WHOLE_NUMBERS_AND_COMMA = re.compile(r"(?<![\d.])\d+,\d+(?![\d.])")


def _syntax_cure(line: str) -> str | None:
    """The likely cure for a line that TOML refuses."""
    code = re.sub(r"""("[^"]*"|'[^']*')|#.*""", lambda found: '""' if found[1] else "", line)
    if re.search("[“”‘’„]", code):
        return 'Use straight quotes (") in place of curly ones.'
    if re.search(r'"[^"]*\\', line):
        return "Write paths with / or in single quotes: in double quotes a backslash is special."
    if re.search(r"=\s*[+-]?\d+,\d", code):
        return "Write numbers with a decimal point, not a comma."
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", code):
        return "Write true or false in lower case."
    if not code.partition("=")[0].isascii():
        return "Put quotes round a key that holds letters outside A to Z."
    if re.search(r"=\s*(?!true|false)[\w.+/-]*[^\W\d_]", code):
        return "Put text in quotes, and write numbers without a unit."
    if re.search(r"(?<!\d)\.\d|\d\.(?!\d)", code.partition("=")[2]):
        return "Write a digit on both sides of the decimal point, as in 0.5."
    return None


def load_toml(path: str | PathLike[str]) -> dict[str, Any]:
    """The tables of a TOML file, however it was saved."""
    text = decode(read_bytes(path, MAX_DOCUMENT_BYTES), path)
    code = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    _refuse_long_keys(code, path)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = str(error).partition(" (at ")[0]
        found = re.search(r"\(at line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        twice = cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate"))
        cure = "Give each key and table once." if twice else _syntax_cure(lines[number - 1][:500])
        raise InputError(
            f"`{lines[number - 1].strip()[:60]}` is not valid TOML ({cause[:1].lower()}{cause[1:]}).",
            path,
            f"line {number}",
            cure,
        ) from None
    _refuse_deep_tables(data, path)
    _check_decimal_commas(code, path)
    return data


def _refuse_long_keys(code: str, path: str | PathLike[str]) -> None:
    """The time and memory that TOML's parser needs grow with the square of a dotted key's length."""
    for number, line in enumerate(code.split("\n"), start=1):
        if any(key.count(".") >= MAX_DEPTH for key in re.split("[=,]", line)):
            cure = "Write a key such as materials.concrete."
            raise InputError(f"a key has more than {MAX_DEPTH} parts.", path, f"line {number}", cure)


def _refuse_deep_tables(data: dict[str, Any], path: str | PathLike[str]) -> None:
    values: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        holders = [value for value in values if isinstance(value, dict | list)]
        values = [
            item for holder in holders for item in (holder.values() if isinstance(holder, dict) else holder)
        ]
    if values:
        cause = f"its tables and lists lie more than {MAX_DEPTH} deep."
        raise InputError(cause, path, cure="Is it the right file?")


def _check_decimal_commas(code: str, path: str | PathLike[str]) -> None:
    """`[3,5, 3,2]` is valid TOML for four whole numbers, and surely means two. `[3,5]` may be right."""
    cure = "Write decimals with a point, and put a space after every comma of a list."
    for found in re.finditer(r"=\s*(\[[\d\s,.+-]*\])", code):
        typed = found[1]
        if not _WHOLE_NUMBERS_AND_COMMA.search(typed):
            continue
        shown, place = " ".join(typed.split())[:60], f"line {code.count(chr(10), 0, found.start()) + 1}"
        has_spaces = re.search(r"\d,\s+[+-]?\d", typed)
        if has_spaces and "." not in typed:
            raise InputError(f"`{shown}` seems to hold decimal commas.", path, place, cure)
        numbers = re.findall(r"[\d.]+", typed)
        key = code[max(found.start() - 40, 0) : found.start()].strip().lower()
        # Heights such as [4,3,3] are ordinary as they stand, and cannot be paired off into decimals.
        is_ordinary = len(numbers) % 2 == 1 and set(numbers) <= {"3", "4"}
        if has_spaces or (key.endswith("heights_m") and not is_ordinary):
            cause = f"`{shown}` is read as {len(numbers)} numbers, and may hold decimal commas."
            notice(sentence(cause, path, place, cure))
