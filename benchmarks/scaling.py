"""Two workers beside one, and a building with ten times the members. It needs an idle machine.

    python benchmarks/scaling.py [fast] [opensees]

Each case is a whole study without its report: the strongest 4 s of one pair, at eight angles or at two.
The time of a step is that of the quickest run, which a worker makes with all its code loaded.
"""

import sys
import tempfile
import threading
import time
import tomllib
from contextlib import suppress
from pathlib import Path

import psutil
import tomli_w

import mafsal

FRAME = Path(__file__).parents[1] / "models" / "5KC.toml"
SUITE = {
    "name": "short",
    "pairs": [{"source": "fema-p695", "rsn": 125, "factor": 1.0, "processing": {"trim_s": [2.5, 6.5]}}],
    "scaling": {"method": "given"},
}


def frame(bays: int, storeys: int) -> dict[str, object]:
    """5KC's larger column, beam and slab load, on a square plan."""
    data = tomllib.loads(FRAME.read_text(encoding="utf-8"))
    data["grid"] = {
        "x_m": {str(k + 1): 5 * k for k in range(bays + 1)},
        "y_m": {chr(ord("A") + k): 5 * k for k in range(bays + 1)},
    }
    data["sections"] = {
        "C": data["sections"]["C55"],
        "B": data["sections"]["B50x32"] | {"top": "5Φ16", "bottom": "3Φ16"},
    }
    return data | {
        "storey_heights_m": [3.0] * storeys,
        "columns": [{"at": "all", "section": "C"}],
        "beams": [{"on": "all", "section": "B"}],
        "slabs": [{"dead_kN_m2": 5.81, "live_kN_m2": 2.0}],
        "line_loads": [],
    }


def measure(building: dict[str, object], runs: int, jobs: int, engine: str = "opensees") -> float:
    largest, done = 0, threading.Event()

    def watch() -> None:
        nonlocal largest
        while not done.wait(0.5):
            with suppress(psutil.Error):
                largest = max([largest, *(child.memory_info().rss for child in psutil.Process().children())])

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        motions = {"suite": "suite.toml", "angles_deg": [45.0 * k for k in range(runs)]}
        study = {"name": "scaling", "buildings": ["building.toml"], "time_history": motions}
        study["solver"] = {"engine": engine, "cross_check": 0}
        for file, data in (("building", building), ("suite", SUITE), ("study", study)):
            (folder / f"{file}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
        threading.Thread(target=watch, daemon=True).start()
        start = time.perf_counter()
        mafsal.run_study(folder / "study.toml", folder / "out", jobs=jobs, report=False)
        seconds = time.perf_counter() - start
        done.set()
        with mafsal.open_results(folder / "out") as results:
            table = results.runs
        assert (table["status"] == "ok").all()
        size = (folder / "out" / "results.h5").stat().st_size
        members = len(mafsal.make_building(building).members)
        print(
            f"{engine:8} {members:5} members, {runs} runs, {jobs} at a time:"
            f" {seconds:6.1f} s, {1000 * (table['seconds'] / table['steps']).min():7.2f} ms a step,"
            f" worker {largest / 1e6:4.0f} MB, file {size / 1e6:.2f} MB",
            flush=True,
        )
    return seconds


def main(*engines: str) -> None:
    small = frame(5, 5)
    for engine in engines or ("fast", "opensees"):
        if engine == "fast":
            measure(frame(1, 1), 1, 1, engine)  # compiles the solver, if nothing has yet
        measure(small, 2, 1, engine)
        measure(frame(12, 10), 2, 1, engine)
        one, two = (measure(small, 8, jobs, engine) for jobs in (1, 2))
        print(f"Two workers give {one / two:.2f} times one.")


if __name__ == "__main__":
    main(*sys.argv[1:])
