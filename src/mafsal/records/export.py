"""A suite's motions as files that other programs read."""

from __future__ import annotations

import re

from mafsal.records.scaled import ScaledSuite

_VALUES_A_LINE = 5


def at2_files(scaled: ScaledSuite) -> dict[str, bytes]:
    """Each component as it is run, with its factor applied, in PEER's AT2 format, by the name of its file."""
    files = {}
    for stem, pair, factor in zip(file_stems(scaled), scaled.pairs, scaled.factors, strict=True):
        done = f"matched to {scaled.target}" if scaled.seeds else f"scaled by {factor:g}"
        for number, (name, row) in enumerate(zip(pair.components, pair.acceleration_g, strict=True), 1):
            if name:
                values = [f"{value:15.7E}" for value in factor * row]
                head = [
                    f"Written by Mafsal: {pair.id}, {done}",
                    f"{pair.event or pair.id}, {pair.year or ''}, {pair.station}, {name}",
                    "ACCELERATION TIME SERIES IN UNITS OF G",
                    f"NPTS={len(values):7d}, DT={pair.dt_s:10.6f} SEC",
                ]
                lines = [" ".join(line.splitlines()) for line in head]
                lines += [
                    "".join(values[k : k + _VALUES_A_LINE]) for k in range(0, len(values), _VALUES_A_LINE)
                ]
                files[f"{stem}-{number}.AT2"] = "\r\n".join([*lines, ""]).encode("utf-8")
    return files


def file_stems(scaled: ScaledSuite) -> list[str]:
    """Each pair's place in the suite and its id, so that no two names are alike on any disk."""
    return [f"{k:02d}-{re.sub(r'[^0-9A-Za-z.+-]+', '_', pair.id)}" for k, pair in enumerate(scaled.pairs, 1)]
