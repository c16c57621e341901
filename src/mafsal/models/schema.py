"""What a building file may hold."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.models.settlement import SettlementFile

MAX_STOREYS = 200
MAX_AXES = 100
MAX_MEMBERS = 100_000
MAX_ENTRIES = 10_000
MAX_POINTS = 10_000

# The upper bounds leave room for "rigid" and "heavy", and keep sums and squares finite.
Positive = Annotated[float, Field(gt=0, le=1e12)]
NonNegative = Annotated[float, Field(ge=0, le=1e12)]
Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]
Offset = Annotated[float, Field(ge=-5, le=5)]
Storeys = Annotated[str | int, Field(description='"all", 3, "1-2, 5" or "3-top"; storey 1 is the lowest')]
Points = Annotated[str, Field(description='"all", "perimeter", "inner", or places: "A2, B1-C3, 4"')]
Lines = Annotated[str, Field(description='"all", "perimeter", "inner", "X", "Y", or places: "A1-A3, B"')]
Stiffness = Literal["table_4.2", "eq_5.2", "gross", "given"]
Strengths = Literal["expected", "characteristic", "existing"]
Earthquake = Literal["DD-1", "DD-2", "DD-3", "DD-4"]
Grade = Literal["S220", "S420", "B420C", "B500C"]
Angle = Annotated[float, Field(ge=-360, le=360, description="Anticlockwise, seen from above")]
Level = Annotated[float, Field(ge=-20, le=0, description="From the floor; below it is negative")]
Modifier = Annotated[float, Field(gt=0, le=1e6)]
BondRatio = Annotated[float, Field(ge=0.1, le=1)]


class GridFile(Document):
    """Named axes and their coordinates. A plane frame has one y axis."""

    x_m: dict[str, Coordinate] = Field(min_length=1, max_length=MAX_AXES)
    y_m: dict[str, Coordinate] = Field(default={"A": 0.0}, min_length=1, max_length=MAX_AXES)


class MaterialsFile(Document):
    concrete: str | float = Field(description='A class such as "C30", or a cylinder strength in MPa')
    steel: Grade
    steel_yield_MPa: float | None = Field(default=None, ge=150, le=800)
    steel_ultimate_MPa: float | None = Field(default=None, ge=150, le=1200)
    tie_yield_MPa: float | None = Field(default=None, ge=150, le=1600)
    concrete_modulus_MPa: float | None = Field(default=None, ge=5000, le=60000)
    unit_weight_kN_m3: float = Field(default=25.0, ge=0, le=40)


class SpectrumFile(Document):
    """One level of ground motion: `sds` and `sd1`, or the map's `ss` and `s1`."""

    sds: float | None = Field(default=None, gt=0, le=6)
    sd1: float | None = Field(default=None, gt=0, le=6)
    ss: float | None = Field(default=None, gt=0, le=6)
    s1: float | None = Field(default=None, gt=0, le=6)


class SiteFile(SpectrumFile):
    """The site's ground motions. Its own `sds` and `sd1`, or `ss` and `s1`, are those of DD-2."""

    soil: Literal["ZA", "ZB", "ZC", "ZD", "ZE", "ZF"] | None = None
    near_fault: bool = Field(default=False, description="Within 15 km of a fault (5B.3.6)")
    dd1: SpectrumFile | None = None
    dd2: SpectrumFile | None = Field(default=None, description="In place of the site's own keys")
    dd3: SpectrumFile | None = None
    dd4: SpectrumFile | None = None
    earthquake: Earthquake | None = Field(
        default=None, description="The level to analyse for; by default, those that table 3.4 asks for"
    )


class ExistingFile(Document):
    """Present for an existing building, which chapter 15 then governs."""

    knowledge: Literal["comprehensive", "limited"]
    plain_bars: bool | None = Field(default=None, description="By default, true for S220")
    hooks_deg: Literal[90, 135] = 90
    joint_ties: bool = Field(default=False, description="The joints have ties; for degrading hinges alone")


class SystemFile(Document):
    """The structural system of table 4.1. R and D follow from it unless given."""

    ductility: Literal["high", "mixed", "limited"] = "high"
    r: float | None = Field(default=None, ge=1, le=8)
    d: float | None = Field(default=None, ge=1, le=3)


