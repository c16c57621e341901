"""Both models of hinges against laboratory tests of columns, frames and walls.

    python benchmarks/database FOLDER OUT

FOLDER holds the tests, which docs/evidence/validation.md describes. OUT gets the scores and figures.
Scores that are already in OUT are kept, so empty it after a change to Mafsal.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import columns
import figures
import frames
import pandas as pd
import specimens
import walls

HINGES = ("code", "degrading")


def kept(path: Path, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    if not path.exists():
        make().to_csv(path, index=False)
    return pd.read_csv(path)


def each(tests: pd.DataFrame, score: Callable[[Any], dict[str, Any]]) -> pd.DataFrame:
    return tests.merge(pd.DataFrame(map(score, tests.itertuples())))


def main(folder: Path, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    tests = {name: pd.read_csv(folder / f"{name}.csv") for name in ("columns", "frames", "walls")}
    histories = pd.read_csv(folder / "column_histories.csv").groupby("peer_no")["displacement_mm"]
    named = kept(out / "columns-named.csv", partial(columns.named_failures, tests["columns"]))
    of_columns, of_frames = {}, {}
    for hinges in HINGES:

        def column(test: Any, hinges: str = hinges) -> dict[str, Any]:
            return columns.score(test, histories.get_group(test.peer_no).to_numpy(), hinges)

        scores = kept(out / f"columns-{hinges}.csv", partial(each, tests["columns"], column))
        of_columns[hinges] = scores.merge(named)
        frame = partial(frames.score, hinges=hinges)
        of_frames[hinges] = kept(out / f"frames-{hinges}.csv", partial(each, tests["frames"], frame))
    of_walls, whole = walls.score(tests["walls"]), specimens.specimens(folder)
    loops = {(test.title, hinges): specimens.score(test, hinges) for test in whole for hinges in HINGES}
    for table in (
        pd.DataFrame({hinges: columns.summary(scores) for hinges, scores in of_columns.items()}),
        pd.DataFrame({hinges: frames.summary(scores) for hinges, scores in of_frames.items()}),
        pd.DataFrame(result.scores for result in loops.values()).round(3),
        walls.summary(of_walls),
    ):
        print(table.to_string(), end="\n\n")
    figures.draw_columns(of_columns, out / "columns.png")
    figures.draw_frames_and_walls(of_frames, of_walls, out / "frames-and-walls.png")
    figures.draw_loops(loops, whole, out / "loops.png")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
