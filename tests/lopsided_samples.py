"""A building with nothing symmetric about it, so that a swapped axis, end or sense changes a number.

     C  ####-----o-------o      #  the L-shaped core, on axes 1 and C
        #        |       |      o  columns of 30 by 60 cm; the one at A3 is turned
     B  #--------o-------o
        |        |       |
     A  o--------o-------o
        1        2       3

It is an existing building, so its materials are taken as given: fc = 25 MPa, fy = 420 MPa, fct = 1.75 MPa.
The cover is 25 mm.
"""

import copy

from mafsal.models.reader import make_building

BARS = {"top": "3Φ20", "bottom": "2Φ12"}
LOPSIDED = {
    "name": "lopsided",
    "storey_heights_m": [3.6, 2.8],
    "grid": {"x_m": {"1": 0, "1a": 1.6, "2": 5.5, "3": 9.5}, "y_m": {"A": 0, "B": 4.6, "C": 7.2}},
    "materials": {"concrete": 25, "steel": "S420", "unit_weight_kN_m3": 0},
    "existing": {"knowledge": "comprehensive", "hooks_deg": 135},
    "site": {"sds": 1.0, "sd1": 0.4},
    "sections": {
        "C": {
            "size_cm": "30x60",
            "bars": "8Φ16",
            "bars_per_face": [2, 4],
            "ties": "Φ10/10",
            "tie_legs": [4, 2],
        },
        "B": {"size_cm": "25x50", **BARS, "ties": "Φ10/10"},
        "L": {
            "thickness_cm": 20,
            "end_zone_cm": 40,
            "end_bars": "6Φ14",
            "web_bars": "Φ10/25",
            "horizontal_bars": "Φ8/20",
            "ties": "Φ8/10",
            "tie_legs": [2, 3],
        },
    },
    "columns": [
        {"at": "A1, A2, B2, B3, C2, C3", "section": "C"},
        {"at": "A3", "section": "C", "turned": True},
    ],
    "walls": [{"name": "core", "legs": "B1-C1, C1-C1a", "section": "L"}],
    "beams": [
        {
            "on": "A1-A3, B1-B3, C1a-C3, A1-B1, A2-C2, A3-C3",
            "section": "B",
            # Weaker ties at end i; weaker ties at end j; and at one end j, the bars upside down.
            "ends": [
                {"storey": 1, "from": "A1", "to": "A2", "end": "A1", **BARS, "ties": "Φ8/20"},
                {"storey": 1, "from": "A2", "to": "B2", "end": "B2", **BARS, "ties": "Φ8/20"},
                {"storey": 1, "from": "A2", "to": "A3", "end": "A3", "top": "2Φ12", "bottom": "3Φ20"},
            ],
        }
    ],
    "line_loads": [{"on": "A2-A3, C2-C3", "dead_kN_m": 30}, {"on": "A3-B3", "dead_kN_m": 12}],
    "point_loads": [{"at": "A1", "dead_kN": 150}, {"at": "B2", "dead_kN": 300}, {"at": "C1", "dead_kN": 200}],
}


def lopsided(**changes):
    return make_building(copy.deepcopy(LOPSIDED | changes))
