import numpy as np
import pytest

from mafsal.codes.tbdy2018 import limits, materials, stiffness
from mafsal.models.materials import make_steel
from mafsal.models.schema import MaterialsFile


def test_beam_rotation_limits_match_kurt_2023():
    found = limits.plastic_rotation_limits(0.126, 0.01195, limits.hinge_length_m(0.32), 2.5, 0.014)
    assert [round(value, 4) for value in found] == [0, 0.0128, 0.0171]


def test_wall_strain_limits_match_kurt_2023():
    effectiveness = materials.confinement_effectiveness(203_700, 580, 230, 70)
    assert round(effectiveness, 4) == 0.5939
    confinement = limits.mechanical_confinement(effectiveness, 0.0025, 420, 30)
    assert round(confinement, 4) == 0.0208
    concrete = limits.concrete_strain_limits(confinement)
    assert (concrete.sh, round(concrete.go, 4)) == (0.0025, 0.0093)
    # The thesis takes 0.75 of the rounded 0.0093; of the unrounded value it is 0.00695.
    assert concrete.kh == pytest.approx(0.0070, abs=5.1e-5)
    assert limits.steel_strain_limits(0.08) == pytest.approx((0.0075, 0.024, 0.032))


def test_concrete_strain_limit_runs_from_0_0035_to_its_cap():
    assert limits.concrete_strain_limits(0).go == 0.0035
    assert limits.concrete_strain_limits(0.5) == pytest.approx((0.0025, 0.0135, 0.018))


def test_a_shear_span_below_the_hinge_length_counts_as_the_hinge_length():
    found = limits.plastic_rotation_limits(0.1, 0.01, 0.3, 0.1, 0.02)
    assert found.go == pytest.approx(2 / 3 * (0.09 * 0.3 * 0.5 + 4.5 * 0.1 * 0.02))


def test_hoops_further_apart_than_twice_the_core_confine_nothing():
    assert materials.confinement_effectiveness(0.0, 0.1, 0.1, 0.25) == 0


@pytest.mark.parametrize(("ratio", "factor"), [(0.0, 1.0), (0.1, 1.565), (0.3, 2.291)])
def test_confined_strength_by_hand(ratio, factor):
    assert materials.confined_strength_factor(30 * ratio, 30) == pytest.approx(factor, abs=1e-3)


def test_manders_curve_starts_at_its_modulus_and_peaks_at_its_strength():
    strain = np.linspace(-0.001, 0.02, 2101)
    stress = materials.confined_stress_mpa(strain, 25, 1.4)
    assert (stress.max(), strain[stress.argmax()]) == pytest.approx((35, 0.006))
    assert materials.confined_stress_mpa(np.array(1e-9), 25, 1.4) / 1e-9 == pytest.approx(25_000, rel=1e-3)
    assert not stress[strain <= 0].any()


def test_cover_spalls_between_0_0035_and_0_005():
    # With fc = 25 MPa the exponent r is 2, so the curve is 2 fc x / (1 + x²).
    spalling = 50 * 1.75 / (1 + 1.75**2)
    stress = materials.unconfined_stress_mpa(np.array([0.001, 0.002, 0.0035, 0.00425, 0.005, 0.02]), 25)
    assert stress == pytest.approx([20, 25, spalling, spalling / 2, 0, 0])


def test_steel_has_three_branches_in_both_senses():
    strain = np.array([0.001, 0.0021, 0.008, 0.044, 0.08])
    expected = np.array([200, 420, 420, 550 - 130 / 4, 550])
    for sign in (1, -1):
        assert materials.steel_stress_mpa(sign * strain, 420, 550, 0.008, 0.08) == pytest.approx(
            sign * expected
        )


def test_yield_rotation_and_effective_rigidity_by_hand():
    rotation = stiffness.yield_rotation(0.009, 2.0, 0.4, 0.016, 500, 25)
    assert rotation == pytest.approx(0.006 + 0.00195 + 0.0018)
    assert stiffness.effective_rigidity(195, rotation, 2.0) == pytest.approx(40_000 / 3)


@pytest.mark.parametrize(
    ("grade", "yield_mpa", "plateau_ends", "ruptures", "ultimate_mpa", "collapse_limit"),
    [
        ("S220", 220, 0.011, 0.12, 264, 0.048),
        ("S420", 420, 0.008, 0.08, 525, 0.032),
        ("B420C", 420, 0.008, 0.08, 525, 0.032),
        ("B500C", 500, 0.008, 0.08, 625, 0.032),
    ],
)
def test_each_steel_follows_table_5a_1(
    grade, yield_mpa, plateau_ends, ruptures, ultimate_mpa, collapse_limit
):
    """Where the table gives fsu / fsy as 1.15 to 1.35, the middle is taken."""
    steel = make_steel(MaterialsFile(concrete=25, steel=grade), "existing")
    strains = np.array([plateau_ends, (plateau_ends + ruptures) / 2, ruptures])
    assert steel.stress_mpa(strains) == pytest.approx(
        [yield_mpa, (yield_mpa + 3 * ultimate_mpa) / 4, ultimate_mpa]
    )
    assert limits.steel_strain_limits(steel.ultimate_strain).go == pytest.approx(collapse_limit)
