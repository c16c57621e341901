"""What an assessment has to say beside a level, as data. The report puts it into words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Finding:
    """`key` names what was found, and `values` holds its numbers and names.

    `clause` is the code's clause that it rests on, and is empty if there is none.
    """

    key: str
    clause: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