class Modelling(Document):
    """Modelling choices. Those left out follow the code for a new or an existing building."""

    strengths: Strengths | None = None
    stiffness: Stiffness | None = None
    hinges: Literal["code", "degrading"] = Field(
        default="code", description="Members keep their strength, or they soften and fail"
    )
    p_delta: bool = True
    shear_deformation: bool = Field(default=False, description="Of beams and columns; walls always have it")
    damping_ratio: float = Field(default=0.05, ge=0, le=0.3)
    damping_periods_s: tuple[Positive, Positive] | None = None
    wall_gauge_length_m: float | None = Field(default=None, ge=0.1)
    wall_elements_per_storey: int = Field(default=1, ge=1, le=8)
    column_hinge_share: float = Field(
        default=0.25, ge=0.01, le=0.5, description="Most of a column's yield rotation that its hinge may hold"
    )
    hinges_at: Literal["faces", "centres"] = Field(
        default="faces", description="The ends of the clear length (5.4.2.3), or the joints' centres"
    )
    rigid_joint_share: float = Field(
        default=0.0, ge=0, le=1, description="The share of a member's length inside a joint that is rigid"
    )
    girders: Literal["whole", "pieces"] = Field(
        default="whole", description="A beam runs from support to support, or ends wherever another meets it"
    )
    vertical_earthquake: bool = Field(default=True, description="Eq. 5.1's 0.3 Ez, as 0.2 SDS G")
    accidental_eccentricity: bool = Field(default=True, description="Where 5.4.7 asks for it")
    knowledge_on_bending: bool = Field(
        default=True, description="The knowledge factor reduces the strength of hinges and walls (15.2.12)"
    )
    damping_stiffness: Literal["tangent", "initial"] = Field(
        default="tangent", description="The stiffness that Rayleigh damping takes; SAP2000's is the initial"
    )


class Readings(Document):
    """Where the regulation can be read in two ways. These change the judging, and never the analysis."""

    both_ends_limit: Literal["SH", "KH"] = Field(
        default="SH", description="The limit of the rule on members damaged at both ends (15.8.4, 15.8.5)"
    )
    combine_pushes: bool = Field(
        default=True, description="An existing building's pushes combine 100/30, as a new one's always do"
    )
    knowledge_on_limits: bool = Field(
        default=True, description="The knowledge factor reduces the limits of rotation and strain too"
    )
    joint_shear: Literal["analysis", "eq_7.11"] = Field(
        default="analysis", description="A joint's shear is the analysis's, or that of bars at 1.25 fy"
    )
    material_factors: bool = Field(
        default=False, description="A new building's shear strengths keep the factors 1.5 and 1.15 (5.8.1.5)"
    )


class ModifiersFile(Document):
    """Factors on a section's gross stiffness. They are used with stiffness = "given" alone."""

    bending: Modifier | tuple[Modifier, Modifier] = Field(default=1.0, description="Two as in inertia_m4")
    axial: Modifier = 1.0
    shear: Modifier = 1.0
    torsion: Modifier = 1.0


class SectionFile(Document):
    """A column, beam or wall section. Bars may be left out for linear analysis and design."""

    size_cm: str | None = Field(
        default=None, description='Column: X by Y, or "Φ50". Beam: width by depth. Wall: length by thickness'
    )
    shape: Literal["L", "T"] | None = Field(default=None, description="Of a column; it needs thickness_cm")
    cover_cm: float = Field(default=2.5, ge=0.5, le=10, description="Clear cover to the ties")
    concrete: str | float | None = None
    steel: Grade | None = Field(default=None, description="In place of the building's")
    steel_yield_MPa: float | None = Field(default=None, ge=150, le=800)
    tie_yield_MPa: float | None = Field(default=None, ge=150, le=1600)
    hooks_deg: Literal[90, 135] | None = None
    plain_bars: bool | None = None
    added: bool | None = Field(default=None, description="New work in an existing building")
    ties: str | None = Field(default=None, description='"Φ8/10", or "Φ8/20/10" with closer ends')
    tie_legs: float | tuple[float, float] | None = Field(
        default=None,
        description="Column: legs along X and along Y. Beam: upright legs. Wall end: along and across",
    )
    diamond_ties: bool | None = Field(default=None, description="Column: a tie round the mid-face bars too")
    bars: str | None = Field(default=None, description="Column bars, round the perimeter")
    bars_per_face: tuple[int, int] | None = Field(default=None, description="Along X and along Y")
    top: str | None = Field(default=None, description='Beam bars, "3Φ14+2Φ16"; two layers, "5Φ20/3Φ20"')
    bottom: str | None = Field(default=None, description="Beam bars at the supports")
    span_bottom: str | None = Field(default=None, description="Beam bars at the bottom of the span")
    diagonal_bars: str | None = Field(default=None, description="Coupling beam: each of the two bundles")
    anchorage_ratio: BondRatio | tuple[BondRatio, BondRatio] | None = Field(
        default=None, description="Beam: the bars' anchorage over that needed; or of the top, then the bottom"
    )
    lap_ratio: BondRatio | None = Field(
        default=None, description="Column or wall: the lap at its foot over the lap needed (15.4.13)"
    )
    flange_cm: str | None = Field(default=None, description="T-beam flange: whole width by thickness")
    thickness_cm: float | None = Field(default=None, ge=5, le=200)
    end_zone_cm: float | None = Field(default=None, ge=10)
    end_bars: str | None = Field(default=None, description="Bars of each end zone")
    web_bars: str | None = Field(default=None, description='All web bars, "22Φ14", or each face\'s, "Φ12/20"')
    horizontal_bars: str | None = Field(default=None, description='On each face, "Φ10/20"')
    area_m2: Positive | None = None
    inertia_m4: Positive | tuple[Positive, Positive] | None = Field(
        default=None, description="Column: for sway in X and in Y. Beam: vertical and horizontal bending"
    )
    torsion_m4: Positive | None = None
    modulus_MPa: Positive | None = None
    modifiers: ModifiersFile | None = None


