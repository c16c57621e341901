"""TOML files checked against a schema, with one plain message for whatever is wrong."""

from __future__ import annotations

import functools
import re
import types
from collections import Counter
from collections.abc import Mapping
from os import PathLike
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import pydantic

from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold, parse_number
from mafsal.common.toml_text import load_toml as load_toml

T = TypeVar("T", bound=pydantic.BaseModel)


class _PlacedError(InputError, ValueError):
    """An InputError that pydantic will give a place, as it does only for a ValueError."""


def _with_placed_errors(schema: Any) -> Any:
    """A core schema whose validators raise `_PlacedError` in place of InputError."""
    if isinstance(schema, list | tuple):
        for item in schema:
            _with_placed_errors(item)
    elif isinstance(schema, dict):
        function = schema.get("function")
        if schema.get("type") in ("no-info", "with-info") and not hasattr(function, "places_errors"):
            schema["function"] = _placing(function)
        for key, item in schema.items():
            if key not in ("default", "metadata"):
                _with_placed_errors(item)
    return schema


def _placing(validator: Any) -> Any:
    @functools.wraps(validator, updated=())
    def placing(*arguments: Any) -> Any:
        try:
            return validator(*arguments)
        except InputError as error:
            raise _PlacedError(error.cause, error.file, error.place, error.cure) from None

    vars(placing)["places_errors"] = True
    return placing


class Document(pydantic.BaseModel):
    """Base of every TOML schema.

    Unknown keys, NaN and infinity are refused, and so is a boolean where a number belongs. Keys and
    `Literal` values are taken in any letter case.
    """

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, populate_by_name=True
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _as_the_schema_spells_it(cls, data: Any) -> Any:
        return _tidy(data, [cls])

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: pydantic.GetCoreSchemaHandler) -> Any:
        return _with_placed_errors(handler(source))


def _options(annotation: Any) -> list[Any]:
    """The plain types that an annotation allows."""
    if get_origin(annotation) is Annotated:
        return _options(get_args(annotation)[0])
    if get_origin(annotation) in (Union, types.UnionType):
        return [option for member in get_args(annotation) for option in _options(member)]
    return [annotation]


def _models(options: list[Any]) -> list[type[pydantic.BaseModel]]:
    classes = [option for option in options if get_origin(option) is None and isinstance(option, type)]
    return [option for option in classes if issubclass(option, pydantic.BaseModel)]


def _keys(options: list[Any]) -> list[str]:
    """The fixed keys of a table: fields of models, and `Literal` keys of mappings."""
    keys = [field.alias or name for model in _models(options) for name, field in model.model_fields.items()]
    for option in options:
        if get_origin(option) in (dict, Mapping):
            keys += _literals(_options(get_args(option)[0]))
    return keys


def _literals(options: list[Any]) -> list[str]:
    values = [value for option in options if get_origin(option) is Literal for value in get_args(option)]
    return [value for value in values if isinstance(value, str)]


def _inside(options: list[Any], key: str | int) -> list[Any]:
    """The types allowed under one key of a table, or at one index of a list."""
    annotations = [
        field.annotation
        for model in _models(options)
        for name, field in model.model_fields.items()
        if key in (name, field.alias)
    ]
    for option in options:
        origin, arguments = get_origin(option), get_args(option)
        if origin in (dict, Mapping):
            annotations += arguments[1:] if isinstance(key, str) else ()
        elif origin not in (None, Literal) and isinstance(key, int):
            annotations += (
                arguments[key : key + 1] if origin is tuple and ... not in arguments else arguments[:1]
            )
    return [option for annotation in annotations for option in _options(annotation)]


def _spelling(word: str, choices: list[str]) -> str:
    matches = {choice for choice in choices if fold(choice) == fold(word)}
    return matches.pop() if len(matches) == 1 else word


