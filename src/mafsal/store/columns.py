"""Every table that a study stores, with its columns. Users' scripts read these names, so none may be lost."""

from __future__ import annotations

from typing import NamedTuple

from mafsal.store.entry import Entry


class Columns(NamedTuple):
    """The names that a table `always` has, and those that it has `sometimes`, with spaces between them."""

    always: str
    sometimes: str = ""


_MODES = Columns("mode period_s mass_ratio_X mass_ratio_Y mass_ratio_RZ")

_BUILDING = {
    "members": Columns(
        "member name kind storey direction section x_i_m y_i_m z_i_m x_j_m y_j_m z_j_m gauge_length_m"
    ),
    "storeys": Columns(
        "storey height_m elevation_m mass_t inertia_tm2 area_m2 weight_kN centre_x_m centre_y_m "
        "torsion_factor_X",
        sometimes="torsion_factor_Y",  # not in a plane frame
    ),
    "modes": _MODES,
    "walls": Columns("wall direction x_m y_m overturning_ratio shear_ratio degree_of_coupling coupled_wall"),
    "diaphragms": Columns("storey mass_t inertia_tm2 centre_x_m centre_y_m"),
    "sweep": Columns("family held searched_level"),
    "design_basis": Columns("direction system system_overturning_ratio r d r_from base_shear_kN"),
    "design_steel": Columns("storey beam_top_mm2 beam_bottom_mm2 column_mm2 wall_mm2"),
    "design_checks": Columns("name kind storey section check clause demand capacity ratio not_met"),
    "design_notes": Columns("note shortfall"),
}

_SUITE = {
    "records": Columns(
        "record event station rsn magnitude distance_km vs30_m_s component_1 component_2 dt_s npts "
        "pga_1_g pga_2_g scale"
    ),
    "spectra": Columns("period_s target_g required_g mean_srss_g in_range mean_g"),
    "matching": Columns(
        "record component seed_pga_g pga_g seed_pgv_m_s pgv_m_s seed_pgd_m pgd_m seed_arias_m_s arias_m_s "
        "seed_significant_duration_s significant_duration_s velocity_correlation end_share"
    ),
    "checks": Columns("clause condition met detail"),
    "warnings": Columns("warning"),
}

_MEMBER_PEAKS = {
    "hinges": Columns(
        "member end direction sign plastic_rotation_rad moment_kNm shear_kN axial_kN gravity_rotation_rad"
    ),
    "wall_strains": Columns(
        "member end material strain axial_kN moment_X_kNm moment_Y_kNm shear_X_kN shear_Y_kN"
    ),
    "member_forces": Columns(
        "member direction shear_kN axial_kN axial_min_kN axial_max_kN moment_i_kNm moment_j_kNm "
        "gravity_shear_kN span_sagging_kNm span_hogging_kNm joint_shear_kN gravity_axial_kN"
    ),
    "column_shears": Columns("member direction shear_kN axial_kN"),
    "infills": Columns("infill drift_ratio shear_kN"),
}
_STOREY_PEAKS = (
    "direction storey displacement_m displacement_max_m displacement_min_m drift_ratio drift_ratio_max "
    "drift_ratio_min shear_kN shear_max_kN shear_min_kN edge_drift_ratio wall_shear_kN"
)
_PUSHOVER = _MEMBER_PEAKS | {
    "storeys": Columns(_STOREY_PEAKS),
    "capacity_curve": Columns("roof_displacement_m base_shear_kN"),
}
_TIME_HISTORY = _MEMBER_PEAKS | {
    "storeys": Columns(f"{_STOREY_PEAKS} acceleration_m_s2 residual_drift_ratio")
}

_LINEAR = {
    "linear_directions": Columns(
        "direction system r d importance r_from system_overturning_ratio design_class height_class "
        "base_storey rayleigh_period_s lateral_force_period_s weight_kN lateral_force_shear_kN modal_scale "
        "base_shear_kN overturning_ratio wall_shear_ratio effective_drift_ratio torsion_factor "
        "soft_storey_factor stability_index second_order_factor"
    ),
    "linear_storeys": Columns(
        "direction storey shear_kN wall_shear_ratio reduced_displacement_m reduced_drift_ratio "
        "effective_drift_ratio stability_index torsion_factor soft_storey_factor"
    ),
    "linear_walls": Columns("direction wall overturning_ratio shear_ratio"),
    "linear_checks": Columns("direction check clause value limit result"),
    "linear_member_forces": Columns(
        "member name kind storey direction end axial_min_kN axial_max_kN moment_min_kNm moment_max_kNm "
        "span_moment_kNm shear_kN"
    ),
}

