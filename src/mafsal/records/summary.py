"""What `mafsal record` and `mafsal scale` print, as plain data."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from typing import TYPE_CHECKING, Any

from mafsal.common.errors import InputError
from mafsal.records.measures import measure
from mafsal.records.motion import Pair
from mafsal.records.processing import process
from mafsal.records.reader import read_records
from mafsal.records.spectra import geometric_mean_spectrum, response_spectrum, rotd_spectra, srss_spectrum

if TYPE_CHECKING:
    from mafsal.records.scaled import ScaledSuite

PERIODS_S = (0.2, 0.5, 1.0, 2.0)


def describe_records(
    path: str | PathLike[str],
    periods_s: Sequence[float] = PERIODS_S,
    dt_s: float | None = None,
    units: str | None = None,
    *,
    one_series: bool = False,
    trim_s: Sequence[float] | None = None,
    band_hz: Sequence[float] | None = None,
    new_dt_s: float | None = None,
    baseline_degree: int | None = None,
) -> dict[str, Any]:
    """Find the peaks, the duration and the 5 %-damped spectra of the records in a file, folder or archive.

    By default the records are measured as they are. Any processing that you ask for is done first, in this
    order: trimming, filtering, resampling and baseline correction.

    Args:
        path: A record file, a folder or an archive, as in `read_records`.
        periods_s: The periods of the spectra in s, from 0 to 100.
        dt_s: The time step in s, for files that do not state it.
        units: The unit of the samples, "g", "m/s2", "cm/s2" or "mm/s2", for files that do not state it.
        one_series: Whether several values on a line of a plain text file follow one another in time.
        trim_s: The start and the end of the part to keep, in s from the first sample.
        band_hz: The low and the high corner of a Butterworth band-pass filter, in Hz.
        new_dt_s: The time step to resample to, in s.
        baseline_degree: The degree, from 0 to 6, of the polynomial that corrects the baseline.

    Returns:
        The dictionary that `mafsal record --json` prints. Each spectrum in it is a list in g, with a value
        for each period.

        - "periods_s" repeats the periods.
        - "components" has a dictionary for each accelerogram. It gives `name`, `file`, `vertical`, `npts`,
          `dt_s`, `pga_g`, `pgv_m_s`, `pgd_m`, `arias_m_s`, `significant_duration_s` (5 to 95 % of the Arias
          intensity), the spectrum `sa_g`, and what is known of the recording.
        - "pairs" has a dictionary for each pair. It gives `id`, `components`, and the spectra `srss_g`,
          `geometric_mean_g`, `rotd50_g` and `rotd100_g`.
        - "warnings" is a list of sentences.

    Raises:
        InputError: If `read_records` refuses the input, if a period is out of range, or if the processing
            does not fit a record's length or time step.

    Example:
        >>> import numpy as np
        >>> np.savetxt("sine.txt", 0.3 * np.sin(np.linspace(0, 20 * np.pi, 1001)))
        >>> found = mafsal.describe_records("sine.txt", [0.5, 1.0], dt_s=0.01, units="g")
        >>> print(found["components"][0]["sa_g"])
    """
    collection = read_records(path, dt_s, units, one_series=one_series)
    processing: dict[str, Any] = {
        "trim_s": trim_s,
        "band_hz": band_hz,
        "new_dt_s": new_dt_s,
        "baseline_degree": baseline_degree,
    }
    is_corrected = band_hz is not None or baseline_degree is not None
    components, warnings = [], list(collection.warnings)
    for component in collection.components:
        try:
            acceleration_g, step_s = process(component.acceleration_g, component.dt_s, **processing)
        except InputError as error:
            raise error.at(component.file) from None
        components.append(
            {
                "name": component.name,
                "file": component.file,
                "vertical": component.vertical,
                "npts": len(acceleration_g),
                "dt_s": step_s,
                **asdict(measure(acceleration_g, step_s)),
                "sa_g": response_spectrum(acceleration_g, step_s, periods_s).tolist(),
                **component.known(),
            }
        )
        warnings += component.warnings
    if not is_corrected and (raw := [component.name for component in collection.components if component.raw]):
        warnings.append(f"Raw data, whose PGV and PGD mean little without a filter: {', '.join(raw)}.")
    said = set(warnings)
    warnings += [
        f"{pair.id}: {text}" for pair in collection.pairs for text in pair.warnings if text not in said
    ]
    pairs = [_describe_pair(pair, periods_s, processing) for pair in collection.pairs]
    return {"periods_s": list(periods_s), "components": components, "pairs": pairs, "warnings": warnings}


def _describe_pair(pair: Pair, periods_s: Sequence[float], processing: dict[str, Any]) -> dict[str, Any]:
    acceleration_g, dt_s = process(pair.acceleration_g, pair.dt_s, **processing)
    rotd50, rotd100 = rotd_spectra(acceleration_g, dt_s, periods_s)
    return {
        "id": pair.id,
        "components": list(pair.components),
        "srss_g": srss_spectrum(acceleration_g, dt_s, periods_s).tolist(),
        "geometric_mean_g": geometric_mean_spectrum(acceleration_g, dt_s, periods_s).tolist(),
        "rotd50_g": rotd50.tolist(),
        "rotd100_g": rotd100.tolist(),
    }


def describe_scaling(scaled: ScaledSuite) -> dict[str, Any]:
    """A scaled suite's tables as lists of rows, with None for what is unknown."""
    tables = {
        "records": scaled.records_table(),
        "checks": scaled.checks_table(),
        "spectra": scaled.spectra_table(),
        "matching": scaled.matching_table(),
    }
    return {
        "name": scaled.name,
        "method": scaled.method,
        "target": scaled.target,
        "range_s": list(scaled.range_s),
        "missing": list(scaled.missing),
        "warnings": list(scaled.warnings),
        **{
            key: json.loads(table.to_json(orient="records", double_precision=12))
            for key, table in tables.items()
        },
    }
