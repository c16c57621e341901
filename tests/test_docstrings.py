"""The docstrings of the public names, from which the API reference is made."""

import ast
import dataclasses
import doctest
import inspect
import re
from pathlib import Path

import pytest

import mafsal
from mafsal.analyses.linear import LinearSettings
from mafsal.design import DesignSettings
from mafsal.postprocess.catalogue import figure_kinds

PUBLIC = {name: getattr(mafsal, name) for name in mafsal.__all__}
FUNCTIONS = [name for name, item in PUBLIC.items() if inspect.isfunction(inspect.unwrap(item))]
CLASSES = [name for name, item in PUBLIC.items() if inspect.isclass(item)]
PAGE = (Path(__file__).parents[1] / "docs/reference/api.md").read_text(encoding="utf-8")
MEMBERS = [
    (owner, member)
    for owner, members in re.findall(r"autoclass:: mafsal\.(\w+).*\n +:members: (.*)", PAGE)
    for member in members.split(", ")
]
SETTINGS = {"linear_analysis": LinearSettings, "design_building": DesignSettings}


def sections(item):
    """The indented text under each heading of a docstring, such as "Args"."""
    return dict(re.findall(r"^(\w+):\n((?: {4}.*\n|\n)+)", f"{inspect.getdoc(item)}\n", re.M))


def names_under(heading, item):
    return re.findall(r"^ {4}\**(\w+): \S", sections(item).get(heading, ""), re.M)


def assert_the_signature_is_documented(function):
    signature = inspect.signature(function)
    assert names_under("Args", function) == [name for name in signature.parameters if name != "self"]
    assert ("Returns" in sections(function)) == (signature.return_annotation not in (None, "None"))


def further_keywords(name, call):
    """The keys that a function takes through its `**` parameter."""
    if name == "draw_figure":
        return set(figure_kinds()[call.args[1].value].options.model_fields)
    return set(SETTINGS[name].model_fields) if name in SETTINGS else set()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_its_result_and_its_errors(name):
    function = PUBLIC[name]
    assert inspect.getdoc(function).split("\n")[0].endswith(".")
    assert_the_signature_is_documented(function)
    errors = names_under("Raises", function)
    assert errors
    for error in errors:
        assert issubclass(eval(error, dict(PUBLIC)), Exception)


@pytest.mark.parametrize("name", SETTINGS)
def test_every_key_of_the_settings_is_named(name):
    assert set(SETTINGS[name].model_fields) <= set(re.findall(r"`(\w+)`", sections(PUBLIC[name])["Args"]))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_example_calls_its_function_with_real_names_and_arguments(name):
    examples = doctest.DocTestParser().get_examples(sections(PUBLIC[name])["Example"])
    assert not any(example.want for example in examples)
    nodes = list(ast.walk(ast.parse("".join(example.source for example in examples))))
    used = {
        node: node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "mafsal"
    }
    assert name in used.values() and set(used.values()) <= set(PUBLIC)
    for call in nodes:
        if isinstance(call, ast.Call) and (called := used.get(call.func)):
            signature = inspect.signature(PUBLIC[called])
            keywords = {keyword.arg: keyword.value for keyword in call.keywords}
            signature.bind(*call.args, **keywords)
            assert set(keywords) <= set(signature.parameters) | further_keywords(called, call)


@pytest.mark.parametrize("name", [name for name in CLASSES if dataclasses.is_dataclass(PUBLIC[name])])
def test_a_dataclass_documents_exactly_its_public_fields(name):
    fields = [field.name for field in dataclasses.fields(PUBLIC[name]) if not field.name.startswith("_")]
    assert sorted(names_under("Attributes", PUBLIC[name])) == sorted(fields)


@pytest.mark.parametrize(("owner", "name"), MEMBERS)
def test_a_method_or_property_in_the_reference_is_documented_once(owner, name):
    member = getattr(PUBLIC[owner], name)
    assert member.__doc__
    assert name not in names_under("Attributes", PUBLIC[owner])
    if inspect.isfunction(member):
        assert_the_signature_is_documented(member)


def test_the_reference_has_one_entry_for_each_public_name():
    assert sorted(re.findall(r"autofunction:: mafsal\.(\w+)", PAGE)) == sorted(FUNCTIONS)
    assert sorted(re.findall(r"autoclass:: mafsal\.(\w+)", PAGE)) == sorted(CLASSES)
