"""The manual's examples, run as a reader would run them."""

import ast
import contextlib
import json
import os
import pydoc
import re
import shlex
from pathlib import Path

import nbformat
import pytest
import typer
from commands import command
from matplotlib.image import imread
from nbclient import NotebookClient

import mafsal
from mafsal.cli.app import app
from mafsal.postprocess.catalogue import draw
from mafsal.postprocess.report import open_source
from mafsal.schemas import input_schema

ROOT = Path(__file__).parents[1]
PATHS = {path.name: path for path in (*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md")))}
PAGES = {name: path.read_text(encoding="utf-8") for name, path in PATHS.items()}
# On these pages the commands are steps to follow. Elsewhere they start long studies, and are only parsed.
WALK_THROUGHS = ("tutorial.md", "hizli-baslangic.md", "input-files.md", "geometry.md", "importing.md")
BLOCK = re.compile(
    r"(?P<lead>[^\n]*)\n\n```(?P<language>\w*|\{[^\n]*)(?P<skip> no-test)?\n(?P<text>.*?)^```", re.S | re.M
)
SAVED_AS = re.compile(r"`([\w/.-]+\.(?:toml|csv))`(?: adıyla kaydedin)?:$")


def words_of(block):
    lines = block["text"].replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def follow(page):
    """Save the page's files and run its examples, from the present folder. Returns what they defined."""
    names = {}
    for block in BLOCK.finditer(PAGES[page]):
        if block["skip"]:
            continue
        if block["language"] == "python":
            exec(compile(block["text"], page, "exec"), names)
        elif page in WALK_THROUGHS and (saved := SAVED_AS.search(block["lead"])):
            Path(saved[1]).write_text(block["text"], encoding="utf-8")
        elif page in WALK_THROUGHS and block["language"] == "sh":
            for program, *arguments in words_of(block):
                {"cd": os.chdir, "mafsal": command}[program](*arguments)
    return names


@pytest.fixture(scope="module")
def thesis(tmp_path_factory):
    """The workspace as the tutorial leaves it."""
    with contextlib.chdir(tmp_path_factory.mktemp("docs")):
        follow("tutorial.md")
        return Path.cwd()


@pytest.fixture
def in_thesis(thesis, monkeypatch):
    monkeypatch.chdir(thesis)


@pytest.fixture(scope="module")
def tables(thesis):
    return mafsal.load_tables(thesis / "results/house")


def test_the_tutorial_states_what_its_steps_give(in_thesis, tables):
    text = " ".join(PAGES["tutorial.md"].split())
    house, periods = (
        mafsal.read_building("models/house.toml"),
        tables["pushovers"].query("building == 'house'"),
    )
    assert f"12 columns, 14 beams and {house.weight_kN:.0f} kN" in text and len(house.members) == 26
    assert f"first period is {mafsal.modal_analysis(house).periods_s[0]:.2f} s" in text
    assert f"here gives {periods['period_s'].max():.2f} s" in text
    levels = tables["performance"]
    assert list(levels["code_verdict"]) == list(levels["analysis"] == "pushover")
    for row in levels.query("analysis == 'pushover'").itertuples():
        assert f"| {row.building} | `{row.verdict}` |" in text
    assert Path("results/house/figures/drifts.png").exists() and Path("capacity.pdf").exists()
    wrong = house.to_data() | {"columns": [{"at": "C2", "section": "S1"}]}
    with pytest.raises(mafsal.InputError) as error:
        mafsal.make_building(wrong, "models/house.toml")
    assert str(error.value) in text


def test_the_tutorials_comparison_of_layouts_is_that_of_its_runs(in_thesis, tables):
    """Layout "two" is the house with walls, so its row can be checked without running `layouts.toml`."""
    text = " ".join(PAGES["tutorial.md"].split())
    walled = tables["answer"].set_index("building").loc["house with walls"]
    pushed = walled["over_limit_by_pushover"]
    assert f"house two KH met {walled['overturning_ratio']:.2f} {pushed:.2f} {1 - pushed:.2f}" in text
    assert f"{pushed:.2f} by pushover, but {walled['over_limit']:.2f} by time history" in text
    assert f"at {walled['shaking_ratio']:.2f} times the design spectrum" in text
    planned = set(mafsal.plan_study("analyses/layouts.toml")["run"])
    assert {"house two pushover +X modal", "house four pushover +X modal"} <= planned


def test_the_notebook_draws_the_tutorials_results_at_the_width_of_a_page(in_thesis, thesis, tables):
    notebook = nbformat.read(ROOT / "docs/tutorials/thesis-figure.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    print_what_was_drawn = """
import json
curves_drawn = {line.get_label(): line.get_xydata().tolist() for line in capacity_axes.lines}
print(json.dumps([curves_drawn, [steps.get_data().values.tolist() for steps in drift_axes.patches]]))
"""
    notebook.cells.append(nbformat.v4.new_code_cell(print_what_was_drawn))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": thesis}}).execute()
    curves, drifts_percent = json.loads("".join(output.text for output in notebook.cells[-1].outputs))

    for building, drawn_percent in zip(("house", "house with walls"), drifts_percent, strict=True):
        push = f"building == '{building}' and direction == '+Y'"
        last_step = tables["capacity_curves"].query(push).iloc[-1]
        assert curves[building][-1] == pytest.approx(
            [1000 * last_step["roof_displacement_m"], last_step["base_shear_kN"]]
        )
        drift_ratios = tables["pushover_storeys"].query(push)["drift_ratio"]
        assert drawn_percent == pytest.approx(list(100 * drift_ratios))

    assert Path("thesis-figure.pdf").read_bytes().startswith(b"%PDF")
    picture = imread("thesis-figure.png")
    assert picture.shape[1] / 300 * 25.4 == pytest.approx(160, abs=0.2)
    assert picture.shape == imread(ROOT / "docs/figures/thesis-figure.png").shape


def test_the_imported_office_is_ready_to_run_and_has_the_stated_periods(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("importing.md")
    text, written = PAGES["importing.md"], Path("models/small-office.toml").read_text(encoding="utf-8")
    periods, weight = re.search(r"Periods: (.*)\n.*at the base: (.*)", text).groups()
    assert periods in written and f"weighs {weight}" in written


def test_the_quick_start_reaches_a_turkish_verdict(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("hizli-baslangic.md")
    assert "Performans düzeyleri" in Path("results/konut/report.html").read_text(encoding="utf-8")


def test_the_contributors_examples_work(in_thesis, monkeypatch):
    names = follow("contributing.md")
    names["test_wall_boundary_strain_limit_matches_kurt_2023"]()
    monkeypatch.setattr("mafsal.postprocess.catalogue.figure_kinds", lambda: {"mine": names["KINDS"][0]})
    with open_source("results/house") as source:
        bars = draw(source, "mine", {"building": "house"}).figure.axes[0].patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(1126, abs=1)


@pytest.mark.parametrize(
    "page", sorted(PAGES.keys() - {"tutorial.md", "hizli-baslangic.md", "importing.md", "contributing.md"})
)
def test_examples_run(page, in_thesis):
    assert len(BLOCK.findall(PAGES[page])) * 2 == len(re.findall("^```", PAGES[page], re.M))
    follow(page)


@pytest.mark.parametrize("page", PAGES)
def test_even_examples_that_are_not_run_use_real_names_and_options(page):
    group = typer.main.get_command(app)
    for block in BLOCK.finditer(PAGES[page]):
        if block["language"] == "python":
            for node in ast.walk(ast.parse(block["text"])):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("mafsal"):
                    exec(ast.unparse(node), {})
                elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "mafsal":
                    assert node.attr in mafsal.__all__
        for words in words_of(block) if block["language"] == "sh" else ():
            if words[0] == "mafsal" and not words[1].startswith("-"):
                options = {
                    option for parameter in group.commands[words[1]].params for option in parameter.opts
                }
                assert {word for word in words if word.startswith("--")} <= options | {"--help"}


def test_no_two_pages_share_a_name():
    assert len(PAGES) == len([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = PATHS[page].parent
    broken = []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", PAGES[page]):
        headings = re.findall("^#+ (.*)", PAGES.get(Path(file or page).name, ""), re.M)
        anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        if not (folder / file).exists() or (anchor and anchor not in anchors):
            broken.append(f"{file}#{anchor}")
    assert not broken


@pytest.mark.parametrize("kind", ["building", "suite", "study", "report"])
def test_every_input_key_is_in_the_manual(kind):
    schema, words = input_schema(kind), set(re.findall(r"\w+", " ".join(PAGES.values())))
    keys = {key for table in (schema, *schema["$defs"].values()) for key in table.get("properties", ())}
    assert sorted(keys - words) == []


def test_every_public_name_is_on_the_api_page():
    assert not set(mafsal.__all__) - set(re.findall(r"\w+", PAGES["api.md"])) - {"__version__"}


def test_every_function_in_the_table_of_clauses_exists():
    rows = [
        line.split(" | ") for line in PAGES["clauses.md"].splitlines() if re.match(r"\| (\d|table)", line)
    ]
    assert {row[2] for row in rows} == {"applied", "condition", "not covered"}
    for clause, _, status, function, _ in rows:
        if function == "–":
            assert status == "not covered", clause
        else:
            assert pydoc.locate(f"mafsal.{function.strip('`')}"), clause
