"""Reading a table of members, and one of interaction curves."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

import numpy as np
from pydantic import Field

from mafsal.checks.dbybhy_2007.members import End, Interaction, SwayMember, known, rectangle_interaction
from mafsal.codes.dbybhy2007.limits import ZONES, Limits
from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.common.tables import Row, read_table
from mafsal.common.text import fold
from mafsal.models.notation import is_spaced, parse_spaced, parse_storeys
from mafsal.models.schema import MAX_STOREYS

Value = TypeVar("Value")
_ANY, _SIZE, _POSITIVE = (-math.inf, math.inf), (0.0, math.inf), (1e-9, math.inf)
_ALL, _UPRIGHT, _BEAM, _COLUMN = "beam column wall", "column wall", "beam", "column"

# Each column of numbers, with its range and the kinds of member that take it. {} stands for the end.
_NUMBERS = {
    "count": ((1, 10_000), _ALL), "width_cm": ((10, 500), _ALL), "depth_cm": ((10, 5000), _ALL),
    "flange_width_cm": ((10, 1000), _BEAM), "flange_depth_cm": ((3, 100), _BEAM),
    "clear_length_m": ((0.2, 30), _ALL), "concrete_MPa": ((4, 70), _ALL), "tie_legs": ((1, 50), _ALL),
    "top_steel_{}_cm2": ((0.1, 200), _BEAM), "bottom_steel_{}_cm2": ((0.1, 200), _BEAM),
    "face_steel_cm2": ((0.1, 300), _COLUMN), "hogging_{}_kNm": (_ANY, _BEAM),
    "sagging_{}_kNm": (_SIZE, _BEAM), "capacity_kNm": (_SIZE, _UPRIGHT),
    "gravity_{}_kNm": (_ANY, _ALL), "earthquake_{}_kNm": (_ANY, _ALL),
    "gravity_axial_kN": (_ANY, _UPRIGHT), "axial_kN": (_ANY, _UPRIGHT), "load_kN_m": (_SIZE, _BEAM),
    "simple_shear_{}_kN": (_SIZE, _BEAM), "gravity_shear_kN": (_ANY, _UPRIGHT),
    "earthquake_shear_kN": (_ANY, _ALL), "drift_ratio": ((-0.2, 0.2), _UPRIGHT),
    "beam_moments_kNm": (_SIZE, _COLUMN), "joint_ratio": (_SIZE, _COLUMN),
    "capacity_shear_kN": (_ANY, _ALL), "shear_strength_kN": (_POSITIVE, _ALL),
    "axial_ratio": ((-1, 2), _COLUMN), "shear_ratio": (_SIZE, _ALL),
    "steel_index_{}": ((-5, 5), _BEAM), "r_{}": (_SIZE, _ALL), "r_MN": (_POSITIVE, _ALL),
    "r_GV": (_POSITIVE, _ALL), "r_GC": (_POSITIVE, _ALL),
}  # fmt: skip
_RANGES = {name.format(end): rule for name, rule in _NUMBERS.items() for end in "ij"}
_WORDS = ("joint_i", "joint_j", "confined", "secondary", "joint_confined", "ties", "section", "zone")
_ALIASES = {"kat": "storey", "story": "storey", "yön": "direction", "eleman": "member", "tür": "kind"}
SYNONYMS = {
    "kat": "storey", "story": "storey", "floor": "storey", "level": "storey", "doğrultu": "direction",
    "deprem yönü": "direction", "element": "member", "type": "kind", "tip": "kind", "türü": "kind",
    "eleman türü": "kind", "eleman tipi": "kind", "member type": "kind", "etriye": "ties", "stirrup": "ties",
    "enine donatı": "ties", "kesit": "section", "sargılı": "confined", "sargılama": "confined",
    "ikincil": "secondary", "genişlik cm": "width_cm", "derinlik cm": "depth_cm",
    "serbest boy m": "clear_length_m", "net açıklık m": "clear_length_m", "beton MPa": "concrete_MPa",
    "eksenel kuvvet kN": "axial_kN", "axial force kN": "axial_kN", "yükseklik m": "height_m",
    "kat yüksekliği m": "height_m", "storey height m": "height_m", "ağırlık kN": "weight_kN",
    "kat ağırlığı kN": "weight_kN", "storey weight kN": "weight_kN",
}  # fmt: skip
_KINDS = {"kiriş": "beam", "kolon": "column", "perde": "wall"} | {kind: kind for kind in _ALL.split()}
_YES_NO = dict.fromkeys(("yes", "true", "1", "y", "evet", "doğru"), True)
_YES_NO |= dict.fromkeys(("no", "false", "0", "n", "hayır", "yanlış"), False)
_DIRECTIONS = {way: way for way in ("X", "Y", "+X", "-X", "+Y", "-Y")}


class Materials(Document):
    """What the rows of a table of members share."""

    concrete_MPa: float = Field(ge=4, le=70, description="The existing strength fcm")
    steel_MPa: float = Field(ge=150, le=800, description="The existing yield strength")
    tie_steel_MPa: float | None = Field(default=None, ge=150, le=800, description="By default, the bars'")
    bar_cover_cm: float = Field(default=4.0, ge=1, le=9, description="From a face to the centre of its bars")


def read_interactions(path: Path) -> dict[str, Interaction]:
    """Each section's moment capacity against its axial force, compression positive."""
    points: dict[str, dict[float, float]] = {}
    rows = read_table(path, ("section", "axial_kN", "moment_kNm"), synonyms=SYNONYMS)
    for row in rows:
        curve, moment = points.setdefault(fold(row["section"]), {}), abs(row.number("moment_kNm"))
        if curve.setdefault(row.number("axial_kN"), moment) != moment:
            cause = f"{row['section']} has two moments at this axial force."
            raise InputError(cause, path, row.place, "Give one side of the curve.")
    curves = {}
    for name, curve in points.items():
        axial, moments = np.array(sorted(curve.items())).T
        if len(axial) < 2 or -axial[0] > axial[-1]:
            cause = f'"{name}" ' + (
                "has one point." if len(axial) < 2 else "takes more tension than compression."
            )
            raise InputError(cause, path, cure="Give two or more points, with compression positive.")
        curves[name] = Interaction(axial, moments, moments)
    return curves


