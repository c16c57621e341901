"""The tables of a SAP2000 text file, .s2k or .$2k."""

from __future__ import annotations

import re

from mafsal.importing.records import Record

_PAIR = re.compile(r'([^\s=]+)=(?:"([^"]*)"|(\S*))')


class SapText:
    """Rows of Key=Value under the name of their table. A row that ends in " _" goes on in the next line."""

    def __init__(self, text: str) -> None:
        self.tables: dict[str, list[Record]] = {}
        self.is_whole, rows, goes_on = False, [], False
        for number, line in enumerate(text.splitlines(), 1):
            if heading := re.match(r'\s*TABLE:\s*"(.*)"', line, re.IGNORECASE):
                rows = self.tables.setdefault(heading[1].upper(), [])
            elif line.strip().upper() == "END TABLE DATA":
                self.is_whole = True
                break
            elif pairs := {
                key.upper(): [quoted or bare] for key, quoted, bare in _PAIR.findall(line) if quoted or bare
            }:
                if not goes_on:
                    rows.append(Record(number))
                rows[-1].values |= pairs
            goes_on = bool(rows) and line.rstrip().endswith(" _")
        self._read: set[str] = set()

    def rows(self, *names: str) -> list[Record]:
        """Those of the tables of these names."""
        self._read.update(names)
        return [row for name in names for row in self.tables.get(name, ())]

    def by(self, key: str, *names: str) -> dict[str, Record]:
        """The rows of several tables as one for each value of `key`."""
        found: dict[str, Record] = {}
        for row in self.rows(*names):
            own = found.setdefault(row.text(key, None), Record(row.line))
            own.values = row.values | own.values
        return found

    def unread(self) -> list[str]:
        return [name for name, rows in self.tables.items() if rows and name not in self._read]
