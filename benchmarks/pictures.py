"""Redraw every picture of the README and the manual, running what it needs.

    python benchmarks/pictures.py SHARED OUT [PICTURE ...]

SHARED holds what cannot be redistributed: the records of Kurt (2023) in records/kurt-2023, and the
laboratory tests in validation/. OUT keeps the runs, so a second call goes on where the first stopped. All
of it takes about an hour on two cores. Name pictures, such as wall-ratio, to redraw only those.
"""

import contextlib
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import axes_and_signs
import laboratory

import mafsal
from mafsal.batch import package_key

ROOT = Path(__file__).resolve().parents[1]
FIGURES = ROOT / "docs" / "figures"


class Folders(NamedTuple):
    shared: Path
    out: Path


def from_study(study: str, figure: str, folders: Folders) -> Path:
    """A figure of a bundled study's report."""
    records = [folders.shared / "records" / study] if study == "kurt-2023" else []
    file, out = ROOT / "analyses" / f"{study}.toml", folders.out / study
    result = mafsal.run_study(file, out, record_folders=records)
    if result.summary.failed:
        sys.exit(f"{result.summary.failed} runs of {study} failed. See {result.folder}.")
    return result.folder / "figures" / f"{figure}.png"


def from_database(figure: str, folders: Folders) -> Path:
    """The benchmark keeps its scores whatever the code, so each state of the code gets its own folder."""
    out = folders.out / f"database-{package_key()[:8]}"
    picture = out / f"{figure}.png"
    if not picture.exists():
        tests = folders.shared / "validation" / "database"
        subprocess.run([sys.executable, ROOT / "benchmarks" / "database", tests, out], check=True)
    return picture


def from_laboratory(folders: Folders) -> Path:
    picture = folders.out / "laboratory.png"
    laboratory.main(str(folders.shared / "validation"), str(picture))
    return picture


def from_sketch(folders: Folders) -> Path:
    picture = folders.out / "axes-and-signs.png"
    axes_and_signs.draw(picture)
    return picture


def from_notebook(folders: Folders) -> Path:
    """Save the tutorial's files, run its study, and then run the notebook."""
    import nbclient
    import nbformat

    tutorials, workspace = ROOT / "docs" / "tutorials", folders.out / "tutorial"
    page = (tutorials / "tutorial.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"`([\w/.-]+\.(?:toml|csv))`:\n\n```\w+\n(.*?)^```", page, re.S | re.M):
        (workspace / name).parent.mkdir(parents=True, exist_ok=True)
        (workspace / name).write_text(text, encoding="utf-8")
    with contextlib.chdir(workspace):
        mafsal.run_study("analyses/house.toml", report=False)
        nbclient.execute(nbformat.read(tutorials / "thesis-figure.ipynb", as_version=4))
    return workspace / "thesis-figure.png"


PICTURES: dict[str, Callable[[Folders], Path]] = {
    "axes-and-signs": from_sketch,
    "thesis-figure": from_notebook,
    "laboratory": from_laboratory,
    "tests-columns": partial(from_database, "columns"),
    "tests-frames-and-walls": partial(from_database, "frames-and-walls"),
    "tests-loops": partial(from_database, "loops"),
    "fragility": partial(from_study, "fragility", "fragility-three-storey-frame"),
    "old-frame-capacity": partial(from_study, "old-frame", "capacity_curves"),
    "old-frame-fragility": partial(from_study, "old-frame", "fragility-open_ground"),
    "kurt-2023-displacements": partial(from_study, "kurt-2023", "figure-4.1"),
    "kurt-2023-beams": partial(from_study, "kurt-2023", "figure-4.3"),
    "wall-ratio": partial(from_study, "wall-ratio", "answer"),
    "wall-sweep": partial(from_study, "wall-sweep", "answer"),
}


def main(shared: str, out: str, *names: str) -> None:
    if unknown := set(names) - PICTURES.keys():
        sys.exit(f"There is no picture {', '.join(sorted(unknown))}. Choose from {', '.join(PICTURES)}.")
    folders = Folders(Path(shared).resolve(), Path(out).resolve())
    folders.out.mkdir(parents=True, exist_ok=True)
    for name in names or PICTURES:
        shutil.copyfile(PICTURES[name](folders), FIGURES / f"{name}.png")
        print(f"Redrew docs/figures/{name}.png.", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
