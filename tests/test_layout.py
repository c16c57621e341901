"""What import-linter's contracts do not see: circles between single files, and lists that miss a module."""

import ast
import graphlib
import re
import string
import tomllib
from pathlib import Path

import grimp
import pytest

import mafsal
from mafsal.postprocess import catalogue
from mafsal.postprocess.verdicts.findings import SENTENCES
from mafsal.studies.kinds import KINDS

PACKAGE = Path(mafsal.__file__).parent


def test_no_module_imports_itself_through_others():
    """Imports inside functions and under TYPE_CHECKING count too. A circle raises CycleError."""
    graph = grimp.build_graph("mafsal", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports) > 200


def modules_defining(name, folder):
    files = (PACKAGE / folder).glob("*.py")
    return {file.stem for file in files if re.search(rf"^{name} = ", file.read_text(encoding="utf-8"), re.M)}


def test_every_kind_of_analysis_every_topic_and_every_figure_is_listed():
    assert modules_defining("KIND", "studies/kinds") == set(KINDS)
    assert len(modules_defining("TOPIC", "postprocess/topics")) == len(set(map(id, catalogue.TOPICS)))
    drawn_in = {kind.draw.__module__.rpartition(".")[2] for kind in catalogue.figure_kinds().values()}
    assert modules_defining("KINDS", "postprocess/figures") <= drawn_in


def test_every_finding_has_its_sentence_and_every_sentence_its_finding():
    trees = [ast.parse(file.read_text(encoding="utf-8")) for file in (PACKAGE / "assessment").rglob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    calls = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "Finding"]
    keys = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert keys <= set(SENTENCES) <= {node.value for node in nodes if isinstance(node, ast.Constant)}


@pytest.mark.parametrize("key", SENTENCES)
def test_a_finding_shows_the_same_values_in_both_languages(key):
    english, turkish = (
        {part[1:3] for part in string.Formatter().parse(text) if part[1]} for text in SENTENCES[key]
    )
    assert english == turkish


def test_the_diagram_of_the_layout_has_the_layers_that_import_linter_holds(workspace):
    settings = tomllib.loads((workspace / "pyproject.toml").read_text(encoding="utf-8"))
    layers = next(
        each["layers"] for each in settings["tool"]["importlinter"]["contracts"] if "layers" in each
    )
    page = (workspace / "docs/contributing.md").read_text(encoding="utf-8")
    rows = page.split("```text\n")[1].split("```")[0].split("├")
    assert [re.findall(r"│ (\w+)(?:/|\.py)", row) for row in rows] == [row.split(" | ") for row in layers]
