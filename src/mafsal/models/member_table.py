"""A building's members as the table by which stored runs refer to them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mafsal.models.building import Building


def members_table(building: Building) -> pd.DataFrame:
    """A row for each member, in the order of `Building.members`, which the column `member` counts from 0."""
    rows = []
    for index, member in enumerate(building.members):
        (x_i, y_i, z_i), (x_j, y_j, z_j) = member.ends_m
        rows.append(
            {
                "member": index,
                "name": member.name,
                "kind": member.kind,
                "storey": member.storey,
                "direction": member.direction,
                "section": member.section.name,
                **{"x_i_m": x_i, "y_i_m": y_i, "z_i_m": z_i, "x_j_m": x_j, "y_j_m": y_j, "z_j_m": z_j},
                "gauge_length_m": building.gauge_length_m(member) if member.kind == "wall" else np.nan,
            }
        )
    return pd.DataFrame(rows)
