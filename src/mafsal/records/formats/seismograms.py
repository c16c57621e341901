"""SAC and miniSEED, read by ObsPy, which is an extra."""

from __future__ import annotations

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.text import fold, read_bytes
from mafsal.records.motion import Metadata
from mafsal.records.samples import NotAccelerationError, Series, named_after_file, parse_units

_SAC_VERSION = slice(304, 308)
_SAC_ACCELERATION = 8
_SAC_OTHER_QUANTITIES = {6: "displacement", 7: "velocity"}


def format_of(data: bytes) -> str | None:
    """The name of the format, told without ObsPy."""
    if re.match(rb"[0-9 \0]{6}[DRQM][ \0]", data) and b"\0" in data[:64]:
        return "miniSEED"
    versions = {int.from_bytes(data[_SAC_VERSION], "little"), int.from_bytes(data[_SAC_VERSION], "big")}
    return "SAC" if len(data) >= 632 and versions & {6, 7} else None


def parse(data: bytes, file: str) -> list[Series] | None:
    name = format_of(data)
    if name is None:
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import obspy
    except ImportError:
        raise InputError(
            f"this is a {name} file, which is not read without ObsPy.",
            cure='Install it: pip install "mafsal[obspy]".',
        ) from None
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            traces = obspy.read(io.BytesIO(data), format="SAC" if name == "SAC" else "MSEED")
    except Exception as error:  # ObsPy has no one class for its errors
        raise InputError(
            f"ObsPy cannot read this {name} file ({str(error)[:120]}).", cure="Download it again."
        ) from None
    # ObsPy goes on without a miniSEED record that is cut or spoilt, and at most warns of it.
    if name != "SAC" and len(data) % min(trace.stats.mseed.record_length for trace in traces):
        raise InputError("the miniSEED file is cut short within a record.", cure="Download it again.")
    doubts = {f"drew a warning from ObsPy: {str(one.message)[:160]}" for one in complaints if name != "SAC"}
    channels = [trace.id for trace in traces]
    for channel in channels:
        if channels.count(channel) > 1:
            raise InputError(f"the channel {channel} has gaps or overlaps.", cure="Download it whole.")
    series = [_series(trace, file) for trace in traces]
    return [replace(one, doubts=(*one.doubts, *sorted(doubts))) for one in series]


def _series(trace: Any, file: str) -> Series:
    stats, sac = trace.stats, trace.stats.get("sac", {})
    if quantity := _SAC_OTHER_QUANTITIES.get(sac.get("idep")):
        raise NotAccelerationError(
            f"this is a {quantity} file, not an accelerogram.", cure="Use the acceleration file."
        )
    if trace.data.dtype.kind not in "if" or not np.isfinite(trace.data).all():
        raise InputError(f"the channel {trace.id} has samples that are not finite numbers.")
    # SAC's acceleration is in nm/s² by its manual, and in m/s², cm/s² or g in practice: the user must say.
    series = replace(named_after_file(file, trace.data.astype(float)), dt_s=float(f"{stats.delta:.7g}"))
    if "depmin" in sac and "depmax" in sac:
        series = replace(series, stated_peak=float(max(abs(sac["depmin"]), abs(sac["depmax"]))))
    if stats.station and stats.channel:
        series = _described(series, stats, sac)
    if series.values.any() and (series.values == series.values.round()).all():
        return _from_counts(series, trace, file)
    if re.fullmatch(".H.", stats.channel) and sac.get("idep") != _SAC_ACCELERATION:
        return replace(series, doubts=("is a seismometer's channel: check that it is not velocity.",))
    return series


def _described(series: Series, stats: Any, sac: Any) -> Series:
    station = ".".join(filter(None, (stats.network, stats.station, stats.location)))
    has_origin = "o" in sac and "evla" in sac
    time = stats.starttime + (float(sac["o"] - sac.get("b", 0)) if has_origin else 0)
    # Channels of one recording may start a few seconds apart, so the nearest minute stands for them.
    date = (time if has_origin else time + 30).strftime("%Y-%m-%d %H:%M")
    magnitude = round(float(sac["mag"]), 2) if "mag" in sac else None
    return replace(
        series,
        name=stats.channel,
        metadata=Metadata(event=date if has_origin else "", station=station, magnitude=magnitude),
        recording=f"{date} {station}.{stats.channel[:-1]}",
        date=date,
        direction=f"{sac['cmpaz'] % 360:03.0f}" if "cmpaz" in sac else stats.channel[-1],
        start_time=str(stats.starttime)[:22],
        vertical=bool(sac.get("cmpinc") in (0, 180)) or stats.channel.endswith("Z"),
    )


def _from_counts(series: Series, trace: Any, file: str) -> Series:
    """A recorder's counts, divided by the sensitivity in the station's StationXML file beside this one."""
    import obspy

    beside = sorted(Path(file).parent.glob("*.[xX][mM][lL]")) if trace.stats.station else []
    for path in (path for path in beside if fold(trace.stats.station) in fold(path.name)):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                inventory = obspy.read_inventory(io.BytesIO(read_bytes(path)), format="STATIONXML")
                sensitivity = inventory.get_response(trace.id, trace.stats.starttime).instrument_sensitivity
            values = (series.values - series.values.mean()) * (1 / float(sensitivity.value))
        except Exception:  # not StationXML, or it lacks this channel at this time
            continue
        if fold(str(sensitivity.input_units)) in ("m/s", "m"):
            raise NotAccelerationError(
                f"{trace.id} is a seismometer's channel, not an accelerogram.", cure="Use HNE and HNN."
            )
        units = parse_units(str(sensitivity.input_units))
        note = f"is in counts, which are divided by the sensitivity in {path.name} after removing their mean."
        return replace(series, values=values, units=units, stated_peak=None, raw=True, doubts=(note,))
    raise InputError(
        f"the samples of {series.name} are a recorder's counts, not accelerations.",
        cure="Put the station's StationXML file in the same folder, unpacked, with the station in its name.",
    )
