import json

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from mafsal.cli import record, scale
from mafsal.common.errors import InputError


def run(module, *arguments):
    app = typer.Typer()
    app.command()(module.command)
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False).stdout


@pytest.fixture
def resonance(tmp_path):
    """A minute of a 1 Hz wave of 0.1 g, which a 5 %-damped oscillator of 1 s amplifies ten times."""
    path = tmp_path / "[bold] dalga.txt"
    np.savetxt(path, 98.0665 * np.sin(2 * np.pi * np.arange(6000) * 0.01))
    return path


@pytest.mark.parametrize("periods", ["0.0,1", "0, 1", "0,0;1,0"])
def test_record_prints_json(resonance, periods):
    printed = run(record, resonance, "--dt", "0,01", "--units", "cm/s2", "--periods", periods, "--json")
    (component,) = json.loads(printed)["components"]
    assert (component["name"], component["npts"], component["dt_s"]) == ("[bold] dalga", 6000, 0.01)
    assert [component["pga_g"], *component["sa_g"]] == pytest.approx([0.1, 0.1, 1.0], rel=1e-3)


def test_record_prints_names_as_they_are(resonance):
    printed = run(record, resonance, "--dt", 0.01, "--units", "gal", "--trim", "0,10")
    assert "[bold] dalga 1001" in " ".join(printed.split())


def test_periods_that_may_hold_a_decimal_comma_are_refused(resonance):
    with pytest.raises(InputError, match="ambiguous"):
        run(record, resonance, "--dt", 0.01, "--units", "gal", "--periods", "0,2")


def test_scale_prints_checks_and_draws(resonance, tmp_path):
    suite = tmp_path / "suite.toml"
    suite.write_text(
        "name = '$\\bad{$ [/x]'\ntarget = {sds = 1, sd1 = 0.4}\n"
        f"[[pairs]]\nid = 'W'\nfiles = '{resonance.name}'\ndt_s = 0.01\nunits = 'gal'\nfactor = 2\n",
        encoding="utf-8",
    )
    printed = run(scale, suite, "--period", "0,5", "--plot", tmp_path / "new" / "a.png")
    assert "$\\bad{$ [/x]" in printed and "NOT MET  2.5.2.1" in printed
    assert (tmp_path / "new" / "a.png").read_bytes().startswith(b"\x89PNG")
    summary = json.loads(run(scale, suite, "--period", 0.5, "--json"))
    assert (summary["records"][0]["scale"], summary["records"][0]["rsn"]) == (2, None)
    assert summary["range_s"] == [0.1, 0.75]
    with pytest.raises(InputError, match="--building"):
        run(scale, suite)


def test_one_series_reads_several_values_a_line(tmp_path, resonance):
    np.savetxt(tmp_path / "rows.txt", np.loadtxt(resonance).reshape(-1, 8))
    arguments = (tmp_path / "rows.txt", "--dt", 0.01, "--units", "gal", "--periods", "1", "--json")
    with pytest.raises(InputError, match="--one-series"):
        run(record, *arguments)
    (component,) = json.loads(run(record, *arguments, "--one-series"))["components"]
    assert (component["npts"], component["sa_g"]) == (6000, pytest.approx([1.0], rel=1e-3))