def _tidy(value: Any, options: list[Any]) -> Any:
    if not options:
        return value
    if isinstance(value, dict):
        keys, tidy = _keys(options), {}
        for key, item in value.items():
            name = _spelling(key, keys) if isinstance(key, str) and key not in keys else key
            name = key if name in value or name in tidy else name  # a second spelling stays an unknown key
            tidy[name] = _tidy(item, _inside(options, name))
        return tidy
    if isinstance(value, list):
        return [_tidy(item, _inside(options, index)) for index, item in enumerate(value)]
    is_numeric = int in options or float in options
    if isinstance(value, bool):
        return str(value).lower() if is_numeric and bool not in options else value
    if isinstance(value, int) and str in options and not is_numeric:
        return str(value)
    if isinstance(value, str):
        if is_numeric and str not in options and re.fullmatch(r"\s*[+-]?\d{1,20},\d+\s*", value, re.ASCII):
            return parse_number(value)
        return _spelling(value, _literals(options))
    return value


_KINDS = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "string": "text in quotes",
    "bool": "true or false",
    "list": "a list",
    "tuple": "a list",
    "dict": "a table",
    "model": "a table",
}
_BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}


def _expected(error: Mapping[str, Any]) -> str | None:
    """What was wanted, if the error is a value of the wrong kind."""
    if error["type"] == "literal_error":
        return str(error["ctx"]["expected"]).replace("'", '"')
    if error["type"].endswith(("_type", "_parsing", "_from_float", "finite_number")):
        return _KINDS.get(error["type"].partition("_")[0])
    return None


def _trace(error: Mapping[str, Any], data: Any, schema: type[T]) -> tuple[str, tuple[Any, ...], list[str]]:
    """An error's place, the union branch that it lies in, and the keys known beside it."""
    place, branch, known = "", (), []
    options: list[Any] = [schema]
    for depth, step in enumerate(error["loc"], start=1):
        is_key = isinstance(data, dict) and step in data
        is_index = isinstance(data, list | tuple) and isinstance(step, int) and step < len(data)
        named = [model for model in _models(options) if step in _branch_names(model)]
        is_tag = len(_models(options)) > 1 and named and (depth < len(error["loc"]) or not is_key)
        if not is_tag and (is_key or is_index or (error["type"] == "missing" and depth == len(error["loc"]))):
            place += f"[{step + 1}]" if isinstance(step, int) else f".{step}"
            known, options = _keys(options), _inside(options, step)
            data = data[step] if is_key or is_index else None
        elif len(options) > 1 and not isinstance(step, int):
            branch, options = error["loc"][:depth], named or options
        elif step in _keys(options):  # a validator has expanded a shorthand
            options = _inside(options, step)
    return place.removeprefix("."), branch, known


def _branch_names(model: type[pydantic.BaseModel]) -> list[str]:
    """How pydantic labels a model inside a union: by its tag, or by its name under our validator."""
    tags = [tag for field in model.model_fields.values() for tag in _literals([field.annotation])]
    return [*tags, model.__name__, f"function-before[_as_the_schema_spells_it(), {model.__name__}]"]


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    return f'"{value[:40]}"' if isinstance(value, str) else str(value).lower()[:40]


