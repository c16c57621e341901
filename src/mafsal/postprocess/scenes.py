"""A building in three dimensions as Plotly's traces: its members, loads, mode shapes and hinges."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.diaphragms import joint_shares
from mafsal.models.geometry import rings_of
from mafsal.models.parts import Member
from mafsal.models.solids import prisms

Trace = dict[str, Any]
COLOURS = {"beam": "#9FB1BE", "column": "#4A525A", "wall": "#D55E00", "basement_wall": "#E9D8A6"}
_LOAD_COLOUR, _MODE_COLOUR = "#B3202C", "#0072B2"
_FLAT = {"flatshading": True, "lighting": {"ambient": 0.7, "diffuse": 0.5, "specular": 0.0}}
_TALLEST_LOAD_M = 1.0
_SWAY_SHARE = 0.08  # of the building's size, at the joint that a mode moves most


def hover(*lines: str) -> str:
    """Plotly reads a few tags in its labels, so a user's names are escaped."""
    return "<br>".join(html.escape(line, quote=False) for line in lines if line)


def _xyz(points: Sequence[Sequence[float] | None]) -> Trace:
    """A point of None breaks a line."""
    return {
        axis: [None if p is None else round(float(p[k]), 3) for p in points] for k, axis in enumerate("xyz")
    }


def _mesh(
    name: str, points: list[Any], triangles: list[tuple[int, int, int]], texts: list[str], **look: Any
) -> Trace:
    corners = {key: [triangle[k] for triangle in triangles] for k, key in enumerate("ijk")}
    labels = {"name": name, "text": texts, "hoverinfo": "text", "showlegend": True}
    return {"type": "mesh3d", **_xyz(points), **corners, **labels, **_FLAT, **look}


def _label(member: Member) -> str:
    ends = [end for end, pinned in zip("ij", member.pinned, strict=True) if pinned]
    return hover(
        f"{member.kind.replace('_', ' ')} {member.name}, storey {member.storey}",
        f"section {member.section.name}, {member.clear_length_m:.2f} m clear",
        f"turned by {member.angle_deg:.4g}°" if member.angle_deg else "",
        f"pinned at end {' and '.join(ends)}" if ends else "",
        "cantilever" * member.cantilever,
        "coupling beam" * member.coupling,
    )


def member_traces(
    building: Building, term: Callable[[str], str], kinds: Iterable[str] = COLOURS, **look: Any
) -> list[Trace]:
    """The concrete, a trace for each kind of member."""
    traces = []
    for kind in kinds:
        points: list[tuple[float, float, float]] = []
        triangles: list[tuple[int, int, int]] = []
        texts: list[str] = []
        for member in (member for member in building.members if member.kind == kind):
            for ring, bottom, top in prisms(member):
                first, count = len(points), len(ring)
                points += [(x, y, z) for z in (bottom, top) for x, y in ring]
                for k in range(count):
                    a, b = first + k, first + (k + 1) % count
                    triangles += [(a, b, b + count), (a, b + count, a + count)]
                    if 0 < k < count - 1:
                        triangles += [(first, b, a), (first + count, a + count, b + count)]
            texts += [_label(member)] * (len(points) - len(texts))
        if points:
            traces.append(_mesh(term(kind), points, triangles, texts, **{"color": COLOURS[kind], **look}))
    return traces


def slab_traces(building: Building) -> list[Trace]:
    points: list[tuple[float, float, float]] = []
    texts: list[str] = []
    for slab in building.slabs:
        loads = ", ".join(
            f"{case.replace('_', ' ')} {load:.3g}" for case, load in slab.loads_kN_m2.items() if load
        )
        span = f"spans {slab.span}" + f", turned by {slab.angle_deg:.4g}°" * bool(slab.angle_deg)
        text = hover(f"slabs[{slab.entry + 1}], floor {slab.storey}", loads and f"{loads} kN/m²", span)
        height = building.floors[slab.storey - 1].elevation_m + 0.01
        for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(slab.shape)):
            points += [(x, y, height) for x, y in rings_of(triangle)[0]]
        texts += [text] * (len(points) - len(texts))
    triangles = [(k, k + 1, k + 2) for k in range(0, len(points), 3)]
    return [_mesh("slab", points, triangles, texts, color="#DDE3E8", opacity=0.55)] if points else []


def infill_traces(building: Building) -> list[Trace]:
    points: list[tuple[float, float, float]] = []
    texts: list[str] = []
    for panel in building.infills:
        foot_i, foot_j, _, _ = panel.corners_m
        points += [foot_i, foot_j, *((x, y, z + panel.height_m) for x, y, z in (foot_j, foot_i))]
        size = f"{100 * panel.thickness_m:g} cm, {panel.strength_kN:.0f} kN"
        texts += [
            hover(f"infill {panel.name}, storey {panel.storey}", size, "strengthened" * panel.strengthened)
        ] * 4
    return (
        [_mesh("infill", points, _two_triangles_each(points), texts, color="#C98B5E", opacity=0.5)]
        if points
        else []
    )


def _two_triangles_each(corners: Sequence[Any]) -> list[tuple[int, int, int]]:
    """For quadrilaterals, whose corners follow each other."""
    return [half for k in range(0, len(corners), 4) for half in ((k, k + 1, k + 2), (k, k + 2, k + 3))]


