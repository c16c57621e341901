"""Four laboratory tests, modelled with Mafsal's defaults and taken through their measured displacements.

    python benchmarks/laboratory.py FOLDER [FIGURE]

FOLDER holds a CSV file for each building file of specimens/, under the same name, with the columns
`displacement_mm` and `shear_kN`. docs/evidence/validation.md says where the measurements come from.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

import mafsal
from mafsal.common.units import Array
from mafsal.postprocess.figures import style

SPECIMENS = sorted((Path(__file__).parent / "specimens").glob("*.toml"))
NOISE_MM = 1.0


def reversals(displacement_mm: Array) -> Array:
    """The displacements at which the test turned round, and its last."""
    turns = [find_peaks(sign * displacement_mm, prominence=NOISE_MM)[0] for sign in (1, -1)]
    return displacement_mm[[*np.sort(np.concatenate(turns)), -1]]


def loops(specimen: Path, folder: Path) -> tuple[str, Array, Array]:
    """The specimen's name, and its measured and computed rows of displacement in mm and shear in kN."""
    measured = pd.read_csv(folder / f"{specimen.stem}.csv")[["displacement_mm", "shear_kN"]].to_numpy()
    building = mafsal.read_building(specimen)
    run = mafsal.run_pushover(building, history_m=(reversals(measured[:, 0]) / 1000).tolist())
    if run.attrs["status"] != "ok":
        raise mafsal.AnalysisError(f"{building.name}: {run.attrs['message']}")
    curve = run.tables["capacity_curve"][["roof_displacement_m", "base_shear_kN"]].to_numpy()
    return building.name, measured, curve * [1000, 1]


def strength_and_work(loop: Array) -> Array:
    """The mean of the peak shears in the two directions in kN, and the work done in kN m."""
    return np.array([np.ptp(loop[:, 1]) / 2, np.trapezoid(loop[:, 1], loop[:, 0]) / 1000])


def main(folder: str, figure_path: str | None = None) -> None:
    with style.styled():
        figure, grid = style.panels(len(SPECIMENS), columns=2, height_in=2.5)
        for axes, specimen in zip(grid, SPECIMENS, strict=True):
            name, measured, computed = loops(specimen, Path(folder))
            (peak, work), (own_peak, own_work) = strength_and_work(measured), strength_and_work(computed)
            print(
                f"{name:32} peak {own_peak:4.0f} / {peak:4.0f} kN = {own_peak / peak:.2f}   "
                f"work {own_work:5.1f} / {work:5.1f} kN m = {own_work / work:.2f}"
            )
            axes.plot(*measured.T, color=style.GREY, linewidth=1.0, label="Measured")
            axes.plot(*computed.T, color=style.COLOURS[0], linewidth=0.6, label="Mafsal")
            axes.set_title(name)
        style.label_panels(grid, "Displacement (mm)", "Shear (kN)")
        style.legend(figure)
        if figure_path:
            figure.savefig(figure_path, dpi=150)


if __name__ == "__main__":
    main(*sys.argv[1:])