def _choice(row: Row, column: str, choices: Mapping[str, Value], text: str | None = None) -> Value:
    by_key = {fold(name): value for name, value in choices.items()}
    if (key := fold(row[column] if text is None else text)) not in by_key:
        cause = f'"{row[column]}" is not known.' if key else "the cell is empty."
        raise InputError(cause, row.file, f"{row.place}, {column}", suggest(row[column], choices))
    return by_key[key]


def _numbers(row: Row, kind: str) -> dict[str, float]:
    values = dict.fromkeys(_RANGES, math.nan)
    for name, ((low, high), kinds) in _RANGES.items():
        if not row[name]:
            continue
        values[name], place = row.number(name), f"{row.place}, {name}"
        if kind not in kinds:
            raise InputError(f"a {kind} takes no {name}.", row.file, place, "Leave the cell empty.")
        if not low <= values[name] <= high:
            wanted = f"{low:g} to {high:g}" if high < math.inf else "a size, above 0"
            raise InputError(
                f"{values[name]:g} is out of range.", row.file, place, f"Give {wanted}; check the unit."
            )
    if values["count"] % 1 > 0:
        raise InputError("a count is a whole number.", row.file, f"{row.place}, count")
    return values


@lru_cache(maxsize=256)
def _two_layers(
    size_m: tuple[float, float], cover_m: float, face_m2: float, *strengths: float
) -> Interaction:
    return rectangle_interaction(
        *size_m, np.array([cover_m, size_m[1] - cover_m]), np.full(2, face_m2), *strengths
    )


def _end(row: Row, value: Mapping[str, float], end: str, joint: str, sign: int) -> End:
    return End(
        row[f"joint_{end}"] or joint,
        gravity_kNm=value[f"gravity_{end}_kNm"],
        earthquake_kNm=sign * value[f"earthquake_{end}_kNm"],
        top_steel_m2=value[f"top_steel_{end}_cm2"] / 1e4,
        bottom_steel_m2=value[f"bottom_steel_{end}_cm2"] / 1e4,
        hogging_kNm=abs(value[f"hogging_{end}_kNm"]),
        sagging_kNm=value[f"sagging_{end}_kNm"],
        simple_shear_kN=known(
            value[f"simple_shear_{end}_kN"], value["load_kN_m"] * value["clear_length_m"] / 2
        ),
        capacity_kNm=value["capacity_kNm"],
        r=value[f"r_{end}"],
        steel_index=value[f"steel_index_{end}"],
        capacity_shear_kN=abs(value["capacity_shear_kN"]),
        shear_ratio=value["shear_ratio"],
        limits=Limits(value["r_MN"], value["r_GV"], value["r_GC"]),
    )


