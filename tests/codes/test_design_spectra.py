import numpy as np
import pytest

from mafsal.codes.dbybhy2007 import spectrum as dbybhy
from mafsal.codes.tbdy2018 import spectrum as tbdy
from mafsal.common.errors import InputError


@pytest.mark.parametrize(
    ("ss", "s1", "soil", "expected"),
    [
        (0.878, 0.2193, "ZC", (1.054, 0.329)),  # Kurt (2023)
        (0.875, 0.25, "zd", (0.875 * 1.15, 0.25 * 2.1)),
        (0.1, 0.05, "ZE", (0.1 * 2.4, 0.05 * 4.2)),
        (2.0, 0.9, "ZE", (2.0 * 0.8, 0.9 * 2.0)),
    ],
)
def test_site_factors_are_interpolated_and_held_at_the_ends(ss, s1, soil, expected):
    assert tbdy.design_coefficients(ss, s1, soil) == pytest.approx(expected, abs=5e-4)


def test_soil_zf_needs_a_site_study():
    with pytest.raises(InputError, match="site-specific"):
        tbdy.design_coefficients(1, 0.3, "ZF")


def test_tbdy_spectrum_on_each_branch():
    assert tbdy.corner_periods(1.2, 0.6) == pytest.approx((0.1, 0.5))
    spectrum = tbdy.elastic_acceleration_g(np.array([0, 0.05, 0.3, 2, 12]), 1.2, 0.6)
    assert spectrum == pytest.approx([0.48, 0.84, 1.2, 0.3, 0.025])
    assert tbdy.elastic_displacement_m(2.0, 1.2, 0.6) == pytest.approx(0.2981, abs=1e-4)


def test_dbybhy_spectrum_on_each_branch():
    a0 = dbybhy.ground_acceleration_coefficient(1)
    spectrum = dbybhy.elastic_acceleration_g([0, 0.075, 0.3, 0.8], a0, "Z2", importance=1.5)
    assert spectrum == pytest.approx([0.6, 1.05, 1.5, 0.8615], abs=1e-4)
    assert dbybhy.elastic_displacement_m(0.4, a0, "Z2") == pytest.approx(0.03974, abs=1e-5)


# Tables 2.1 and 2.2 of TBDY 2018.
FS_AND_F1 = {
    "ZA": ("0.8 0.8 0.8 0.8 0.8 0.8", "0.8 0.8 0.8 0.8 0.8 0.8"),
    "ZB": ("0.9 0.9 0.9 0.9 0.9 0.9", "0.8 0.8 0.8 0.8 0.8 0.8"),
    "ZC": ("1.3 1.3 1.2 1.2 1.2 1.2", "1.5 1.5 1.5 1.5 1.5 1.4"),
    "ZD": ("1.6 1.4 1.2 1.1 1.0 1.0", "2.4 2.2 2.0 1.9 1.8 1.7"),
    "ZE": ("2.4 1.7 1.3 1.1 0.9 0.8", "4.2 3.3 2.8 2.4 2.2 2.0"),
}


@pytest.mark.parametrize("soil", FS_AND_F1)
def test_every_site_factor_is_the_regulation_s(soil):
    columns = zip(*(row.split() for row in FS_AND_F1[soil]), strict=True)
    for number, (fs, f1) in enumerate(columns, 1):
        ss, s1 = 0.25 * number, 0.1 * number
        assert tbdy.design_coefficients(ss, s1, soil) == pytest.approx((ss * float(fs), s1 * float(f1)))
