"""Formats that Mafsal knows by sight and does not read. Their files are named, and not called damaged."""

from __future__ import annotations

import re

from mafsal.common.errors import InputError
from mafsal.common.text import fold

_CONVERT = "Download the record in another format, or save it as columns of time and acceleration."
_UNPACK = "Unpack it first."

_BINARY = (
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"BZh[1-9]1AY|\xfd7zXZ", "a bzip2 or xz archive", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an old or locked Office document", "Save the samples as XLSX or CSV."),
    (rb"PK\x03\x04", "an Office document other than XLSX", "Save the samples as XLSX or CSV."),
    (rb"%PDF", "a PDF document", None),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", None),
    (rb"MATLAB [57]", "a MATLAB file", _CONVERT),
    (rb"\x89HDF", "an HDF5 or ASDF file", _CONVERT),
    (rb"\x93NUMPY", "a NumPy file", _CONVERT),
    (rb"MS\x03", "a miniSEED 3 file", _CONVERT),
    (rb"[0-9]{6}V ", "a full SEED volume", _CONVERT),
    (rb"K[\x00\x01]\x01", "a Kinemetrics EVT file", _CONVERT),
)
_TEXT = (
    (r"\(format v0?1\.[0-9]+ with", "a COSMOS file"),
    (r"accelerogram .*(gns science|geological and nuclear)", "a GeoNet file"),
    (r"\* vol1ds", "a BHRC file"),
    (r"accelerogram data of volume i", "a USC file"),
    (r"^response and fourier amplitude spectra", "a CSMIP volume 3 file of spectra"),
    (r"^uncorrected accelerogram data", "an uncorrected volume 1 file of CSMIP or RENADIC"),
    (r"#earthquake information|#stationcode", "a CWB file"),
    (r"instituto de ingenieria, unam|archivo estandar de aceleracion", "a UNAM (ASA) file"),
    (r"year=[0-9]+ julian day=", "an old USGS (BAP) file"),
    (r"^(wid2|begin gse)", "a GSE2 file"),
    (r"^timeseries \S+, [0-9]+ samples", "an SLIST or TSPAIR file"),
    (r"-12345\.0+ -12345\.0+", "an alphanumeric SAC file"),
    (r'table: "|\$ program information', "a SAP2000 or ETABS model"),
    (r"^<\?xml", "an XML file"),
)


def _refusal(name: str, cure: str | None) -> InputError:
    return InputError(f"this is {name}, which Mafsal does not read as a record.", cure=cure)


def refuse_binary(data: bytes) -> None:
    for mark, name, cure in _BINARY:
        if re.match(mark, data):
            raise _refusal(name, cure)


def refuse_text(lines: list[str]) -> None:
    top = "\n".join(fold(line[:200]) for line in lines[:25]).lstrip()
    for mark, name in _TEXT:
        if re.search(mark, top):
            raise _refusal(name, _CONVERT)
