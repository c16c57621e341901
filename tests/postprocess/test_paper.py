"""Tables are fitted to A4 by the widths of their words in a real font."""

import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from mafsal.postprocess.paper import fit_to_paper

HEADINGS = ["Building", "Strengths", "Stiffness", "Damping: long period (s)", "Yerdeğiştirme", "Algorithm"]
POINTS_A_MM = 72 / 25.4


def width_pt(word, font_pt):
    font = FontProperties(family="DejaVu Sans", weight="bold", size=font_pt)
    return TextToPath().get_text_width_height_descent(word, font, ismath=False)[0]


@pytest.mark.parametrize(("repeats", "landscape"), [(1, False), (2, False), (3, True), (4, True)])
def test_no_heading_has_to_break_inside_a_word(repeats, landscape):
    headings = HEADINGS * repeats
    fit = fit_to_paper(headings, [["0.05"]] * len(headings), [True] * len(headings))
    needed_pt = sum(max(width_pt(word, fit.font_pt) for word in text.split()) + 4 for text in headings)
    assert fit.landscape == landscape
    assert needed_pt <= ((297 if landscape else 210) - 2 * 14) * POINTS_A_MM


def test_a_sentence_wraps_but_a_number_with_its_interval_does_not():
    cells = [["0.63 (0.56 to 0.66)"]] * 12
    assert not fit_to_paper(["Ratio"] * 12, cells, [False] * 12).landscape
    assert fit_to_paper(["Ratio"] * 12, cells, [True] * 12).landscape
