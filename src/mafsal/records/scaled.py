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
    """The pairs of records to run, and a scale factor for each, as `scale_for_buildings` gives them.

    The factors have not been applied to the pairs. All spectra are pseudo-accelerations at 5 % damping. A
    pair's SRSS spectrum is the square root of the sum of the squares of its two components' spectra.

    Attributes:
        name: The suite's name.
        method: The method of scaling, "given", "common", "fit", "sa_t1" or "match".
        target: The target spectrum in words, or "none".
        pairs: A `Pair` for each chosen record. With the method "match", these are the matched motions.
        factors: The scale factor of each pair.
        range_s: The shortest and the longest period at which the spectra are checked, in s.
        required_ratio: The factor on the target that the mean spectrum must reach. It is 1.3 for scaled
            pairs, and 1 for single components and for matched records.
        periods_s: The periods of the spectra in s, of shape (periods,).
        target_g: The target spectrum in g, of shape (periods,). It is NaN where there is no target.
        pair_spectra_g: The SRSS spectrum of each scaled pair in g, of shape (pairs, periods).
        missing: The ids of the optional pairs that were not found.
        warnings: Sentences about the suite, its records and their factors.
        seeds: The scaled records from which the matched pairs were made. It is empty for other methods.
        component_mean_g: The mean spectrum of the matched components in g, of shape (periods,). It is None
            for other methods.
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
        """The mean spectrum that the code checks, in g, of shape (periods,).

        It is the mean of `pair_spectra_g`, or for a matched suite `component_mean_g`.
        """
        return self.pair_spectra_g.mean(axis=0) if self.component_mean_g is None else self.component_mean_g

    def matching_table(self) -> pd.DataFrame:
        """Show how spectral matching has changed each component.

        Returns:
            A table with a row for each matched component, which is empty for other methods. It has the
            motion's measures as it is run, such as `pga_g` and `pgv_m_s`. The columns that start with `seed`
            have the same measures before matching.
        """
        return matching_table(self.seeds, self.pairs, self.factors) if self.seeds else pd.DataFrame()

    def records_table(self) -> pd.DataFrame:
        """List the records and their scale factors.

        Returns:
            A table with a row for each pair. It has the id in `record`, the factor in `scale`, and what is
            known of the recording. The peak accelerations `pga_1_g` and `pga_2_g` are unscaled, in g.
        """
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
        """List the target, the required and the mean spectrum.

        Returns:
            A table with a row for each `period_s`, from 0 to 4 s or more. The spectra, in g, are `target_g`,
            `required_g`, `mean_srss_g` and `mean_g`. `in_range` marks the periods that are checked.
        """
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
        """Check the suite against the conditions of TBDY 2018 section 2.5.

        Returns:
            A table with the columns `clause`, `condition`, `met` and `detail`. Its rows are the number of
            records, the number from one earthquake, and the size of the mean spectrum. A condition that
            cannot be checked counts as not met.
        """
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
