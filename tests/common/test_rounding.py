from types import SimpleNamespace

import numpy as np
import pytest

from mafsal.assessment.findings import Finding
from mafsal.assessment.tbdy2018.pushover import Check
from mafsal.cli.printing import overturning_text
from mafsal.common.rounding import apart, beside
from mafsal.postprocess.verdicts.findings import in_words


@pytest.mark.parametrize(
    ("value", "bound", "form", "shown"),
    [
        (0.693, 0.7, ".3g", "0.693"),
        (0.6996, 0.7, ".3g", "0.6996"),
        (35.4, 35, ".0f", "35.4"),
        (50, 35, ".0f", "50"),
        (20 + 1e-13, 20, ".0f", "20"),
    ],
)
def test_a_value_gets_more_digits_only_where_it_would_look_like_its_bound(value, bound, form, shown):
    assert beside(value, bound, form=form) == shown


def test_printed_numbers_keep_their_order():
    rng = np.random.default_rng(5)
    for bound in rng.uniform(0.01, 500, 300):
        value = bound * (1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-5, 0))
        for form in (".3g", ".0f"):
            first, second = map(float, apart(value, bound, form))
            assert np.sign(first - second) == np.sign(value - bound)


def test_ratios_just_short_of_the_code_s_bounds_do_not_read_as_meeting_them():
    english = SimpleNamespace(say=lambda english, turkish: english)
    missed = Check("5.6.2.2", "modal_mass_ratio", value=0.6996, bound=0.7, met=False)
    finding = Finding("single_mode_not_applicable", values={"direction": "X", "missed": [missed]})
    assert in_words(english, finding).endswith("needs modal mass ratio ≥ 0.70 (here 0.6996)")
    assert "falls to 0.99 of" in in_words(english, Finding("weak_spectrum", "2.5.2.1", {"ratio": 0.998}))
    assert [overturning_text(ratio) for ratio in (0.748, 0.77, 0.4003)] == ["0.748", "0.77", "0.4003"]
