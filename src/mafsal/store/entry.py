"""The one shape in which everything is stored."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd


@dataclass
class Entry:
    """The stored data of one run, building, suite or record.

    Every quantity carries its unit in its name, such as `base_shear_kN`. Ratios and strains are fractions.

    Attributes:
        attrs: Single values by name, such as a run's "status". They are text of any length, numbers or
            booleans.
        arrays: NumPy arrays by name, such as the history "floor_displacement_m".
        tables: DataFrames by name, such as "capacity_curve". Their columns hold text, numbers or booleans.
    """

    attrs: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
