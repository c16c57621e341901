"""Names for the indices of the arrays that the engine, the results file and the assessment exchange."""

from __future__ import annotations

from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")

# End i is the bottom of a column or wall, and a beam's end of lesser x or y.
END_I, END_J = 0, 1
ENDS = ("i", "j")

# A section's axes. A column or wall resists sway in X on the first, and sway in Y on the second.
AXIS_X, AXIS_Y = 0, 1
AXES = {"X": AXIS_X, "Y": AXIS_Y}
# A beam bends in its vertical plane on the second axis, whichever way it runs.
BEAM_SIDEWAYS, BEAM_UPRIGHT = 0, 1


class Senses(NamedTuple, Generic[Value]):
    """A value for each sense of bending. A column is said to sag when its section's + side is compressed."""

    sagging: Value
    hogging: Value


SIGNS = Senses(sagging=1, hogging=-1)
