"""The buildings that a sweep made, as building files in the output folder."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

import tomli_w

from mafsal.store.owned import OwnedFiles
from mafsal.studies.case import Case

_LEDGER = ".model-files.json"


def write_model_files(folder: Path, cases: Iterable[Case]) -> None:
    """Write models/NAME.toml for each generated case. Earlier ones go, unless they were edited."""
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for case in cases:
        if case.generated:
            stem = re.sub(r"[^\w.+=-]+", "_", case.building.name)
            while stem.lower() in taken:
                stem += "_"
            taken.add(stem.lower())
            files[f"models/{stem}.toml"] = tomli_w.dumps(case.building.to_data()).encode("utf-8")
    OwnedFiles(folder, _LEDGER).write(files)
