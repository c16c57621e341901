"""Digests of the data that decides a run's result."""

from __future__ import annotations

import dataclasses
import enum
import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np
import pandas as pd


def fingerprint(*parts: Any) -> str:
    """A SHA-256 hex digest of nested data, the same in every process and on every machine.

    Takes None, booleans, numbers, text, bytes, enums, lists, tuples, sets, mappings, dataclasses, pydantic
    models, NumPy arrays and DataFrames. Anything else raises TypeError, paths included: what matters about a
    file is its content. Every bit of a number counts. The order of a mapping does not, so where it affects
    the result pass `list(mapping.items())`.
    """
    return _digest(parts).hex()


def _digest(value: Any) -> bytes:
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.digest()


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.bool_ | np.integer | np.floating):
        value = float(value) if isinstance(value, np.floating) else value.item()
    if isinstance(value, enum.Enum):
        yield from _sequence("enum", (type(value).__name__, value.name, value.value))
    elif value is None or isinstance(value, bool):
        yield repr(value).encode()
    elif isinstance(value, int):
        yield from (b"int", hex(value).encode())
    elif isinstance(value, float):
        yield from (b"float", value.hex().encode())
    elif isinstance(value, str):
        yield from (b"text", value.encode("utf-8", "surrogatepass"))
    elif isinstance(value, bytes | bytearray):
        yield from (b"bytes", bytes(value))
    elif isinstance(value, list | tuple):
        yield from _sequence("sequence", value)
    elif isinstance(value, Mapping):
        yield from _sequence("mapping", sorted(map(_digest, value.items())))
    elif isinstance(value, Set):
        yield from _sequence("set", sorted(map(_digest, value)))
    elif isinstance(value, np.ndarray) and not isinstance(value, np.ma.MaskedArray):
        yield from _array(value)
    elif isinstance(value, pd.DataFrame):
        columns = [(name, _column(column)) for name, column in value.items()]
        yield from _sequence("table", (list(value.index), columns))
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        yield from _sequence("dataclass", (type(value).__name__, fields))
    elif hasattr(type(value), "__pydantic_fields_set__") and not isinstance(value, type):
        # Not model_dump, which leaves out excluded fields and those that a subclass adds.
        fields = {name: getattr(value, name) for name in type(value).model_fields}
        hidden = (value.__pydantic_extra__ or {}, value.__pydantic_private__ or {})
        yield from _sequence("model", (type(value).__name__, fields, hidden))
    else:
        raise TypeError(f"A {type(value).__name__} cannot be part of a fingerprint: {value!r:.80}")


def _sequence(kind: str, items: Iterable[Any]) -> Iterator[bytes]:
    yield kind.encode()
    for item in items:
        yield from _pieces(item)
    yield b"end"


def _array(array: np.ndarray) -> Iterator[bytes]:
    if array.dtype.kind in "OUST":
        yield from _sequence("objects", (array.shape, array.ravel().tolist()))
    elif array.dtype.kind in "biufc":
        if array.dtype.kind == "f":
            # The sign and payload of a NaN differ between processors.
            array = np.where(np.isnan(array), array.dtype.type(math.nan), array)
        little = array.astype(array.dtype.newbyteorder("<"), copy=False)
        yield from _sequence("array", (little.dtype.str, little.shape, little.tobytes()))
    else:
        raise TypeError(f"An array of {array.dtype} cannot be part of a fingerprint.")


def _column(column: pd.Series) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind != "O":
        return column.to_numpy()
    return [None if absent else value for value, absent in zip(column, column.isna(), strict=True)]
