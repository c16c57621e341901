"""The chosen bars as the contents of a building file, which keeps the user's own entries."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from mafsal.common.text import fold
from mafsal.design.beams import BeamBars
from mafsal.design.brief import Brief, Steel
from mafsal.models.detailing import Detailer
from mafsal.models.storeys import storeys_text


def designed_data(brief: Brief, beams: dict[int, BeamBars], verticals: dict[int, Steel]) -> dict[str, Any]:
    """A section whose bars change with height becomes several, each named for its lowest storey."""
    members, data = brief.building.members, brief.building.to_data()
    sections: dict[str, Steel] = {}

    def add(name: str, original: str, steel: Steel) -> str:
        while any(fold(name) == fold(other) for other in sections):
            name += "_"
        sections[name] = brief.entry(original, steel).model_dump(mode="json", exclude_defaults=True)
        return name

    beam_names = {}
    for index, bars in beams.items():
        for piece in members[index].pieces or [members[index]]:
            if (name := piece.section.name) not in beam_names:
                beam_names[name] = add(name, name, {"tie_legs": bars.legs})
    variants: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for index, steel in sorted(verticals.items()):
        variants[members[index].kind, members[index].section.name].setdefault(repr(steel), index)
    names = {}
    for (kind, name), firsts in variants.items():
        for key, index in firsts.items():
            own = f"{name}_{members[index].storey}" if len(firsts) > 1 else name
            names[kind, name, key] = add(own, name, verticals[index])
    placed: dict[tuple[str, int], dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for index, steel in sorted(verticals.items()):
        member = members[index]
        name = names[member.kind, member.section.name, repr(steel)]
        placed[f"{member.kind}s", member.entry][name].add(member.storey)
    for table in {"columns", "walls"} & data.keys():
        entries = []
        for number, entry in enumerate(data[table]):
            entries += [entry] if fold(entry["section"]) == fold("none") else []
            for name, storeys in placed[table, number].items():
                entries.append(entry | {"section": name, "storeys": storeys_text(sorted(storeys))})
        data[table] = entries
    rows = _schedules(brief, beams)
    for number, entry in enumerate(data.get("beams", [])):
        entry.pop("ends", None)
        if fold(entry["section"]) != fold("none"):
            detailer = Detailer(brief.building.document, brief.building.strengths, entry["section"], "beam")
            if detailer.name not in beam_names:
                beam_names[detailer.name] = add(detailer.name, detailer.name, {})
            entry |= {"section": beam_names[detailer.name]} | ({"ends": rows[number]} if rows[number] else {})
    return data | {"sections": sections}


def _schedules(brief: Brief, beams: dict[int, BeamBars]) -> dict[int, list[dict[str, Any]]]:
    """A row for each beam end, by the [[beams]] entry that placed it, or its first piece."""
    rows: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for index, bars in sorted(beams.items()):
        member = brief.building.members[index]
        span = {"storey": member.storey, "from": member.points[0], "to": member.points[1]}
        span |= {"diagonal": bars.diagonal} if bars.diagonal else {}
        rows[member.entry] += [
            span | {"end": point, "top": top, "bottom": bars.bottom, "ties": bars.ties}
            for point, top in zip(member.points, bars.top, strict=True)
        ]
    return rows
