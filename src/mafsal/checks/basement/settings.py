"""What a study file's [basement] may hold."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mafsal.checks.variants import with_code
from mafsal.codes.tbdy2018 import linear
from mafsal.common.documents import Document
from mafsal.common.errors import InputError

Share = Annotated[float, Field(ge=0, le=1)]


class Variant1998(Document):
    """Departures from ABYYHY 1998. With none given, it is the code's own method."""

    r: float | None = Field(default=None, ge=1.5, le=8, description="In place of R")
    period_decimals: int | None = Field(default=None, ge=2, le=6, description="Round T1")
    spectrum_decimals: int | None = Field(default=None, ge=1, le=6, description="Round S(T1)")


class Loads1998(Document):
    """The earthquake of ABYYHY 1998."""

    zone: Literal[1, 2, 3, 4] = Field(description="The seismic zone, which gives A0")
    soil: Literal["Z1", "Z2", "Z3", "Z4"] = Field(description="The local site class")
    importance: float = Field(ge=1, le=1.5, description="I of table 6.3")
    r: float | None = Field(default=None, ge=1.5, le=8, description="By default, from the building's system")
    variants: dict[str, Variant1998] = Field(default={}, description="By name; reported beside the code's")

    @model_validator(mode="after")
    def _named(self) -> Self:
        with_code(Variant1998(), self.variants)
        return self


class BasementSettings(Document):
    """The two-stage rules for rigid basements."""

    abyyhy_1998: Loads1998 | None = Field(default=None, description="Apply the rule of 1998")
    tbdy_2018: bool = Field(default=True, description="Apply the rule of 2018, for the building's site")
    eccentricity: float = Field(
        default=linear.ACCIDENTAL_ECCENTRICITY, ge=0, le=0.5, description="Accidental, as a share of the plan"
    )
    contraflexure: Share | dict[str, Share] | None = Field(
        default=None,
        description="Muto's y, or y by column section. It adds the hand method, in storeys without walls",
    )

    @model_validator(mode="after")
    def _some_rule(self) -> Self:
        if not (self.abyyhy_1998 or self.tbdy_2018):
            raise InputError("no rule is left.", place="tbdy_2018", cure="Add [basement.abyyhy_1998].")
        return self
