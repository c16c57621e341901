import io
from pathlib import Path

import pytest
from rich.console import Console

from mafsal.batch import BatchSummary, Failure, Progress
from mafsal.cli.progress import format_duration, print_summary, show_progress


def moment(done, elapsed_s, remaining_s=185.0, failed=0):
    return Progress(100, done, failed, 0, 2, done / 100, elapsed_s, remaining_s)


def test_a_file_gets_a_few_plain_lines_on_stderr(capsys, monkeypatch):
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    with show_progress() as show:
        for done in [*range(101), 100]:
            show(moment(done, done / 2, failed=int(done > 50)))
    out, err = capsys.readouterr()
    assert out == ""
    assert err.splitlines() == [
        "0/100 runs, about 3 min 5 s left",
        "60/100 runs, 1 failed, about 3 min 5 s left",
        "100/100 runs, 1 failed",
    ]


def test_a_terminal_gets_a_bar_and_stdout_is_left_alone(capsys):
    screen = io.StringIO()
    terminal = Console(file=screen, force_terminal=True, legacy_windows=False, width=100, _environ={})
    with show_progress(terminal) as show:
        show(moment(40, 1.0, remaining_s=None, failed=2))
        print("{}")
    assert "40/100 runs, 2 failed, waiting for workers" in screen.getvalue()
    assert "━" in screen.getvalue()
    assert capsys.readouterr().out == "{}\n"


def test_the_summary_adds_up_rounds_and_shows_users_text_as_it_is():
    failures = tuple(Failure(f"[bold]:fire:{n}", "It [/broke].", Path("logs", f"{n}.log")) for n in range(12))
    summary = BatchSummary({"ok": 3, "failed": 12}, 2, 50.0, failures)
    screen = io.StringIO()
    print_summary(summary + BatchSummary({"not_converged": 1, "ok": 1}, 0, 20.0), Console(file=screen))
    lines = screen.getvalue().splitlines()
    assert lines[0] == "17 runs in 1 min 10 s: 4 ok, 1 not converged, 12 failed (2 reused)."
    assert lines[1] == "  [bold]:fire:0: It [/broke]."
    assert lines[-2] == "  and 2 more, with logs in logs"


@pytest.mark.parametrize(("seconds", "text"), [(0.2, "0 s"), (59.6, "1 min 0 s"), (7199, "2 h 0 min")])
def test_durations(seconds, text):
    assert format_duration(seconds) == text