class ColumnsFile(Document):
    at: Points
    section: str = Field(description='A section\'s name, or "none" to remove')
    storeys: Storeys = "all"
    turned: bool = Field(default=False, description="Swap the section's X and Y")
    angle_deg: Angle = 0.0
    offset_m: tuple[Offset, Offset] = Field(default=(0.0, 0.0), description="From the point, along X and Y")
    pinned: Literal["bottom", "top", "both"] | None = None


class WallFile(Document):
    """One wall: `at` (centred) or `from` with `along`; `from` and `to`; or the `legs` of a flanged wall."""

    section: str
    name: str | None = None
    at: str | None = None
    start: str | None = Field(default=None, alias="from")
    to: str | None = None
    along: Literal["X", "Y", "+X", "-X", "+Y", "-Y"] | None = None
    legs: str | None = Field(default=None, description='As "B2-C2, C2-C3, C3-B3"')
    offset_m: tuple[Offset, Offset] = Field(default=(0.0, 0.0), description="From the axes, along X and Y")
    angle_deg: Angle = 0.0
    keep_columns: bool = Field(default=False, description="It is cast between the columns at its two ends")
    storeys: Storeys = "all"


class BasementWallsFile(Document):
    on: Lines = "perimeter"
    thickness_cm: float = Field(ge=10, le=200)


class BeamEndFile(Document):
    """One row of a bar schedule."""

    storey: Storeys
    start: str = Field(alias="from")
    to: str
    end: str | None = Field(default=None, description="The grid point of this end; both ends if left out")
    top: str
    bottom: str
    ties: str | None = None
    diagonal: str | None = Field(default=None, description="Of a coupling beam: each of the two bundles")


class OnLines(Document):
    """An entry that lies `on` lines, or runs straight `from` one point `to` another."""

    on: Lines | None = None
    start: str | None = Field(default=None, alias="from")
    to: str | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if [self.on is None, self.start is None, self.to is None] not in (
            [False, True, True],
            [True, False, False],
        ):
            raise InputError("its place is not clear.", cure='Give on, as "A1-A3"; or from and to.')
        return self


class _AtALevel(OnLines):
    level_m: Level = 0.0


class BeamsFile(_AtALevel):
    section: str = Field(description='A section\'s name, or "none" to remove')
    storeys: Storeys = "all"
    secondary: bool = Field(default=False, description="Left out of the counts of chapter 15")
    coupling: bool | None = Field(
        default=None, description="By default, a beam of at most four depths between two walls in their plane"
    )
    offset_m: tuple[Offset, Offset] = Field(default=(0.0, 0.0), description="From its line, along X and Y")
    pinned: str | None = Field(default=None, description='"both", or the points at which it is pinned')
    schedule: str | None = Field(default=None, description="CSV or XLSX file with the bars of each end")
    ends: list[BeamEndFile] = Field(default=[], description="A schedule written in place")


class SlabsFile(Document):
    on: str = Field(default="all", description='"all", or rectangles by two corners: "A1-C3"')
    outline: str | None = Field(default=None, description='In place of `on`: polygons, as "P1-P2-P3-P4"')
    angle_deg: Angle = 0.0
    storeys: Storeys = "all"
    thickness_cm: float = Field(default=0.0, ge=0, le=100, description="Adds the slab's own weight")
    dead_kN_m2: float = Field(default=0.0, ge=0, le=100)
    live_kN_m2: float = Field(default=0.0, ge=0, le=100)
    snow_kN_m2: float = Field(default=0.0, ge=0, le=100)
    span: Literal["two-way", "X", "Y", "chequerboard_X", "chequerboard_Y", "none"] = "two-way"


