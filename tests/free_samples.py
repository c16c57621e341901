"""A building given by coordinates, with nothing square about it, which can be turned in plan.

    S--------R        P, Q, R: turned columns; T is circular and U is L-shaped
   /|         \\       S-V: a skew wall; the beam Q-R lies off its line, and T-Q is pinned at T
  V T------U   \\      the slab overhangs P-Q and has a hole
  | |           \\
  +-P------------Q
"""

import math

import plan_samples as plan

POINTS = {
    "P": (0, 0),
    "Q": (7, 0.5),
    "R": (6, 6.5),
    "S": (0.5, 7),
    "V": (-1, 4.6),
    "T": (2.5, 3),
    "U": (5, 4),
}
SLAB = {"O1": (0, -1.2), "O2": (7, -0.7), "H1": (2, 5), "H2": (3, 5), "H3": (2.6, 5.8)}


def turn(point, angle_deg):
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return [cos * point[0] - sin * point[1], sin * point[0] + cos * point[1]]


def free_data(angle_deg=0.0, points=POINTS, **changes):
    data = plan.data(
        storey_heights_m=[3.6, 3.0],
        points={name: turn(point, angle_deg) for name, point in (points | SLAB).items()},
        sections={
            "C": plan.COLUMN | {"size_cm": "35x55", "bars_per_face": [3, 3]},
            "O": {"size_cm": "Φ45", "bars": "8Φ16", "ties": "Φ8/10"},
            "L": {"size_cm": "60x50", "shape": "L", "thickness_cm": 25, "bars": "12Φ14", "ties": "Φ8/10"},
            "W": {"thickness_cm": 20, **plan.WALL_BARS},
        },
        columns=[
            {"at": "P, R", "section": "C", "angle_deg": angle_deg + 10},
            {"at": "Q", "section": "C", "angle_deg": angle_deg + 25, "offset_m": turn((0.1, 0), angle_deg)},
            {"at": "T", "section": "O", "angle_deg": angle_deg},
            {"at": "U", "section": "L", "angle_deg": angle_deg},
        ],
        walls=[{"from": "V", "to": "S", "section": "W"}],
        beams=[
            *({"from": a, "to": b, "section": "B"} for a, b in ("PQ", "RS", "VP", "TU", "UR", "PT")),
            {"from": "Q", "to": "R", "section": "B", "offset_m": turn((0.1, 0), angle_deg)},
            {"from": "T", "to": "Q", "section": "B", "pinned": "T"},
        ],
        slabs=[
            {"outline": "O1-O2-Q-R-S-V-P", "thickness_cm": 14, "dead_kN_m2": 2, "live_kN_m2": 2},
            {"outline": "H1-H2-H3", "span": "none"},
        ],
        line_loads=[{"from": "O1", "to": "O2", "dead_kN_m": 8}],
        supports=[{"at": "P", "pinned": True}, {"at": "R", "vertical_kN_m": 2e5, "rocking_kNm_rad": 4e4}],
    )
    del data["grid"]
    return data | changes
