"""How a table of the report is fitted to A4 paper without breaking any word."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

# The page's width inside the margins that report.html.jinja sets, and the padding of a cell.
PORTRAIT_PT, LANDSCAPE_PT, PADDING_PT = 515.0, 762.0, 4.0
USUAL_FONT_PT, SMALLEST_PORTRAIT_FONT_PT = 7.5, 6.0
# The mean width of a letter over the font's size, in the widest of the page's fonts: DejaVu Sans, bold.
LETTER_WIDTH = 0.66


class PaperFit(NamedTuple):
    font_pt: float
    landscape: bool


def fit_to_paper(
    headings: Sequence[str], columns: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> PaperFit:
    """The font at which each column holds its longest word. A table that would be too small is turned."""
    letters = 0
    for heading, cells, is_number in zip(headings, columns, numeric, strict=True):
        unbroken = cells if is_number else " ".join(cells).split()  # a number's cell is never wrapped
        letters += max(map(len, [*heading.split(), *unbroken, " "]))

    def font_pt(page_pt: float) -> float:
        room_pt = page_pt - PADDING_PT * len(headings)
        return min(USUAL_FONT_PT, room_pt / (LETTER_WIDTH * letters))

    landscape = font_pt(PORTRAIT_PT) < SMALLEST_PORTRAIT_FONT_PT
    return PaperFit(font_pt(LANDSCAPE_PT if landscape else PORTRAIT_PT), landscape)
