import numpy as np
import pandas as pd
import pytest
from frame_samples import RIGID, portal, variant

from mafsal.checks.basement import BasementSettings, basement_forces
from mafsal.common.documents import load_toml, validate
from mafsal.common.errors import InputError
from mafsal.postprocess.report import load_tables
from mafsal.workflow import run_study

ZONE_1 = {"zone": 1, "soil": "Z2", "importance": 1.0}
TWO_STOREYS = {"storey_heights_m": [3.0, 3.0], "basement_storeys": 1, "masses": [{"mass_t": 100}]}


def forces(building, **settings):
    return basement_forces(building, validate(settings, BasementSettings, None))


def test_both_rules_on_a_shear_frame_match_a_hand_calculation():
    building = portal(column={"area_m2": 1e3}, beam=RIGID, **TWO_STOREYS)
    result = forces(building, abyyhy_1998=ZONE_1, contraflexure=0.5)
    weight, rows = 980.665, result.members.query("name == 'A1'").set_index(["rule", "method"])
    old = np.hypot(weight * 0.4 * 2.5 / 8, weight * 0.4 / 1.5)
    period = result.loads.set_index("rule").loc["TBDY 2018", "period_s"]
    new = weight / (3 + 5 * period / 0.5) + weight * 0.4 / 1.5
    for rule, shear in (("ABYYHY 1998", old), ("TBDY 2018", new)):
        for method in ("frame", "hand"):
            found = rows.loc[(rule, method), ["shear_kN", "top_kNm", "bottom_kNm"]].tolist()
            assert found == pytest.approx([shear / 2, 0.75 * shear, 0.75 * shear], rel=1e-3)
    assert not result.rigid


@pytest.fixture(scope="module")
def paper(workspace, tmp_path_factory):
    folder = tmp_path_factory.mktemp("basement")
    run_study(workspace / "analyses/altindal-tanriverdi.toml", folder, jobs=1, report=False)
    return load_tables(folder)


def test_all_15_cases_of_altindal_and_tanriverdi_are_within_1_percent(paper):
    judged = paper["comparison"].dropna(subset="within")
    assert (judged["case"].nunique(), len(judged)) == (15, 238)
    assert judged["ratio"].between(0.99, 1.01).all()


@pytest.mark.parametrize(("quantity", "least", "most"), [("Ma top", 0.96, 1.04), ("Mb top", 1.09, 1.28)])
def test_the_frame_departs_from_the_hand_method_as_an_independent_frame_does(paper, quantity, least, most):
    ratios = paper["comparison"].set_index("quantity").loc[f"{quantity}, frame model", "ratio"]
    assert (ratios.min(), ratios.max()) == pytest.approx((least, most), abs=0.006)


def test_a_basement_under_kurts_frame_is_rigid_and_its_walls_take_the_shear(workspace):
    data = load_toml(workspace / "models/5KC.toml")
    building = variant(
        "models/5KC.toml",
        basement_storeys=1,
        basement_walls=[{"thickness_cm": 30}],
        beams=[{k: v for k, v in entry.items() if k != "schedule"} for entry in data["beams"]],
    )
    result = forces(building, abyyhy_1998=ZONE_1, eccentricity=0, contraflexure=0.5)
    assert (result.rigid, result.enclosed_sides) == (True, 4)
    assert set(result.members["method"]) == {"frame"}
    loads = result.loads.set_index(["rule", "direction"])["basement_shear_kN"]
    assert loads["TBDY 2018", "X"] == pytest.approx(
        building.floors[0].weight_kN * 0.4 * building.site.sds / 1.5
    )
    carried = result.members.groupby(["rule", "direction", "kind"])["basement_shear_kN"].sum().unstack()
    # The two cross walls, which are not listed, take the rest by bending out of their plane.
    assert (carried.sum(axis=1) / loads).between(0.9, 1).all()
    assert (carried["column"] < 0.03 * carried["basement_wall"]).all()


def test_eccentricity_adds_to_the_walls_shear_by_statics():
    building = variant("models/altindal-tanriverdi-walled.toml", storey_heights_m=[2.88, 2.88])
    centred, moved = (
        forces(building, abyyhy_1998=ZONE_1, eccentricity=share).members.query("kind == 'basement_wall'")
        for share in (0, 0.05)
    )
    # Four like walls share the twist 0.05 V b, each at b / 2, and two share V.
    ratios = pd.Series(moved["basement_shear_kN"] / centred["basement_shear_kN"])
    assert ratios.tolist() == pytest.approx([1.05] * 8, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({"basement_storeys": 0}, {}, "needs a basement"),
        ({"site": None}, {}, "needs the site's spectrum"),
        ({}, {"tbdy_2018": False}, "no rule is left"),
        ({}, {"contraflexure": {"C50": 0.6}}, "no value for section C"),
    ],
)
def test_bad_input_is_refused(changes, settings, message):
    with pytest.raises(InputError, match=message):
        forces(portal(**TWO_STOREYS | changes), **settings)
