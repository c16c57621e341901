"""JSON Schemas of the input files, made from the classes that check them, so that they are never stale."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, Union

import pydantic
from pydantic.json_schema import GenerateJsonSchema

from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.models.schema import BuildingFile
from mafsal.postprocess.catalogue import figure_kinds
from mafsal.postprocess.figures import FigureKind
from mafsal.postprocess.report_file import FigureEntry, ReportFile
from mafsal.records.suite_file import SuiteFile
from mafsal.store.owned import OwnedFiles
from mafsal.studies.reader import study_schema


class _ForToml(GenerateJsonSchema):
    """TOML has no null: an optional key is simply left out."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        described = super().default_schema(schema)
        if isinstance(described.get("default"), dict | None):
            described.pop("default", None)
        return described

    def function_before_schema(self, schema: Any) -> dict[str, Any]:
        """A list that has a validator before it also takes one bare item."""
        described = super().function_before_schema(schema)
        return {"anyOf": [described["items"], described]} if "items" in described else described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _figure_model(kind: FigureKind) -> type[Document]:
    """A figure's entry as a report file has it, with the kind's options beside the common keys."""
    fields: dict[str, Any] = {
        name: (field.annotation, field)
        for name, field in FigureEntry.model_fields.items()
        if name != "options"
    }
    fields["kind"] = (Literal[kind.name], ...)
    return pydantic.create_model(f"{kind.name} figure", __base__=kind.options, **fields)


def _report_model() -> type[Document]:
    figure: Any = Union[*map(_figure_model, figure_kinds().values())]
    return pydantic.create_model("Report", __base__=ReportFile, figures=(list[figure], []))


_LEDGER = ".schema-files.json"
_MODELS: dict[str, Callable[[], type[Document]]] = {
    "building": lambda: BuildingFile,
    "suite": lambda: SuiteFile,
    "study": study_schema,
    "report": _report_model,
}


def input_schema(kind: str) -> dict[str, Any]:
    """The JSON Schema of a "building", "suite", "study" or "report" file."""
    if kind not in _MODELS:
        raise InputError(f'there is no "{kind}" file.', cure=suggest(kind, _MODELS))
    schema = _MODELS[kind]().model_json_schema(schema_generator=_ForToml)
    return {"$schema": _ForToml.schema_dialect, **schema, "title": f"Mafsal {kind} file"}


def schema_name(kind: str) -> str:
    return f"{kind}.schema.json"


def write_schemas(folder: str | Path) -> list[Path]:
    """Write the JSON Schemas of the building, suite, study and report files.

    An editor can use them to complete and check the keys as you type. Earlier schemas are replaced, unless
    you have edited them. An edited one is kept, and the new one is written beside it with `.new` in its name.

    Args:
        folder: The folder to write into. It is created if it does not exist.

    Returns:
        The paths of the four schemas.

    Raises:
        InputError: If a file cannot be written.

    Example:
        >>> files = mafsal.write_schemas("schemas")
    """
    owned, files = OwnedFiles(Path(folder), _LEDGER), {}
    for kind in _MODELS:
        name, schema = schema_name(kind), input_schema(kind)
        files[name] = f"{json.dumps(schema, indent=2)}\n".encode()
        # The first release kept no ledger, and its schemas are known by their titles.
        with suppress(OSError):
            if (
                not Path(folder, _LEDGER).exists()
                and f'"{schema["title"]}"'.encode() in Path(folder, name).read_bytes()
            ):
                owned.adopt(name)
    return list(owned.write(files).values())