_CAPACITY_RATIOS = (
    "variant storey kind name axial_kN moment_kNm moment_strength_kNm shear_kN axial_capacity_ratio "
    "moment_capacity_ratio shear_capacity_ratio capacity_ratio"
)
_SETTLEMENT_CASE = "settlement tunnel_depth_m tunnel_position_m"
_SETTLEMENT = {
    "supports": Columns(f"{_SETTLEMENT_CASE} support x_m y_m settlement_m"),
    "capacity_ratios": Columns(f"{_SETTLEMENT_CASE} settlement_moment_kNm {_CAPACITY_RATIOS}"),
}
_LINEAR_TIME_HISTORY = {
    "storeys": Columns("direction storey displacement_m drift_ratio shear_kN"),
    "capacity_ratios": Columns(_CAPACITY_RATIOS),
}

_AXIAL_RATIOS = {
    "base_shears": Columns(
        "variant direction sds sd1 ta_s tb_s rayleigh_period_s empirical_period_s period_s minimum_shear_kN "
        "base_shear_kN empirical_shear_kN"
    ),
    "axial_ratios": Columns(
        "variant storey name tributary_dead_kN tributary_live_kN beta gamma dead_kN live_kN earthquake_X_kN "
        "earthquake_Y_kN earthquake_kN kP1 kP2 kP3 kE1 kE2 kE3 design_axial_kN needed_area_m2 area_m2 "
        "adequate"
    ),
}

_BASEMENT = {
    "loads": Columns(
        "rule variant direction period_s r upper_weight_kN upper_shear_kN basement_shear_kN",
        sometimes="spectrum_coefficient",  # by the code of 1998
    ),
    "forces": Columns(
        "rule variant direction method storey kind name upper_shear_kN upper_top_kNm upper_bottom_kNm "
        "basement_shear_kN basement_top_kNm basement_bottom_kNm shear_kN top_kNm bottom_kNm",
        sometimes="muto_d_m3",  # by the hand method
    ),
}

_DBYBHY_2007 = {
    "loads_2007": Columns(
        "direction storey period_s spectrum_coefficient acceleration_g",
        # The first four are of equivalent lateral forces, and the rest of a building that Mafsal analysed.
        sometimes="base_shear_kN top_force_kN force_kN applied_force_kN "
        "torsion_factor storey_shear_kN method",
    ),
    "storeys_2007": Columns(
        "direction storey level_2007 at_best if_strengthened governing beams beam_share_past_MN "
        "beam_share_past_GV beam_share_past_GC columns columns_past_MN columns_past_GV columns_past_GC walls "
        "walls_past_MN walls_past_GV walls_past_GC column_shear_kN advanced_shear_kN advanced_shear_share "
        "both_ends_shear_share least_both_ends_shear_share brittle_members failed_joints unjudged_members"
    ),
    "members_2007": Columns(
        "direction storey name kind count secondary confined brittle zone ductile_zone gravity_axial_kN "
        "first_axial_kN first_capacity_kNm first_joint_ratio axial_kN axial_ratio first_mechanism_shear_kN "
        "mechanism_shear_kN beam_moments_kNm joint_ratio strong_joints capacity_shear_kN shear_strength_kN "
        "joint_shear_kN joint_strength_kN slenderness drift_ratio r"
    ),
    "ends_2007": Columns(
        "direction storey name kind end gravity_kNm earthquake_kNm hogging_kNm sagging_kNm capacity_kNm "
        "residual_kNm hinge_kNm simple_shear_kN capacity_shear_kN shear_ratio steel_index r r_MN r_GV r_GC "
        "r_over_MN r_over_GV r_over_GC zone"
    ),
}

_STUDY = {"warnings": Columns("building suite warning"), "lacking_runs": Columns("building analysis run")}

# By their owner: the study, a building, a suite, or a run of one kind of analysis.
TABLES: dict[str, dict[str, Columns]] = {
    "study": _STUDY,
    "building": _BUILDING,
    "suite": _SUITE,
    "axial_ratios": _AXIAL_RATIOS,
    "basement": _BASEMENT,
    "cross_check": _TIME_HISTORY,
    "dbybhy_2007": _DBYBHY_2007,
    "incremental": _TIME_HISTORY,
    "linear": _LINEAR,
    "linear_time_history": _LINEAR_TIME_HISTORY,
    "modal": {"modes": _MODES},
    "pushover": _PUSHOVER,
    "settlement": _SETTLEMENT,
    "stripes": _TIME_HISTORY,
    "time_history": _TIME_HISTORY,
}


def checked(owner: str, entry: Entry) -> Entry:
    """The entry, if each of its tables has the columns declared here. Otherwise this raises ValueError."""
    for name, table in entry.tables.items():
        if name not in TABLES.get(owner, {}):
            raise ValueError(f'The table "{name}" of "{owner}" is not declared in store/columns.py.')
        always, sometimes = (set(names.split()) for names in TABLES[owner][name])
        missing, undeclared = sorted(always - set(table)), sorted(set(table) - always - sometimes)
        if missing or undeclared:
            raise ValueError(
                f'The table "{name}" of "{owner}" differs from store/columns.py: '
                f"it lacks {missing or 'nothing'}, and adds {undeclared or 'nothing'}."
            )
    return entry
