"""A scaled suite, and the code's conditions on it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mafsal.codes.tbdy2018.records import MAX_FROM_ONE_EARTHQUAKE, MIN_RECORDS
from mafsal.common.units import Array
from mafsal.records.distortion import matching_table
from mafsal.records.motion import Pair, earthquake_keys


@dataclass(frozen=True, eq=False)
class ScaledSuite:
    """The pairs to run, unscaled, and a factor for each.

    `pair_spectra_g` has a row a pair: its scaled SRSS spectrum at `periods_s`. The required spectrum is
    `required_ratio` times `target_g`, which is NaN where there is no target.

    In a matched suite the `pairs` are the matched ones, and `seeds` are what they were made from. The code
    then holds the mean of the components' spectra, `component_mean_g`, against the target itself.
    """

    name: str
    method: str
    target: str
    pairs: tuple[Pair, ...]
    factors: tuple[float, ...]
    range_s: tuple[float, float]
    required_ratio: float
    periods_s: Array = field(repr=False)
    target_g: Array = field(repr=False)
    pair_spectra_g: Array = field(repr=False)
    missing: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    seeds: tuple[Pair, ...] = ()
    component_mean_g: Array | None = field(default=None, repr=False)

    @property
    def mean_g(self) -> Array:
        """The mean spectrum that must reach the required one."""
        return self.pair_spectra_g.mean(axis=0) if self.component_mean_g is None else self.component_mean_g

    def matching_table(self) -> pd.DataFrame:
        """A row for each matched component, if there are any, with its measures before and after."""
        return matching_table(self.seeds, self.pairs, self.factors) if self.seeds else pd.DataFrame()

    def records_table(self) -> pd.DataFrame:
        """A row a pair. The PGAs are the unscaled ones."""
        rows = [
            {
                "record": pair.id,
                "event": pair.event,
                "station": pair.station,
                "rsn": pair.rsn,
                "magnitude": pair.magnitude,
                "distance_km": pair.distance_km,
                "vs30_m_s": pair.vs30_m_s,
                "component_1": pair.components[0],
                "component_2": pair.components[1],
                "dt_s": pair.dt_s,
                "npts": pair.npts,
                "pga_1_g": pair.pga_g[0],
                "pga_2_g": pair.pga_g[1],
                "scale": factor,
            }
            for pair, factor in zip(self.pairs, self.factors, strict=True)
        ]
        numbers = dict.fromkeys(("magnitude", "distance_km", "vs30_m_s"), float)
        return pd.DataFrame(rows).astype({"rsn": "Int64", **numbers})

    def spectra_table(self) -> pd.DataFrame:
        """A row a period, from 0 to 4 s or more."""
        return pd.DataFrame(
            {
                "period_s": self.periods_s,
                "target_g": self.target_g,
                "required_g": self.required_ratio * self.target_g,
                "mean_srss_g": self.pair_spectra_g.mean(axis=0),
                "in_range": (self.periods_s >= self.range_s[0]) & (self.periods_s <= self.range_s[1]),
                "mean_g": self.mean_g,
            }
        )

    def checks_table(self) -> pd.DataFrame:
        """Each condition of TBDY 2018 on the suite. One that cannot be checked is not met."""
        rows = [
            ("2.5.1.3", f"at least {MIN_RECORDS} records", *self._enough()),
            ("2.5.1.3", f"at most {MAX_FROM_ONE_EARTHQUAKE} from one earthquake", *self._varied()),
            (
                "2.5.3" if self.seeds else "2.5.2.1",
                f"mean {'SRSS ' * (self.required_ratio > 1)}spectrum at least {self.required_ratio:g} times "
                f"the target from {self.range_s[0]:.3g} to {self.range_s[1]:.3g} s",
                *self._strong(),
            ),
        ]
        return pd.DataFrame(rows, columns=["clause", "condition", "met", "detail"])

    def _enough(self) -> tuple[bool, str]:
        distinct = len({pair.rsn or pair.acceleration_g.tobytes() for pair in self.pairs})
        detail = f"{distinct} in the suite" + ", not counting repeats" * (distinct < len(self.pairs))
        return distinct >= MIN_RECORDS, detail + f"; {', '.join(self.missing)} missing" * bool(self.missing)

    def _varied(self) -> tuple[bool, str]:
        groups: dict[str, list[Pair]] = {}
        for pair, key in zip(self.pairs, earthquake_keys(self.pairs), strict=True):
            groups.setdefault(key, []).append(pair)
        unknown = groups.pop("", [])
        most = max(groups.values(), key=len, default=[])
        details = [f"{len(most)} from {most[0].event}" if len(most) > 1 else "1 from each"] if most else []
        details += [f"no event is given for {', '.join(pair.id for pair in unknown)}"] if unknown else []
        return len(most) + len(unknown) <= MAX_FROM_ONE_EARTHQUAKE, "; ".join(details)

    def _strong(self) -> tuple[bool, str]:
        table = self.spectra_table().query("in_range")
        period, ratio = table["period_s"].to_numpy(), (table["mean_g"] / table["required_g"]).to_numpy()
        if np.isnan(ratio).any():
            return False, "not checked: there is no target spectrum"
        average = np.trapezoid(ratio, period) / (period[-1] - period[0])
        lowest = np.floor(ratio.min() * 1000) / 1000
        return bool(ratio.min() >= 1), (
            f"mean over required: lowest {lowest:.3f} at {period[ratio.argmin()]:.3g} s, "
            f"average {average:.3f}, highest {ratio.max():.3f}"
        )
