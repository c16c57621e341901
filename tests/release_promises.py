"""What a release promises to users' programs, described from the installed Mafsal.

A description has three parts, each by subject. A later release may add to `offers`, take from `requires`,
and widen `ranges`. To pin a release, put its studies in tests/released/COMMIT/inputs, and run at that commit:

    python tests/release_promises.py tests/released/COMMIT
"""

import ast
import contextlib
import dataclasses
import inspect
import json
import math
import shutil
import sys
import tempfile
import typing
from collections import defaultdict
from pathlib import Path

import typer
from typer.testing import CliRunner

import mafsal
from mafsal.cli.app import app

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("released/*/inputs"))
JSON_COMMANDS = (
    "building core.toml",
    "section core.toml C",
    "section core.toml G",
    "section core.toml L",
    "design sizes.toml --out designed.toml",
    "record pulse-1.csv",
    "scale suite.toml --building core.toml",
)
# The tables whose every number is kept, as the release reported it of its own results file.
KEPT_TABLES = ("performance", "member_damage", "member_shear")
_BOUNDS = {
    "value": (("minimum", "exclusiveMinimum"), ("maximum", "exclusiveMaximum")),
    "length": (("minItems", "minLength", "minProperties"), ("maxItems", "maxLength", "maxProperties")),
}


@dataclasses.dataclass
class Description:
    offers: dict = dataclasses.field(default_factory=lambda: defaultdict(set))
    requires: dict = dataclasses.field(default_factory=lambda: defaultdict(set))
    ranges: dict = dataclasses.field(default_factory=dict)

    def save(self, path):
        """As JSON with a line for each subject."""
        parts = []
        for part, subjects in vars(self).items():
            values = {name: sorted(v) if isinstance(v, set) else v for name, v in sorted(subjects.items())}
            lines = [json.dumps({name: v}, ensure_ascii=False)[1:-1] for name, v in values.items() if v]
            parts.append(f'"{part}": {{\n' + ",\n".join(lines) + "\n}")
        path.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")

    @classmethod
    def load(cls, path):
        return cls(**json.loads(path.read_text(encoding="utf-8")))


def broken_promises(released, today):
    """A sentence for each thing that worked with `released` and would not work `today`."""
    broken = []
    for subject, offered in released.offers.items():
        broken += [f"{subject} has lost: {lost}" for lost in set(offered) - today.offers[subject]]
        required = today.requires[subject] - set(released.requires.get(subject, ()))
        broken += [f"{subject} now requires: {name}" for name in required]
        for measure in _BOUNDS:
            name = f"{subject} ({measure})"
            low, high = map(float, released.ranges.get(name, ("-inf", "inf")))
            now_low, now_high = map(float, today.ranges.get(name, ("-inf", "inf")))
            if now_low > low or now_high < high:
                broken.append(f"{name} is narrowed to {now_low:g} … {now_high:g}")
    return sorted(broken)


def describe_python():
    """The public functions and classes, and the attributes of the classes that they hand out."""
    found, seen = Description(), set()
    for name in mafsal.__all__:
        found.offers["mafsal"].add(name)
        if callable(public := getattr(mafsal, name)):
            _describe_call(found, f"{name}()", public, seen)
            _describe_types(found, public, seen)
    return found


def _describe_call(found, subject, function, seen):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that keeps Python's own constructor
        return
    found.offers[subject].add("can be called")
    for position, parameter in enumerate(parameters, 1):
        by_position = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        by_any_name = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        found.offers[subject].add(f"{position}: {parameter.name}" if by_position else parameter.name)
        if parameter.default is not parameter.empty:
            found.offers[subject].add(f"{parameter.name} = {parameter.default!r}")
        elif not by_any_name:
            found.requires[subject].add(parameter.name)
    if inspect.isfunction(function):
        _describe_types(found, _hints(function).get("return"), seen)


def _hints(thing):
    try:
        return typing.get_type_hints(thing)
    except NameError:  # of another library's type, which is imported for type checking alone
        return {}


def _describe_types(found, hint, seen):
    for inner in typing.get_args(hint):
        _describe_types(found, inner, seen)
    kind = typing.get_origin(hint) or hint
    if not inspect.isclass(kind) or not kind.__module__.startswith("mafsal") or kind in seen:
        return
    seen.add(kind)
    own = [base for base in kind.__mro__ if base.__module__.startswith("mafsal")]
    names = {name for base in own for name in _attributes(base) if not name.startswith(("_", "model_"))}
    found.offers[kind.__name__] |= names
    if issubclass(kind, Exception):
        found.offers[kind.__name__] |= {f"is a {base.__name__}" for base in own}
    for name in sorted(names):
        if inspect.isfunction(method := getattr(kind, name, None)):
            _describe_call(found, f"{kind.__name__}.{name}()", method, seen)
        _describe_types(found, _hints(kind).get(name), seen)


def _attributes(kind):
    """Methods and fields, and whatever the methods assign to `self`."""
    yield from (*vars(kind), *vars(kind).get("__annotations__", ()))
    for node in ast.walk(ast.parse(inspect.getsource(kind))):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield from [node.attr] if ast.unparse(node.value) == "self" else []