def support_trace(building: Building) -> Trace:
    sprung = {spring.joint for spring in building.springs}
    pinned = {member.joints[0] for member in building.members if member.pinned[0]}
    supports = [index for index, joint in enumerate(building.joints) if not joint.level]
    kinds = ["spring" if k in sprung else "pinned" if k in pinned else "fixed" for k in supports]
    symbols = [{"fixed": "square", "pinned": "circle", "spring": "diamond"}[kind] for kind in kinds]
    marker = {"symbol": symbols, "size": 4, "color": "#009E73"}
    places = _xyz([building.joints[k].position_m for k in supports])
    return {
        "type": "scatter3d",
        "mode": "markers",
        "name": "support",
        "marker": marker,
        "hoverinfo": "text",
        "text": [f"{kind} support" for kind in kinds],
        **places,
    }


def load_traces(building: Building) -> list[Trace]:
    """G + nQ: a band over each beam, as high as its mean load, and a mark at each loaded joint."""
    load, beams = building.gravity(), [k for k, each in enumerate(building.elements) if each.kind == "beam"]
    lengths = np.array([element.length_m for element in building.elements])
    means = load.uniform_kN_m + load.end_kN.sum(axis=1) / lengths
    on_joints = load.joint_loads[:, 0].copy()
    for index, element in enumerate(building.elements):
        on_joints[list(element.joints)] -= load.end_kN[index] + load.weight_kN[index] / 2
    points: list[Array] = []
    texts: list[str] = []
    for index in (k for k in beams if means[k] > 0):
        beam, rise = building.elements[index], [0, 0, _TALLEST_LOAD_M * means[index] / means.max()]
        points += [*np.array(beam.ends_m), *np.add(beam.ends_m, rise)[::-1]]
        texts += [hover(f"beam {beam.name}, storey {beam.storey}", f"{means[index]:.1f} kN/m on average")] * 4
    triangles = _two_triangles_each(points)
    loaded = np.flatnonzero(on_joints > 0.05)
    marks = {
        "type": "scatter3d",
        "mode": "markers",
        "name": "G + nQ on a joint",
        "marker": {
            "size": (5 + 9 * np.sqrt(on_joints[loaded] / on_joints.max(initial=1.0))).round(1).tolist(),
            "color": _LOAD_COLOUR,
        },
        "hoverinfo": "text",
        "text": [f"{on_joints[k]:.1f} kN straight on this joint" for k in loaded],
        **_xyz([np.add(building.joints[k].position_m, [0, 0, 0.3]).tolist() for k in loaded]),
    }
    return [_mesh("G + nQ on a beam", points, triangles, texts, color=_LOAD_COLOUR, opacity=0.6), marks]


def line_trace(
    building: Building, name: str, colour: str, width: float, moves_m: Array | None = None
) -> Trace:
    """The members' axes, with their arms. `moves_m` (joints, 3) is a sway and a twist about the origin."""
    points: list[Any] = []
    for element in building.elements:
        first, last = (building.joints[joint].position_m for joint in element.joints)
        for joint, place in zip(np.repeat(element.joints, 2), (first, *element.ends_m, last), strict=True):
            x, y, z = place
            sway = np.zeros(3) if moves_m is None else moves_m[joint]
            points.append((x + sway[0] - sway[2] * y, y + sway[1] + sway[2] * x, z))
        points.append(None)
    line = {"color": colour, "width": width}
    return {
        "type": "scatter3d",
        "mode": "lines",
        "name": name,
        "line": line,
        "hoverinfo": "skip",
        **_xyz(points),
    }


def mode_trace(building: Building, name: str, shape: Array) -> Trace:
    """The frame as a mode of this (diaphragms, 3) shape moves it. Members are drawn straight."""
    centres = np.array([diaphragm.centre_m for diaphragm in building.diaphragms])
    about_origin = shape + shape[:, 2:] * np.column_stack((centres[:, 1], -centres[:, 0], 0 * centres[:, 0]))
    shares = joint_shares(building.joints, building.members, [each.joints for each in building.diaphragms])
    moves, places = shares @ about_origin, np.array([joint.position_m for joint in building.joints])
    largest = np.hypot(
        moves[:, 0] - moves[:, 2] * places[:, 1], moves[:, 1] + moves[:, 2] * places[:, 0]
    ).max()
    scale = _SWAY_SHARE * np.ptp(places, axis=0).max() / largest if largest else 0.0
    return line_trace(building, name, _MODE_COLOUR, 4, scale * moves)


def hinge_trace(building: Building, name: str, colour: str, size: float, ends: pd.DataFrame) -> Trace:
    """A mark near each of these `member` ends, with its `text`."""
    places = []
    for index, end in zip(ends["member"], ends["end"], strict=True):
        member = building.members[index]
        piece = member.pieces[-(end == "j")] if member.pieces else member
        near, far = np.array(piece.ends_m[:: 1 if end == "i" else -1])
        places.append(near + (far - near) * min(0.25, (piece.faces_m[end == "j"] + 0.3) / piece.length_m))
    marker = {"color": colour, "size": size, "line": {"color": "#333333", "width": 1}}
    labels = {"name": name, "hoverinfo": "text", "text": list(ends["text"])}
    return {"type": "scatter3d", "mode": "markers", "marker": marker, **labels, **_xyz(places)}