def _member(
    row: Row, storey: int, sway: str, sign: int, materials: Materials, curves: Mapping[str, Interaction]
) -> SwayMember:
    kind, cover = _choice(row, "kind", _KINDS), materials.bar_cover_cm / 100
    value, joint = _numbers(row, kind), "" if kind == "beam" else row["member"]
    width, depth = value["width_cm"] / 100, value["depth_cm"] / 100
    flags = {name: _choice(row, name, _YES_NO) for name in _WORDS[2:5] if row[name]}
    member = SwayMember(
        storey,
        sway,
        row["member"],
        kind,
        (_end(row, value, "i", joint, sign), _end(row, value, "j", joint, sign)),
        count=int(known(value["count"], 1)),
        secondary=kind == "beam" and flags.get("secondary", False),
        confined=flags.get("confined"),
        joint_confined=flags.get("joint_confined", False),
        width_m=width,
        depth_m=depth,
        effective_depth_m=depth - cover,
        area_m2=width * depth,
        clear_length_m=value["clear_length_m"],
        concrete_mpa=known(value["concrete_MPa"], materials.concrete_MPa),
        steel_mpa=materials.steel_MPa,
        tie_steel_mpa=materials.tie_steel_MPa or materials.steel_MPa,
        gravity_axial_kN=value["gravity_axial_kN"],
        axial_kN=value["axial_kN"],
        axial_ratio=value["axial_ratio"],
        gravity_shear_kN=known(value["gravity_shear_kN"], 0.0),
        earthquake_shear_kN=sign * value["earthquake_shear_kN"],
        drift_ratio=value["drift_ratio"],
        beam_moments_kNm=value["beam_moments_kNm"],
        joint_ratio=value["joint_ratio"],
        shear_strength_kN=value["shear_strength_kN"],
        ductile_zone=_choice(row, "zone", {zone: zone for zone in ZONES}) if row["zone"] else "",
    )
    if kind == "wall" and width > depth:
        raise InputError("the wall is thicker than long.", cure="Give its length as depth_cm.")
    if row["flange_width_cm"] or row["flange_depth_cm"]:
        member.flange_m = (value["flange_width_cm"] / 100, value["flange_depth_cm"] / 100)
        if not (member.flange_m[0] >= width and member.flange_m[1] < depth):
            raise InputError("a flange needs a width of at least the web's, and a depth below the beam's.")
    if row["ties"]:
        ties = parse_spaced(row["ties"])
        spacing = ties.end_spacing_m if kind == "beam" else ties.spacing_m
        member.ties_m2_per_m = known(value["tie_legs"], 2) * ties.bar_area_m2 / spacing
    if row["section"] and curves and kind != "beam":
        member.interaction = _choice(row, "section", curves)
    elif not math.isnan(value["face_steel_cm2"] + member.area_m2):
        strengths = (member.concrete_mpa, member.steel_mpa)
        member.interaction = _two_layers((width, depth), cover, value["face_steel_cm2"] / 1e4, *strengths)
    return member


def _sways(row: Row) -> list[tuple[str, int]]:
    """A direction without a sign stands for +, and for - with the earthquake's forces reversed."""
    text = re.sub(r"^(\w)([+-])$", r"\2\1", re.sub(r"[\s']", "", re.sub("[−–]", "-", row["direction"])))
    direction = _choice(row, "direction", _DIRECTIONS, text)
    if len(direction) == 2:
        return [(direction, 1)]
    for name in ("axial_kN", "beam_moments_kNm", "joint_ratio", "r_i", "r_j"):
        if row[name]:
            cure = f"Write {direction}+ and {direction}- in rows of their own."
            raise InputError(f'{name} belongs to one sway, and "{direction}" stands for two.', cure=cure)
    return [(f"+{direction}", 1), (f"-{direction}", -1)]


