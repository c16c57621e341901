"""The records of an ETABS text file, .e2k or .$et."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from mafsal.importing.records import Record

_TOKEN = re.compile(r'"((?:[^"]|"")*)"|([^\s"]+)')
_KEY = re.compile(r"[A-Za-z]")
NAMES = ""  # the key of what stands between a record's keyword and its first key


class EtabsText:
    """Each line is a keyword, names, and keys with their values."""

    def __init__(self, text: str) -> None:
        self._records: dict[str, list[Record]] = defaultdict(list)
        in_comments = False
        for number, line in enumerate(text.splitlines(), 1):
            keyword, _, rest = line.strip().replace("\t", " ").partition(" ")
            if keyword.upper() in ("STARTCOMMENTS", "ENDCOMMENTS"):
                in_comments = keyword.upper() == "STARTCOMMENTS"
            elif keyword and not (in_comments or keyword.startswith("$")):
                self._records[keyword.upper()].append(Record(number, _values(rest)))
        self.is_whole = re.search(r"^\s*(END|\$ END OF MODEL FILE)\s*$", text, re.MULTILINE) is not None

    def all(self, keyword: str) -> list[Record]:
        return self._records.get(keyword, [])

    def merged(self, keyword: str, names: int = 1) -> Iterator[tuple[list[str], Record]]:
        """A record goes on in any further line that repeats its keyword and its names."""
        found: dict[tuple[str, ...], Record] = {}
        for record in self.all(keyword):
            own = tuple(names_of(record, names)[:names])
            found.setdefault(own, Record(record.line)).values |= record.values
        return ((list(own), record) for own, record in found.items())


def names_of(record: Record, least: int = 1) -> list[str]:
    if len(names := record.values[NAMES]) < least:
        raise record.error("the line is cut short.")
    return names


def _values(text: str) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {NAMES: []}
    key = NAMES
    for quoted, bare in _TOKEN.findall(text):
        if _KEY.match(bare):
            values.setdefault(key := bare.upper(), [])
        else:
            values[key].append(bare or quoted.replace('""', '"'))
    return values
