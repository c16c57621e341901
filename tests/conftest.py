from pathlib import Path

import pytest
from figure_checks import empty_panels
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def workspace():
    """The repository root, which holds models/, records/, analyses/ and postprocess/."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The reference data beside the checkout, which cannot be redistributed."""
    folder = ROOT.parent / "shared"
    if not (folder / "records").is_dir():
        pytest.skip("needs the reference data in ../shared, which is not redistributed")
    return folder


@pytest.fixture(scope="session", autouse=True)
def reports_in_one_process():
    """The tests already take every core, so further workers for the figures would only cost time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mafsal.postprocess.report.default_workers", lambda: 1)
        yield


@pytest.fixture(scope="session", autouse=True)
def no_report_has_an_empty_panel():
    """Every figure of every report that a test writes is looked at."""
    from mafsal.postprocess import page

    draw = page.draw

    def checked(source, kind, options):
        drawing = draw(source, kind, options)
        assert empty_panels(drawing.figure) == [], f"{kind} {options}"
        return drawing

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "draw", checked)
        yield
