"""A sound two-storey plane frame, to spoil in one way at a time."""

import tomllib

from mafsal.studies.case import with_values

PORTAL = """
name = "Okul B Blok"
storey_heights_m = [3.0, 3.0]
grid.x_m = { 1 = 0, 2 = 4, 3 = 8 }
materials = { concrete = "C30", steel = "B420C" }
site = { sds = 0.9, sd1 = 0.3 }
sections.C = { size_cm = "40x40", bars = "8Φ16", ties = "Φ8/10" }
sections.B = { size_cm = "25x50", top = "4Φ16", bottom = "3Φ14", ties = "Φ8/10" }
columns = [{ at = "all", section = "C" }]
beams = [{ on = "all", section = "B" }]
line_loads = [{ on = "all", dead_kN_m = 25 }]
"""


def portal(changes=None):
    return with_values(tomllib.loads(PORTAL), changes or {})
