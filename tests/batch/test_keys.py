import dataclasses
import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pydantic
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mafsal.batch import fingerprint


@dataclasses.dataclass
class Bars:
    count: int
    diameter_mm: float


class Section(pydantic.BaseModel):
    name: str
    cover_m: float = pydantic.Field(0.03, exclude=True)
    _schedule: int = 0


def with_schedule(value):
    section = Section(name="C40")
    section._schedule = value
    return section


def test_the_digest_is_sha256_of_length_prefixed_pieces():
    pieces = [b"sequence", b"text", "ş".encode(), b"int", b"0xff", b"None", b"end"]
    stream = b"".join(len(piece).to_bytes(8, "little") + piece for piece in pieces)
    assert fingerprint("ş", 255, None) == hashlib.sha256(stream).hexdigest()


def test_every_difference_gives_another_digest():
    long = np.zeros(5000)
    changed = long.copy()
    changed[2500] = 5e-324
    values = [
        *(None, "None", True, 1, 1.0, np.nextafter(1.0, 2), "1", b"1", "", [], {}, set(), [[]]),
        *(["ab", "c"], ["a", "bc"], [["a"], "b"], [["a", "b"]], {"a": "b"}, {"b": "a"}, {"a", "b"}),
        *(long, changed, long.astype(np.float32), long.astype(np.int64), long.reshape(50, 100)),
        *(Bars(12, 14), Bars(12, 16), Bars(14, 12), {"count": 12, "diameter_mm": 14}),
        *(Section(name="C40"), Section(name="C45"), Section(name="C40", cover_m=0.04), with_schedule(1)),
        *(pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]}), pd.DataFrame({"a": [1]}, index=[1])),
        *(pd.DataFrame({"a": ["3Φ14", cell]}) for cell in ("3Φ14", "3Φ16", "", None)),
    ]
    assert len({fingerprint(value) for value in values}) == len(values)


def test_the_form_in_memory_does_not_matter():
    array = np.arange(6.0).reshape(2, 3)
    assert fingerprint(array) == fingerprint(np.asfortranarray(array)) == fingerprint(array.astype(">f8"))
    assert fingerprint(np.array([np.nan])) == fingerprint(-np.array([np.nan]))
    assert fingerprint({"a": np.float64(1.5), "b": (np.int32(2),)}) == fingerprint({"b": [2], "a": 1.5})
    text = pd.DataFrame({"a": ["x", None]})
    assert fingerprint(text.astype("string")) == fingerprint(text.astype(object))


NESTED = st.recursive(
    st.none() | st.integers(2, 4) | st.text("ab", max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text("ab", max_size=1), inner, max_size=2),
    max_leaves=4,
)


@given(NESTED, NESTED)
def test_digests_are_equal_exactly_when_the_data_is(first, second):
    assert (fingerprint(first) == fingerprint(second)) == (first == second)


@pytest.mark.parametrize("value", [object(), Path("a.csv"), len, Bars, Section, iter([1]), np.array([len])])
def test_anything_else_is_refused(value):
    with pytest.raises(TypeError, match="cannot be part of a fingerprint"):
        fingerprint({"nested": [value]})
