"""Running the `mafsal` command inside the test's own process."""

from unittest import mock

from typer.testing import CliRunner

from mafsal.cli.app import app
from mafsal.postprocess.source import Source


def command(*arguments, exit_code=0):
    """The result, with `stdout` and `stderr`. Reports draw only the figures that a report file chooses."""

    def quick_source(results, contents, lang, report):
        return Source(results, contents, lang, report.model_copy(update={"default_figures": False}))

    with mock.patch("mafsal.postprocess.report.Source", quick_source):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result
