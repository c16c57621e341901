"""Every run: how it ended, how hard the solver had to try, and what it cost."""

from __future__ import annotations

import json
from collections.abc import Iterator

import pandas as pd

from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import HEALTH, VERDICT, Caution, Section, Table, Topic

_STATUSES = ("ok", "collapsed", "not_converged", "failed")
_FIRST = ("building", "analysis", "record", "angle_deg", "scale", "status", "steps", "seconds", "retries")


def _runs(source: Source) -> pd.DataFrame:
    runs = source.runs
    labels = [name for text in runs.get("labels", pd.Series()).dropna().unique() for name in json.loads(text)]
    wanted = dict.fromkeys(
        [*_FIRST, *labels, "dt_s", "engine", "message", "run", "collapse_mechanism", "collapse_storey"]
    )
    return runs[[name for name in wanted if name in runs]]


def _health(source: Source) -> pd.DataFrame:
    runs = source.table("runs")
    counts = {f"runs_{status}": runs["status"] == status for status in _STATUSES}
    sums = (
        runs.reindex(columns=["steps", "retries", "seconds"]).fillna(0).astype({"steps": int, "retries": int})
    )
    table = runs[["building", "analysis"]].assign(runs=1, **counts).join(sums)
    return table.groupby(["building", "analysis"], sort=False).sum().reset_index()


def _sections(source: Source) -> Iterator[Section]:
    say, runs = source.say, source.table("runs")
    bad, seconds = runs[runs["status"] != "ok"], runs["seconds"].sum()
    content: list[str | Caution | Table] = [
        say(
            f"{len(runs) - len(bad)} of {len(runs)} runs reached their end. All took {seconds:.0f} s. "
            "A step that did not converge is never accepted: it is tried again, and counted as a retry.",
            f"{len(runs)} analizden {len(runs) - len(bad)} tanesi sonuna ulaştı. Süre: {seconds:.0f} s. "
            "Yakınsamayan bir adım hiçbir zaman kabul edilmez: yeniden denenir ve bu denemeler sayılır.",
        )
    ]
    if len(bad):
        counts = bad["status"].value_counts()
        ends = ", ".join(f"{count} {source.term(status)}" for status, count in counts.items())
        english = f"Not every run reached its end ({ends}). They are listed under Health of the runs."
        turkish = (
            f"Bazı analizler sonuna ulaşmadı ({ends}). Bunlar Analizlerin durumu bölümünde listelenmiştir."
        )
        yield Section("", VERDICT + 89, [Caution(say(english, turkish))])
        caption = say("Runs that did not reach their end", "Sonuna ulaşmayan analizler")
        content.append(Table(bad.reindex(columns=["run", "status", "steps", "message"]), caption, "runs"))
    caption = say("Runs by building and analysis", "Bina ve analiz türüne göre analizler")
    content.append(Table(source.table("health")[list(_health(source))], caption, "health"))
    yield Section("", HEALTH, content)


TOPIC = Topic(
    {"runs": _runs, "health": _health},
    _sections,
    {
        "run": ("Run", "Analiz"),
        "runs": ("Runs", "Analiz sayısı"),
        "runs_ok": ("Ok", "Tamam"),
        "runs_collapsed": ("Collapsed", "Göçen"),
        "runs_not_converged": ("Not converged", "Yakınsamayan"),
        "runs_failed": ("Failed", "Başarısız"),
        "steps": ("Steps", "Adım"),
        "retries": ("Retries", "Yeniden deneme"),
        "seconds": ("Time (s)", "Süre (s)"),
        "message": ("Message", "İleti"),
        "pattern": ("Load pattern", "Yük dağılımı"),
        "dt_s": ("Time step (s)", "Zaman adımı (s)"),
    },
)
