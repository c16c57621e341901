"""Where pushover and time history differ on a building's target, and why."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mafsal.postprocess.source import Source

# Shaking or sway that differs by less than this share is not named as the cause.
_NOTABLE = 0.10
_OPEN_PROBABILITIES = (0.05, 0.95)


def disagreements(source: Source) -> Iterator[tuple[str, str]]:
    """Each building whose target one method meets and the other does not, with a sentence."""
    table = source.table("performance").reindex(columns=["building", "analysis", "target_met"]).dropna()
    for name, own in table.groupby("building", sort=False):
        if own["target_met"].nunique() == 2:
            rows = source.table("performance").loc[own.index].set_index("analysis").to_dict("index")
            shaken, pushed = rows["time_history"], rows["pushover"]
            lead = source.say(
                "{name}: demand over the {target} limit is {shaken} by time history "
                "and {pushed} by pushover.",
                "{name}: talep / {target} sınırı zaman tanım alanında {shaken}, itmede {pushed}.",
            ).format(name=name, target=shaken["target"], shaken=_ratio(shaken), pushed=_ratio(pushed))
            yield name, f"{lead} {_cause(source, name, shaken)}"


def _ratio(row: dict[str, Any]) -> str:
    return f"{1 - row['margin']:.2f}".replace("inf", "∞")


def _cause(source: Source, name: str, shaken: dict[str, Any]) -> str:
    """The first difference between the two that works in the sense found."""
    sense, shaking = -1 if shaken["target_met"] else 1, shaken["shaking_ratio"]
    if sense * (shaking - 1) > _NOTABLE:
        return source.say(
            f"The records shake it at {shaking:.2f} times the design spectrum; the pushover takes that "
            "spectrum as it is.",
            f"Kayıtlar binayı, itmede kullanılan tasarım spektrumunun {shaking:.2f} katıyla sarsıyor.",
        )
    if sense * ((sway := _sway_ratio(source, name)) - 1) > _NOTABLE:
        return source.say(
            f"The records move its roof {sway:.2f} times as far as the pushover's target.",
            f"Kayıtlar tepe noktasını itme hedefinin {sway:.2f} katı kadar öteliyor.",
        )
    if _OPEN_PROBABILITIES[0] < shaken["probability"] < _OPEN_PROBABILITIES[1]:
        return source.say(
            "It is so near the limit that other records could give either answer.",
            "Bina sınıra o kadar yakın ki başka kayıtlar iki sonucu da verebilir.",
        )
    return source.say(
        "Neither the shaking nor the roof's sway explains it. What is left is how the sway is shared among "
        "the members, under cycles and both components at once: compare what governs each.",
        "Bunu ne sarsıntının şiddeti ne de tepe ötelemesi açıklıyor. Geriye, çevrimler ve iki bileşen "
        "altında ötelemenin elemanlara dağılımı kalıyor: belirleyen elemanları karşılaştırın.",
    )


def _sway_ratio(source: Source, name: str) -> float:
    """The mean peak of the roof over the pushes' target, each in its larger direction."""
    storeys = source.gather("storeys", source.runs_of("time_history", name))
    pushes = source.table("pushovers").reindex(columns=["building", "target_displacement_m"])
    if not len(storeys):
        return float("nan")
    roof: pd.DataFrame = storeys[storeys["storey"] == storeys["storey"].max()]
    target_m = pushes["target_displacement_m"][pushes["building"] == name].max()
    return float(roof.groupby("direction")["displacement_m"].mean().max() / target_m)
