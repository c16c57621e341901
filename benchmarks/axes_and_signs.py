"""Draw the figure of docs/theory/axes-and-signs.md.

python benchmarks/axes_and_signs.py [FIGURE]
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from mafsal.common.units import Array
from mafsal.models.geometry import Point, moved, turned
from mafsal.postprocess.figures import style

FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "axes-and-signs.png"
BLUE, ORANGE, GREEN, INK = style.COLOURS[:4]
CONCRETE, SLAB = "#CFCFCF", "#F1F1F1"
# Every panel is drawn in a box of this width and height.
PANEL = (10.0, 7.0)


def label(axes: Axes, at: Point, text: str, colour: str = INK, align: str = "center") -> None:
    axes.text(*at, text, color=colour, ha=align, va="center", linespacing=1.25)


def line(axes: Axes, points: ArrayLike, colour: str = INK, width: float = 0.8, dashed: bool = False) -> None:
    dashes = style.DASHES[1] if dashed else "-"
    axes.plot(*np.transpose(points), color=colour, lw=width, ls=dashes, solid_capstyle="butt")


def arrow(axes: Axes, start: Point, end: Point, colour: str = INK, heads: str = "-|>") -> None:
    shape = {"arrowstyle": heads, "color": colour, "lw": 1.0, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8}
    axes.annotate("", end, start, arrowprops=shape)


def towards(start: Point, length: float, angle_deg: float) -> Point:
    return moved(start, turned((length, 0), angle_deg))


def turning_arrow(
    axes: Axes, centre: Point, radius: float, from_deg: float, to_deg: float, colour: str
) -> None:
    points = [towards(centre, radius, angle) for angle in np.linspace(from_deg, to_deg, 40)]
    line(axes, points[:-2], colour, 1.0)
    arrow(axes, points[-3], points[-1], colour)


def axis_pair(
    axes: Axes, origin: Point, length: float, names: str, colour: str, angle_deg: float = 0
) -> None:
    """Two named arrows. The second is a quarter turn anticlockwise from the first."""
    for name, angle in zip(names, (angle_deg, angle_deg + 90), strict=True):
        arrow(axes, origin, towards(origin, length, angle), colour)
        label(axes, towards(origin, length + 0.28, angle), name, colour)


def box(axes: Axes, centre: Point, sides: Point, fill: str = CONCRETE, angle_deg: float = 0) -> None:
    corner = (centre[0] - sides[0] / 2, centre[1] - sides[1] / 2)
    axes.add_patch(
        Rectangle(corner, *sides, angle=angle_deg, rotation_point="center", fc=fill, ec=INK, lw=0.6)
    )


def ground(axes: Axes, left: float, right: float, level: float) -> None:
    axes.add_patch(Rectangle((left, level - 0.22), right - left, 0.22, fill=False, hatch="//////", lw=0))
    line(axes, [(left, level), (right, level)])


def bent_member(axes: Axes, points: Array, depth: float, compressed: list[tuple[float, float, int]]) -> None:
    """A member along `points`, with marks on its compressed faces.

    A mark runs between two shares of the length, on the left (+1) or the right (-1) as seen from end i.
    """
    along = np.gradient(points, axis=0)
    to_left = depth / 2 * along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1, keepdims=True)
    axes.fill(*np.vstack((points + to_left, (points - to_left)[::-1])).T, fc=CONCRETE, ec=INK, lw=0.6)
    for start, end, side in compressed:
        part = slice(round(start * len(points)), round(end * len(points)))
        line(axes, (points + side * to_left)[part], ORANGE, 3.0)


def plan(axes: Axes) -> None:
    axes.set_title("(a) Plan, seen from above")
    box(axes, (5.0, 3.7), (5.6, 4.0), SLAB)
    axis_pair(axes, (0.5, 0.4), 1.2, "XY", BLUE)
    line(axes, [(2.4, 1.7), (7.6, 1.7)], GREEN, 3.0)
    line(axes, [(2.2, 2.0), (2.2, 5.4)], GREEN, 3.0)
    label(axes, (3.6, 1.3), "beam", GREEN)
    for corner in ((2.2, 1.7), (7.8, 1.7), (2.2, 5.7)):
        box(axes, corner, (0.4, 0.6))
    for end, at in zip("ijij", ((2.85, 2.1), (7.25, 2.1), (1.85, 2.4), (1.85, 5.0)), strict=True):
        label(axes, at, end, GREEN)
    skew = (7.8, 5.7)
    box(axes, skew, (0.4, 0.6), angle_deg=30)
    for angle in (0, 30):
        line(axes, [skew, towards(skew, 1.9, angle)], style.GREY, dashed=True)
    turning_arrow(axes, skew, 1.55, 0, 30, ORANGE)
    label(axes, (9.0, 5.3), "angle_deg", ORANGE)
    centre = (5.0, 3.7)
    axes.plot(*centre, "o", color=INK)
    turning_arrow(axes, centre, 0.7, -50, 230, ORANGE)
    label(axes, (5.0, 4.85), "positive twist", ORANGE)
    label(axes, (5.0, 2.75), "centre of mass")
    arrow(axes, (0.3, 3.7), (2.1, 3.7))
    label(axes, (1.05, 4.05), "push +X")
    arrow(axes, (5.0, 0.3), (5.0, 1.6))
    label(axes, (5.2, 0.75), "push +Y", align="left")


def elevation(axes: Axes) -> None:
    axes.set_title("(b) Storeys, floors and members' ends")
    left, right, base, height = 3.0, 7.4, 0.9, 2.6
    axis_pair(axes, (0.5, base), 1.2, "XZ", BLUE)
    ground(axes, left - 0.6, right + 0.6, base)
    label(axes, (right + 0.8, base), "Z = 0", align="left")
    for storey in (1, 2):
        bottom, top = base + (storey - 1) * height, base + storey * height
        colour = GREEN if storey == 1 else style.GREY
        for x in (left, right):
            line(axes, [(x, bottom + 0.07 * (storey - 1)), (x, top + 0.07)], colour, 3.0)
        line(axes, [(left, top), (right, top)], colour, 3.0)
        label(axes, ((left + right) / 2, bottom + height / 2), f"storey {storey}")
        label(axes, (right + 0.8, top), f"floor {storey}", align="left")
    first = base + height
    ends = ((left - 0.35, base + 0.35), (left - 0.35, first - 0.35))
    ends += ((left + 0.45, first + 0.4), (right - 0.45, first + 0.4))
    for end, at in zip("ijij", ends, strict=True):
        label(axes, at, end, GREEN)
    label(axes, ((left + right) / 2, 0.2), "green: the members of storey 1", GREEN)


def sections(axes: Axes) -> None:
    axes.set_title("(c) Section sizes and axes")
    for centre, sides, size, view in (
        ((2.6, 3.9), (2.0, 3.0), (40, 60), "column, in plan"),
        ((7.6, 3.9), (1.25, 2.5), (25, 50), "beam, in section"),
    ):
        (x, y), (half_width, half_depth) = centre, np.divide(sides, 2)
        box(axes, centre, sides)
        low, left = y - half_depth - 0.3, x - half_width - 0.3
        arrow(axes, (x - half_width, low), (x + half_width, low), heads="<|-|>")
        arrow(axes, (left, y - half_depth), (left, y + half_depth), heads="<|-|>")
        label(axes, (x, low - 0.35), str(size[0]))
        label(axes, (left - 0.4, y), str(size[1]))
        arrow(axes, centre, (x + half_width + 0.7, y), BLUE)
        arrow(axes, centre, (x, y + half_depth + 0.6), BLUE)
        label(axes, (x + half_width + 0.95, y), "x", BLUE)
        label(axes, (x, 0.75), f'{view}\nsize_cm = "{size[0]}x{size[1]}"')
    label(axes, (2.6, 6.35), "y, along Y", BLUE)
    label(axes, (3.75, 3.45), "along X", BLUE, "left")
    label(axes, (7.6, 6.1), "y, up", BLUE)
    label(axes, (8.38, 3.45), "across", BLUE, "left")


def bending(axes: Axes) -> None:
    axes.set_title("(d) Signs in a member")
    share = np.linspace(0, 1, 60)
    for level, sign, words in ((5.6, 1, "sagging\nM > 0, θ > 0"), (3.5, -1, "hogging\nM < 0, θ < 0")):
        rise = -sign * 0.45 * (4 * share * (1 - share) - 0.5)
        bent_member(axes, np.column_stack((1.4 + 4 * share, level + rise)), 0.5, [(0, 1, sign)])
        end_level = level + rise[0]
        turning_arrow(axes, (1.5, end_level), 0.7, 180 + sign * 60, 180 - sign * 60, INK)
        turning_arrow(axes, (5.3, end_level), 0.7, -sign * 60, sign * 60, INK)
        label(axes, (6.7, level), words, align="left")
    box(axes, (3.4, 1.5), (4.0, 0.5))
    arrow(axes, (0.4, 1.5), (1.35, 1.5))
    arrow(axes, (6.4, 1.5), (5.45, 1.5))
    label(axes, (6.7, 1.5), "compression\nN > 0", align="left")
    label(axes, (5.0, 0.3), "orange: the compressed face", ORANGE)


def pushed_frame(axes: Axes) -> None:
    axes.set_title("(e) A frame pushed in +X")
    left, span, base, height, sway, slope = 2.1, 4.6, 0.9, 4.3, 1.1, 0.17
    share = np.linspace(0, 1, 80)
    # Cubic shapes, with fixed feet and joints that turn clockwise by `slope`.
    sideways = sway * share**2 * (3 - 2 * share) + slope * height * share**2 * (share - 1)
    upwards = -slope * span * share * (1 - share) * (1 - 2 * share)
    top = base + height
    for x in (left, left + span):
        column = np.column_stack((x + sideways, base + height * share))
        bent_member(axes, column, 0.4, [(0, 0.22, -1), (0.72, 0.92, 1)])
    beam = np.column_stack((left + sway - 0.2 + (span + 0.4) * share, top + upwards))
    bent_member(axes, beam, 0.4, [(0.08, 0.28, 1), (0.7, 0.88, -1)])
    ground(axes, left - 0.8, left + span + 1.0, base)
    arrow(axes, (1.0, top), (left + sway - 0.3, top))
    label(axes, (1.7, top + 0.35), "push +X")
    for at, words in (
        ((3.9, top + 0.65), "M > 0"),
        ((6.55, top - 0.6), "M < 0"),
        ((1.85, top - 0.9), "M < 0"),
        ((3.25, base + 0.5), "M > 0"),
        ((7.85, base + 0.5), "M > 0"),
    ):
        label(axes, at, words, ORANGE)
    label(axes, (4.95, 3.0), "column shear > 0\nstorey drift > 0")
    label(axes, (5.0, 0.2), "orange: the compressed face", ORANGE)


def record(axes: Axes) -> None:
    axes.set_title("(f) A record's two components, in plan")
    origin, angle = (4.0, 1.3), 30
    axis_pair(axes, origin, 4.3, "XY", BLUE)
    for turn, words in ((0, "first\ncomponent"), (90, "second\ncomponent")):
        tip = towards(origin, 3.9, angle + turn)
        arrow(axes, origin, tip, GREEN)
        label(axes, moved(tip, (0.0 if turn else 0.5, 0.6)), words, GREEN)
    turning_arrow(axes, origin, 1.2, angle, angle + 90, GREEN)
    label(axes, towards(origin, 1.65, angle + 30), "90°", GREEN)
    turning_arrow(axes, origin, 2.1, 0, angle, ORANGE)
    label(axes, (6.25, 1.9), "α (angles_deg)", ORANGE, "left")


def draw(path: Path) -> None:
    """Save the six sketches as one figure at `path`."""
    with style.styled():
        figure = Figure((style.WIDTH_IN, 8.2), layout=ConstrainedLayoutEngine(h_pad=0.12))
        sketches = (plan, elevation, sections, bending, pushed_frame, record)
        for axes, sketch in zip(figure.subplots(3, 2).flat, sketches, strict=True):
            axes.set(xlim=(0, PANEL[0]), ylim=(0, PANEL[1]), aspect="equal")
            axes.set_axis_off()
            sketch(axes)
            axes.title.set_fontweight("bold")
        figure.savefig(path, dpi=170)


if __name__ == "__main__":
    draw(Path(sys.argv[1]) if sys.argv[1:] else FIGURE)
