"""Both engines beside the exported script with textbook settings: two buildings under three real pairs.

    python benchmarks/speed.py FOLDER [WORKERS]

Times are CPU seconds in a fresh process, from the building as read to the run's peaks. They include
building the model and loading the compiled solver. Each finished run is kept in
FOLDER, so the benchmark can be stopped and taken up again; empty the folder for a fresh one.
"""

import json
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mafsal
from mafsal.analyses.solver import Solver
from mafsal.analyses.time_history import prepare_shaking, shake
from mafsal.engine.nonlinear import build_model
from mafsal.engine.responses import Sampler
from mafsal.models.member_table import members_table
from mafsal.store.demands import PeakDemands, storey_peaks

HERE = Path(__file__).parent
BUILDINGS = ("5KPC_0.60", "5KC")
PAIRS = 3
SOLVERS = {"opensees": Solver(), "fast": Solver(engine="fast")}


def textbook(building: mafsal.Building, pair: mafsal.Pair, scale: float) -> mafsal.Entry:
    """Run the exported script, reading the model after each of its steps."""
    script: dict[str, Any] = {}
    motion = {"acceleration_g": pair.acceleration_g, "dt_s": pair.dt_s, "scale": scale}
    exec(mafsal.export_script(building, **motion, textbook=True), script)
    ops, floors = script["load_opensees"](), []
    sampler, peaks = Sampler(ops, build_model(building)), PeakDemands(members_table(building))
    steps = len(script["GROUND_M_S2"][0]) - 1
    for step, _ in enumerate(script["analyse"](ops)):
        sampler.sample()
        if step % 50 == 0 or step == steps:
            histories, members = sampler.flush()
            floors.append(histories)
            peaks.add(members)
    joined = {name: np.concatenate([piece[name] for piece in floors]) for name in floors[0]}
    joined["floor_acceleration_m_s2"] += np.transpose(script["GROUND_M_S2"])[:, None]
    return mafsal.Entry({"steps": steps}, joined, {"storeys": storey_peaks(joined), **peaks.tables()})


def measure(folder: Path, case: tuple[str, str, int]) -> dict[str, Any]:
    way, name, index = case
    kept = folder / f"{way}-{name}-{index}.json"
    if kept.exists():
        return json.loads(kept.read_text())
    os.dup2(os.open(kept.with_suffix(".log"), os.O_WRONLY | os.O_CREAT), 2)
    building = mafsal.read_building(HERE.parent / "models" / f"{name}.toml")
    suite = mafsal.scale_for_buildings(mafsal.read_suite(HERE / "speed.toml"), [building])
    pair, scale = suite.pairs[index], suite.factors[index]
    start = time.process_time()
    if way == "textbook":
        run = textbook(building, pair, scale)
    else:
        shaking = prepare_shaking(building, pair.acceleration_g, pair.dt_s, scale, 0.0, SOLVERS[way])
        run = shake(build_model(building), shaking, SOLVERS[way])
        assert (run.attrs["status"], run.attrs["engine"]) == ("ok", way), run.attrs
    seconds = time.process_time() - start
    storeys, hinges = run.tables["storeys"], run.tables["hinges"].merge(members_table(building), on="member")
    beams = hinges[hinges["kind"] == "beam"].groupby(["storey", "direction_x", "member"])[
        "plastic_rotation_rad"
    ]
    row = {"way": way, "building": name, "record": pair.id, "seconds": seconds, "steps": run.attrs["steps"]}
    row |= {peak: storeys[peak].max() for peak in ("displacement_m", "drift_ratio", "shear_kN")}
    row["top_shear_kN"] = storeys.loc[storeys["storey"] == len(building.floors), "shear_kN"].max()
    row["plastic_rotation_rad"] = beams.max().groupby(["storey", "direction_x"]).mean().max()
    for material, strains in run.tables["wall_strains"].groupby("material")["strain"]:
        row[f"{material}_strain"] = strains.max()
    accelerations = np.abs(run.arrays["floor_acceleration_m_s2"]).max(axis=(0, 2)).tolist()
    row |= {f"floor_{floor}_m_s2": peak for floor, peak in enumerate(accelerations, 1)}
    kept.write_text(json.dumps(row))
    return row


def compile_solver() -> None:
    """Once for an installation, and so no part of a run's time."""
    building = mafsal.read_building(HERE.parent / "models" / "three-storey-frame.toml")
    mafsal.run_time_history(building, [0.0, 0.1, 0.0], 0.01, solver={"engine": "fast"})


def main(folder: str, workers: str = "2") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    compile_solver()
    ways = ("textbook", *SOLVERS)
    cases = [(way, name, k) for name in BUILDINGS for k in reversed(range(PAIRS)) for way in ways]
    with ProcessPoolExecutor(int(workers), max_tasks_per_child=1) as pool:
        runs = pd.DataFrame(pool.map(partial(measure, Path(folder)), cases))
    runs = runs.set_index(["way", "building", "record"]).sort_index()
    print(runs.to_string(float_format="{:.4g}".format))
    peaks = runs.columns.difference(["seconds", "steps"], sort=False)
    for way in SOLVERS:
        print(f"\nPeaks of {way} over textbook, less 1, in %:")
        print((100 * (runs.loc[way, peaks] / runs.loc["textbook", peaks] - 1)).round(1).to_string())
    seconds = runs["seconds"].unstack("way")
    seconds.loc[("all", ""), :] = seconds.sum()
    print(
        "\nTimes faster:",
        seconds[list(SOLVERS)].rdiv(seconds["textbook"], axis=0).round(1).to_string(),
        sep="\n",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
