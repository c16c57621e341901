"""Which column a table's heading names, as people write headings in English and in Turkish."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from mafsal.common.text import fold

# ý, ð and þ are what a Western code page makes of ı, ğ and ş.
_PLAIN_LETTERS = str.maketrans("çğöşüâîûýðþ²", "cgosuaiuigs2")
_PLURAL = re.compile(r"(?<=\w\w)(leri|lari|ler|lar|s)$")
_NAMES_ITS_UNIT = re.compile(r"_(mm|cm|m|cm2|s|g|kN|kNm|MPa)$")
# Words that add nothing to the heading of a column that has no unit: "Kat no", "Etriye (Φ mm/cm)".
_LABEL_WORDS = {"no", "nr", "number", "numara", "numarasi", "name", "adi", "ismi", "id"}
_NOTATION_WORDS = {"mm", "cm", "φ", "ø", "adet", "cap", "capi", "aralik", "araligi", "diameter", "spacing"}


def heading_key(heading: object) -> str:
    """`Period (s)`, `period s` and `period_s` are one heading."""
    return re.sub(r"[\W_]+", "", fold(heading)) if isinstance(heading, str) else ""


def plain_words(heading: str) -> list[str]:
    """The words of a heading or a name, in lower case and without Turkish letters."""
    return re.findall(r"[^\W_]+", fold(heading).translate(_PLAIN_LETTERS))


def _loose_key(words: Iterable[str]) -> str:
    return "".join(_PLURAL.sub("", word) for word in words)


class Headings:
    """The headings of one kind of table.

    A heading is `exact` if it is a column's name or one of its `aliases`. It is `loose` if it is one of those
    or of the `synonyms`, but for a plural, missing Turkish letters, or words such as "no" and "(mm/cm)". The
    unit in a column's name is never passed over, so "Height (cm)" is not `height_m`.
    """

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str], synonyms: Mapping[str, str]) -> None:
        spellings = {name: name for name in names} | dict(aliases)
        self._exact = {heading_key(spelling): name for spelling, name in spellings.items()}
        known = {text: name for text, name in synonyms.items() if name in spellings} | spellings
        self._loose = {_loose_key(plain_words(text)): name for text, name in known.items()}

    def exact(self, heading: object) -> str | None:
        return self._exact.get(heading_key(heading))

    def loose(self, heading: object) -> str | None:
        if not isinstance(heading, str) or is_remark(heading):
            return None
        words = plain_words(heading)
        if name := self._loose.get(_loose_key(words)):
            return name
        bare = [word for word in words if word not in _LABEL_WORDS and word not in _NOTATION_WORDS]
        name = self._loose.get(_loose_key(bare))
        return None if name is None or _NAMES_ITS_UNIT.search(name) else name


def is_remark(cell: object) -> bool:
    """A row or a column that starts with # is the user's own remark."""
    return isinstance(cell, str) and cell.startswith("#")