def _explain(error: Mapping[str, Any], known: list[str], expected: list[str], top: list[str]) -> InputError:
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        if fold(key) in map(fold, known):
            return InputError(f'the key "{key}" is given twice.', cure="Keep one.")
        cure = suggest(key, known)
        if key in top and not cure.startswith("Did"):
            cure = f"If it is the whole file's, move it above the first [table]. {cure}"
        return InputError(f'there is no key "{key}".', cure=cure)
    if kind == "missing":
        return InputError("this is missing.", cure="Add it.")
    if kind == "union_tag_not_found":
        return InputError(f"the key {context['discriminator']} is missing.".replace("'", '"'), cure="Add it.")
    if kind == "union_tag_invalid":
        tags = re.findall(r"'([^']*)'", context["expected_tags"])
        key = context["discriminator"].strip("'")
        return InputError(f'there is no {key} "{context["tag"]}".', cure=suggest(context["tag"], tags))
    if expected:
        choices = re.findall(r'"([^"]*)"', " ".join(expected))
        cure = suggest(value, choices) if isinstance(value, str) else ""
        cause = f"this must be {' or '.join(expected)}, not {_shown(value)}."
        if isinstance(value, dict) and expected == [_KINDS["list"]]:
            return InputError(cause, cure=f"Head each entry with two brackets, as [[{error['loc'][-1]}]].")
        if expected == [_KINDS["list"]]:
            return InputError(cause, cure="Put the values in square brackets.")
        if isinstance(value, list) and _KINDS["string"] in expected:
            return InputError(cause, cure='Give one value. Several places or storeys are one text: "A1, B2".')
        return InputError(cause, cure=cure if cure.startswith("Did") else None)
    for bound, words in _BOUNDS.items():
        if bound in context:
            return InputError(f"this must be {words} {context[bound]:g}, not {_shown(value)}.")
    if kind == "string_too_short" and not value:
        return InputError("this is empty.", cure="Fill it in.")
    if kind in ("too_short", "too_long"):
        limit = f"least {context['min_length']}" if kind == "too_short" else f"most {context['max_length']}"
        count = len(value) if context["actual_length"] is None else context["actual_length"]
        return InputError(f"this must have at {limit} entries, not {count}.")
    if isinstance(context.get("error"), InputError):
        return context["error"]
    message = str(context.get("error", error["msg"][:1].lower() + error["msg"][1:]))
    return InputError(message if message.endswith((".", "?")) else f"{message}.")


def validate(data: Mapping[str, Any], schema: type[T], file: str | PathLike[str] | None) -> T:
    """`data` as an instance of `schema`, or one InputError with a place such as `walls[2].at`."""
    data = _tidy(dict(data), [schema])
    try:
        return schema.model_validate(data)
    except InputError as error:
        raise error.at(file) from None
    except pydantic.ValidationError as failure:
        errors = failure.errors(include_url=False)[:200]
    top = _keys([schema])
    if file is not None and len(strange := [key for key in data if key not in top]) > max(len(data) / 2, 1):
        kind = schema.__name__.removesuffix("File").lower()
        cause = f'most of its keys, such as "{strange[0]}", are not those of a {kind} file.'
        raise InputError(cause, file, strange[0], f"Is it the right file? The keys are {', '.join(top)}.")
    traces = [_trace(error, data, schema) for error in errors]
    faults: Counter[tuple[Any, ...]] = Counter()
    for fault, (_, branch, _) in zip(errors, traces, strict=True):
        if branch:  # a wrong tag all but rules a branch out
            faults[branch] += 10 if fault["type"] == "literal_error" else 1

    # The likeliest cause: a union's branch that fits best, and a misspelt key before the one it leaves out.
    def rank(index: int) -> tuple[bool, bool, int, bool]:
        error, (_, branch, _) = errors[index], traces[index]
        is_other_branch = bool(branch) and error["loc"] == branch and _expected(error) is not None
        is_echo = error["type"] == "too_short" and len(errors) > 1
        return is_echo, is_other_branch, faults[branch], error["type"] != "extra_forbidden"

    chosen = min(range(len(errors)), key=rank)
    place, _, known = traces[chosen]
    alike = [_expected(error) for error, trace in zip(errors, traces, strict=True) if trace[0] == place]
    expected = list(dict.fromkeys(filter(None, alike))) if _expected(errors[chosen]) else []
    explained = _explain(errors[chosen], known, expected, top)
    if explained.file is None and explained.place and place:
        raise InputError(explained.cause, file, f"{place}.{explained.place}", explained.cure)
    raise explained.at(file, place or None)


def read_document(path: str | PathLike[str], schema: type[T]) -> T:
    """A TOML file as an instance of `schema`."""
    return validate(load_toml(path), schema, path)