class LineLoadsFile(_AtALevel):
    storeys: Storeys = "all"
    dead_kN_m: NonNegative = 0.0
    live_kN_m: NonNegative = 0.0
    snow_kN_m: NonNegative = 0.0


class InfillsFile(OnLines):
    """Masonry in the bays under the beams of these lines. Values left out follow from the `masonry`."""

    storeys: Storeys = "all"
    masonry: Literal["hollow_brick", "solid_brick", "aerated_block", "none"] = Field(
        default="hollow_brick", description='Of TBDY 2018 eq. 15C.5, or "none" to remove'
    )
    thickness_cm: float | None = Field(default=None, ge=2, le=100, description="With any reinforced plaster")
    height_m: float | None = Field(default=None, ge=0.3, le=20, description="Of a wall that stops short")
    opening_ratio: float = Field(
        default=0.0, ge=0, lt=1, description="Windows and doors over the panel's area"
    )
    strength_MPa: float | None = Field(
        default=None, ge=0.1, le=60, description="Of the masonry, not its units"
    )
    shear_strength_MPa: float | None = Field(default=None, ge=0.01, le=5)
    modulus_MPa: float | None = Field(default=None, ge=50, le=40000)
    dead_kN_m2: float | None = Field(
        default=None, ge=0, le=25, description="Of the wall's face, with plaster"
    )
    mesh: str | None = Field(default=None, description='Of a wall strengthened by annex 15C, as "Φ6/15"')
    mesh_faces: Literal[1, 2] = 1
    mesh_yield_MPa: float = Field(default=500.0, ge=150, le=800)


class PointLoadsFile(Document):
    at: Points
    storeys: Storeys = "all"
    dead_kN: NonNegative = 0.0
    live_kN: NonNegative = 0.0
    snow_kN: NonNegative = 0.0


class SupportsFile(Document):
    """A support is fixed in each way for which it has no spring."""

    at: Points
    pinned: bool = False
    vertical_kN_m: Positive | None = None
    horizontal_kN_m: Positive | None = None
    rocking_kNm_rad: Positive | tuple[Positive, Positive] | None = Field(
        default=None, description="Under sway in X and in Y"
    )


class MassesFile(Document):
    """A floor's mass, where it is not to follow from the loads."""

    storeys: Storeys = "all"
    mass_t: Positive
    centre_m: tuple[Coordinate, Coordinate] | None = None
    inertia_tm2: NonNegative | None = None


class BuildingFile(Document):
    """A building, as read off its formwork plans."""

    name: str = Field(min_length=1, max_length=110)
    description: str = ""
    storey_heights_m: list[Annotated[float, Field(ge=0.5, le=20)]] = Field(
        min_length=1, max_length=MAX_STOREYS, description="Lowest first, basements included"
    )
    basement_storeys: int = Field(default=0, ge=0)
    grid: GridFile | None = None
    points: dict[str, tuple[Coordinate, Coordinate]] = Field(
        default={}, max_length=MAX_POINTS, description="Named points, by their x and y"
    )
    materials: MaterialsFile
    site: SiteFile | None = None
    use_class: Literal[1, 2, 3] = Field(default=3, description="BKS of table 3.1")
    live_load_share: float = Field(default=0.3, ge=0, le=1, description="n of table 4.3")
    system: SystemFile = SystemFile()
    existing: ExistingFile | None = None
    modelling: Modelling = Modelling()
    readings: Readings = Readings()
    sections: dict[str, SectionFile]
    columns: list[ColumnsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="A later entry replaces an earlier one"
    )
    walls: list[WallFile] = Field(
        default=[],
        max_length=MAX_ENTRIES,
        description="A later entry in the same place replaces an earlier one",
    )
    basement_walls: list[BasementWallsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="Elastic walls of the basement storeys"
    )
    beams: list[BeamsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="A later entry replaces an earlier one"
    )
    infills: list[InfillsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="A later entry replaces an earlier one"
    )
    slabs: list[SlabsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="A later entry replaces an earlier one"
    )
    line_loads: list[LineLoadsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="On beams and slabs; entries add up"
    )
    point_loads: list[PointLoadsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="Entries add up"
    )
    supports: list[SupportsFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="A later entry replaces an earlier one"
    )
    masses: list[MassesFile] = Field(
        default=[], max_length=MAX_ENTRIES, description="In place of the masses of the loads"
    )
    settlement: SettlementFile | None = None