def read_members(path: Path, materials: Materials, curves: Mapping[str, Interaction]) -> list[SwayMember]:
    """The members of a CSV or XLSX table, each under each of its sways."""
    members: dict[tuple[str, int, bool, str], tuple[SwayMember, Row]] = {}
    required, optional = ("storey", "direction", "member", "kind"), (*_RANGES, *_WORDS)
    holds = dict.fromkeys(_WORDS[2:5], lambda text: fold(text) in map(fold, _YES_NO))
    holds |= {"ties": is_spaced, "section": lambda text: fold(text) in curves}
    for row in read_table(path, required, optional, _ALIASES, synonyms=SYNONYMS, holds=holds):
        try:
            if not row["member"] or re.search("[^0-9,; –—-]", row["storey"]) or not row["storey"]:
                raise InputError("a row needs a member's name and a storey.", cure='Write "3" or "1-2".')
            for storey in parse_storeys(row["storey"], MAX_STOREYS):
                for sway, sign in _sways(row):
                    member = _member(row, storey, sway, sign, materials, curves)
                    key = (sway, storey, member.kind == "beam", fold(member.name))
                    if (earlier := members.setdefault(key, (member, row))[1]) is not row:
                        cause = f"{member.name} of storey {storey} under {sway} is also in {earlier.place}."
                        raise InputError(cause, cure="Keep one row.")
        except InputError as error:
            raise error.at(path, row.place) from None
    _check_joints(list(members.values()))
    _check_signs([member for member, _ in members.values()], path)
    return [member for member, _ in members.values()]


def _check_joints(members: Sequence[tuple[SwayMember, Row]]) -> None:
    """Columns must stand in every storey under them, and beams must name supports that are there."""
    tops: dict[tuple[str, int], dict[str, str]] = {}
    for member, _ in members:
        if member.kind != "beam":
            joint = member.ends[1].joint
            tops.setdefault((member.direction, member.storey), {})[fold(joint)] = joint
    connected = any(row["joint_i"] or row["joint_j"] for member, row in members if member.kind == "beam")
    for member, row in members:
        here = tops.get((member.direction, member.storey), {})
        for name, end in zip("ij", member.ends, strict=True) if member.kind == "beam" and connected else ():
            if fold(end.joint) not in (*here, "none"):
                cause = (
                    f'storey {member.storey} has no column or wall "{end.joint}" under {member.direction}.'
                )
                cure = f'{suggest(end.joint, here.values())} Write "none" for an end on a beam.'
                raise InputError(cause, row.file, f"{row.place}, joint_{name}", cure)
    storeys: dict[tuple[str, str], list[int]] = {}
    for member, _ in members:
        if member.kind == "wall":
            storeys.setdefault((member.direction, fold(member.name)), []).append(member.storey)
    for member, row in members:
        found = storeys.get((member.direction, fold(member.name)))
        if member.kind == "wall" and found and len(found) <= max(found) - min(found):
            cause = f"wall {member.name} lacks a storey under {member.direction}."
            raise InputError(cause, row.file, row.place, "List every storey of it, from its base up.")


def _check_signs(members: Sequence[SwayMember], path: Path) -> None:
    """Refuse the sign conventions that would give wrong capacities with no other trace."""
    beams = [member.ends for member in members if member.kind == "beam"]
    turning = np.array([i.earthquake_kNm * j.earthquake_kNm for i, j in beams])
    gravity = np.array([end.gravity_kNm for ends in beams for end in ends])
    cure = "Give beam moments with their signs: sagging positive and hogging negative, at both ends."
    if (turning > 0).sum() > (turning < 0).sum():
        raise InputError("most beams have earthquake moments of one sign at both ends.", path, cure=cure)
    if 0 < (gravity > 0).sum() >= (gravity < 0).sum():
        raise InputError("half or more of the beams' ends sag under gravity.", path, cure=cure)
    for name in ("gravity_axial_kN", "axial_kN"):
        if np.nansum([getattr(member, name) for member in members]) < 0 and len(members) > 1:
            raise InputError(f"{name} adds up to tension.", path, cure="Give compression as positive.")