def describe_commands(inputs):
    """Each command's arguments and options, and the keys that it prints with --json."""
    found = Description()
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        subject = f"mafsal {name}".strip()
        found.offers[subject].add("can be called")
        arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
        for parameter in command.params:
            is_argument = parameter in arguments
            for word in [f"argument {arguments.index(parameter) + 1}"] if is_argument else parameter.opts:
                found.offers[subject].add(word + " VALUE" * (not is_argument and not parameter.is_flag))
                found.offers[subject] |= {f"{word} again"} if parameter.multiple else set()
                if parameter.required:
                    found.requires[subject].add(word)
                elif parameter.default:
                    found.offers[subject].add(f"{word} = {parameter.default}".replace("\\", "/"))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(inputs, ".", dirs_exist_ok=True)
        for line in JSON_COMMANDS:
            result = CliRunner().invoke(app, [*line.split(), "--json"], catch_exceptions=False)
            assert result.exit_code == 0, result.output
            found.offers[f"mafsal {line} --json"] |= set(_json_keys(json.loads(result.stdout)))
    return found


def _json_keys(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}".lstrip(".")
            yield from _json_keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _json_keys(item, f"{path}[]")


def describe_input_files():
    """Every key of the four kinds of input file: its types, its choices, its default and its range."""
    found = Description()
    with tempfile.TemporaryDirectory() as folder:
        for path in mafsal.write_schemas(folder):
            schema = json.loads(path.read_text(encoding="utf-8"))
            _describe_key(found, path.name.partition(".")[0], schema, schema["$defs"])
    return found


def _describe_key(found, path, schema, definitions):
    if "default" in schema:
        found.offers[path].add(f"= {json.dumps(schema['default'], ensure_ascii=False)}")
    (schema,) = schema.get("allOf", [schema])  # as pydantic before 2.9 wraps a reference
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for alternative in schema.get("anyOf", ()):
        _describe_key(found, path, alternative, definitions)
    if kind := schema.get("properties", {}).get("kind", {}).get("const"):
        path += f"({kind})"
    choices = schema.get("enum") or ([schema["const"]] if "const" in schema else [])
    found.offers[path] |= {json.dumps(choice, ensure_ascii=False) for choice in choices}
    if "type" in schema and not choices:
        found.offers[path] |= {schema["type"], "integer"} if schema["type"] == "number" else {schema["type"]}
    found.requires[path] |= set(schema.get("required", ()))
    for measure, (lows, highs) in _BOUNDS.items():
        low = next((schema[key] for key in lows if key in schema), -math.inf)
        high = next((schema[key] for key in highs if key in schema), math.inf)
        if (low, high) != (-math.inf, math.inf):
            found.ranges[f"{path} ({measure})"] = [str(low), str(high)]
    inside = {f"{path}.{key}": item for key, item in schema.get("properties", {}).items()}
    inside |= {f"{path}[{place}]": item for place, item in enumerate(schema.get("prefixItems", ()), 1)}
    inside |= {f"{path}[]": schema.get("items"), f"{path}.*": schema.get("additionalProperties")}
    for inner_path, item in inside.items():
        if isinstance(item, dict):
            _describe_key(found, inner_path, item, definitions)


def studies(release):
    """The release's study files, by their names."""
    return {path.stem.removeprefix("study-"): path for path in sorted(release.glob("inputs/study-*.toml"))}


def describe_results(path):
    """The attributes, arrays and columns that a results file stores, and the columns of its report."""
    found = Description()
    with mafsal.open_results(path) as results:
        entries = [("study", results.study)]
        for part in ("buildings", "suites", "records"):
            entries += [(part, entry) for entry in getattr(results, part).values()]
        entries += [(f"{run.analysis} runs", results.run(run.run)) for run in results.runs.itertuples()]
        for owner, entry in entries:
            found.offers[f"{owner}: attributes"] |= set(entry.attrs)
            found.offers[f"{owner}: arrays"] |= {f"{name} {a.ndim}D" for name, a in entry.arrays.items()}
            for name, table in entry.tables.items():
                found.offers[f"{owner}: table {name}"] |= set(table)
    for name, table in mafsal.load_tables(path).items():
        found.offers[f"report: table {name}"] |= set(table)
    return found


def pin(release):
    """Write a release's descriptions and results files. Those that exist are never written again."""
    if any(release.glob("*.json")):
        sys.exit(f"{release} is pinned already.")
    describe_python().save(release / "python.json")
    describe_commands(release.resolve() / "inputs").save(release / "commands.json")
    describe_input_files().save(release / "input-files.json")
    for name, study in studies(release).items():
        with tempfile.TemporaryDirectory() as folder:
            mafsal.run_study(study, folder, jobs=1, report=False)
            results = shutil.copy(Path(folder, "results.h5"), release / f"{name}.h5")
        describe_results(results).save(release / f"{name}.json")
    tables = mafsal.load_tables(release / "core.h5")
    for name in KEPT_TABLES:
        tables[name].to_csv(release / f"core-{name}.csv", index=False, float_format="%.6g")


if __name__ == "__main__":
    pin(Path(sys.argv[1]))
