"""Showing a batch's progress, and its closing summary."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console

if TYPE_CHECKING:
    from mafsal.batch import BatchSummary, Progress

_QUIET_S = 30.0
_LISTED_FAILURES = 10
_STATUS_WORDS = {"ok": "ok", "collapsed": "collapsed", "not_converged": "not converged", "failed": "failed"}


@contextmanager
def show_progress(console: Console | None = None) -> Iterator[Callable[[Progress], None]]:
    """The `progress` callback for `run_batch`: a bar on stderr, or a line now and then if that is a file."""
    console = console or Console(stderr=True)
    if not console.is_terminal or console.is_dumb_terminal:
        yield _plain_lines(console)
        return
    from rich import progress as bars

    columns = (
        bars.SpinnerColumn("line"),
        bars.BarColumn(bar_width=24),
        bars.TextColumn("{task.description}"),
    )
    # Rich would otherwise send stdout, and with it the output of --json, to the bar's stream.
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1.0, visible=False)

        def show(progress: Progress) -> None:
            # A Rich task that has once been complete stays so, and a batch may have several rounds.
            share = min(progress.fraction, 0.999)
            bar.update(task, completed=share, description=_describe(progress), visible=True)

        yield show


def print_summary(summary: BatchSummary, console: Console | None = None) -> None:
    """Print on stderr how the runs ended, and for the failed ones why, and where their logs are."""
    console = console or Console(stderr=True)
    counts = [
        f"{summary.counts[key]} {word}" for key, word in _STATUS_WORDS.items() if summary.counts.get(key)
    ]
    line = f"{summary.total} run{'' if summary.total == 1 else 's'} in {format_duration(summary.seconds)}"
    if counts:
        line += f": {', '.join(counts)}"
    _say(console, f"{line} ({summary.reused} reused)." if summary.reused else f"{line}.", "bold")
    for failure in summary.failures[:_LISTED_FAILURES]:
        _say(console, f"  {failure.name}: {failure.message}", "red")
        _say(console, f"    Log: {failure.log}")
    if unlisted := summary.failures[_LISTED_FAILURES:]:
        _say(console, f"  and {len(unlisted)} more, with logs in {unlisted[0].log.parent}", "red")
    if summary.failures:
        _say(console, "Run the same command again to retry the failed runs.")


def format_duration(seconds: float) -> str:
    """Such as `42 s`, `3 min 5 s` or `2 h 10 min`."""
    whole = round(seconds)
    if whole < 60:
        return f"{whole} s"
    if whole < 3600:
        return "{} min {} s".format(*divmod(whole, 60))
    return "{} h {} min".format(*divmod(round(seconds / 60), 60))


def _plain_lines(console: Console) -> Callable[[Progress], None]:
    shown: tuple[int, int, bool] | None = None
    shown_at = latest = math.inf

    def show(progress: Progress) -> None:
        nonlocal shown, shown_at, latest
        state = (progress.total, progress.done, progress.workers > 0)
        is_new_round, latest = progress.elapsed_s < latest, progress.elapsed_s
        is_due = progress.done == progress.total or progress.elapsed_s >= shown_at + _QUIET_S
        if progress.reused < progress.total and (is_new_round or (state != shown and is_due)):
            _say(console, _describe(progress))
            shown, shown_at = state, progress.elapsed_s

    return show


def _describe(progress: Progress) -> str:
    parts = [f"{progress.done}/{progress.total} runs"]
    if progress.reused:
        parts.append(f"{progress.reused} reused")
    if progress.failed:
        parts.append(f"{progress.failed} failed")
    if progress.remaining_s is None:
        parts.append("waiting for workers")
    elif progress.done < progress.total:
        parts.append(f"about {format_duration(max(progress.remaining_s, 1))} left")
    return ", ".join(parts)


def _say(console: Console, text: str, style: str | None = None) -> None:
    console.print(text, style=style, markup=False, emoji=False, highlight=False, soft_wrap=True)
