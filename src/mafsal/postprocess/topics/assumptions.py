"""What the numbers rest on: the model, the solver's shortcuts, the input files and the versions."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

import pandas as pd

from mafsal.assessment.stored_building import stored_document
from mafsal.postprocess.source import Source
from mafsal.postprocess.topics import ASSUMPTIONS, Plot, Section, Table, Topic

_STORED = ("strengths", "stiffness", "damping_ratio", "damping_long_period_s", "damping_short_period_s")
_CHOSEN = (
    "hinges",
    "p_delta",
    "hinges_at",
    "rigid_joint_share",
    "girders",
    "vertical_earthquake",
    "damping_stiffness",
)


def _assumptions(source: Source) -> pd.DataFrame:
    rows = []
    for name, entry in source.results.buildings.items():
        modelling = stored_document(entry)["modelling"]
        gauges = entry.tables["members"]["gauge_length_m"]
        rows.append(
            {
                "building": name,
                **{key: entry.attrs[key] for key in _STORED},
                **{key: modelling[key] for key in _CHOSEN},
            }
            | {"least_gauge_length_m": gauges.min(), "greatest_gauge_length_m": gauges.max()}
        )
    return pd.DataFrame(rows)


def _solver(source: Source) -> pd.DataFrame | None:
    """Each setting that the nonlinear runs store, with every value that it had."""
    runs = source.runs
    rows = [
        {"setting": name.removeprefix("solver_"), "used": ", ".join(map(str, runs[name].dropna().unique()))}
        for name in runs
        if name.startswith("solver_")
    ]
    if rows and len(steps := runs.get("dt_s", pd.Series()).dropna().unique()):
        rows.append({"setting": "dt_s", "used": ", ".join(f"{step:g}" for step in sorted(steps))})
    return pd.DataFrame(rows)


def _inputs(source: Source) -> pd.DataFrame:
    rows = [(name, hashlib.sha256(data).hexdigest()) for name, data in source.results.inputs.items()]
    return pd.DataFrame(rows, columns=["file", "sha256"])


def _model(source: Source) -> list[str]:
    say = source.say
    common = say(
        "Floors are rigid in their plane, with the mass of G + nQ. Supports are fixed, unless they are "
        "given springs. Infill is a load alone, unless it is given as panels: those are struts in the "
        "nonlinear model. There is no vertical motion.",
        "Döşemeler düzlemleri içinde rijittir; kütle G + nQ yüklerinden alınır. Yay verilmeyen mesnetler "
        "ankastredir. Panel olarak verilen dolgu duvarlar doğrusal olmayan modelde basınç çubuğu, "
        "diğerleri yalnız yüktür. Düşey deprem hareketi yoktur.",
    )
    nonlinear = say(
        "Beams are elastic at their effective stiffness, with a hinge at each end: a bilinear backbone from "
        "moment-curvature, and Takeda's unloading. Columns have fibre hinges of length h/2, so that axial "
        "force and both moments interact. Walls are fibre elements with elastic shear; their strains are "
        "means over the gauge length. Materials follow TBDY 2018 annex 5A. Eq. 5.1's load comes first. "
        "Shear failure, bar slip and buckling, and the yielding of joints are not modelled. Time histories "
        "use Newmark's average acceleration and Rayleigh damping.",
        "Kirişler etkin rijitlikleriyle elastiktir; her uçta moment-eğrilikten bulunan iki doğrulu, Takeda "
        "boşalmalı bir mafsal vardır. Kolonlarda, eksenel kuvvet ile iki momentin etkileştiği h/2 boyunda "
        "lif mafsallar vardır. Perdeler kesmede elastik lif elemanlardır; şekildeğiştirmeleri ölçüm boyunca "
        "ortalamadır. Malzemeler TBDY 2018 Ek 5A'ya göredir. Önce Denk. 5.1'in yükü verilir. Kesme göçmesi, "
        "donatı sıyrılması ve burkulması ile birleşim hasarı modellenmemiştir. Zaman tanım alanında Newmark "
        "ortalama ivme yöntemi ve Rayleigh sönümü kullanılır.",
    )
    degrading = say(
        "Degrading beams and columns are elastic, with a hinge on each axis at each end that softens, "
        "pinches and weakens under cycles. It follows the weakest of flexure, shear, bond and the joint, "
        "at the axial force of gravity. Walls have fibres that crush, buckle and break, and can fail in "
        "shear. A column or wall that lets its load go ends the run as a collapse.",
        "Dayanım yitiren kiriş ve kolonlar elastiktir; her uçta ve eksende yumuşayan, daralan ve "
        "çevrimlerle zayıflayan bir mafsal vardır. Mafsal, düşey yükteki eksenel kuvvetle eğilme, kesme, "
        "aderans ve birleşimden en zayıfını izler. Perde lifleri ezilir, burkulur ve kopar; perdeler "
        "kesmeden göçebilir. Yükünü taşıyamayan bir kolon veya perde analizi göçmeyle bitirir.",
    )
    used = set(source.table("assumptions")["hinges"]) if len(source.table("solver")) else set()
    return [
        common,
        *(text for hinges, text in (("code", nonlinear), ("degrading", degrading)) if hinges in used),
    ]


def _sections(source: Source) -> Iterator[Section]:
    say, table, solver = source.say, source.table("assumptions"), source.table("solver")
    shown = table.drop(columns=source.parameters.columns, errors="ignore").dropna(axis=1, how="all")
    content: list[str | Table | Plot] = [
        *_model(source),
        Table(shown, say("Modelling choices", "Modelleme seçimleri"), "assumptions"),
    ]
    if len(solver):
        text = say(
            "The solver's shortcuts save time, and each can be switched off in the study's [solver] table.",
            "Çözücünün kısayolları zaman kazandırır; her biri çalışmanın [solver] tablosunda kapatılabilir.",
        )
        content += [text, Table(solver, say("Solver settings", "Çözücü ayarları"), "solver")]
    versions = ", ".join(f"{name} {version}" for name, version in source.results.versions.items())
    content.append(say(f"Computed with {versions}.", f"Kullanılan sürümler: {versions}."))
    yield Section("", ASSUMPTIONS, content)


TOPIC = Topic(
    {
        "assumptions": _assumptions,
        "solver": _solver,
        "inputs": _inputs,
        "versions": lambda source: pd.DataFrame(source.results.versions.items(), columns=["name", "version"]),
    },
    _sections,
    {
        "strengths": ("Strengths", "Dayanımlar"),
        "stiffness": ("Stiffness", "Rijitlik"),
        "damping_long_period_s": ("Damping: long period (s)", "Sönüm: uzun periyot (s)"),
        "damping_short_period_s": ("Damping: short period (s)", "Sönüm: kısa periyot (s)"),
        "hinges": ("Hinges", "Mafsallar"),
        "p_delta": ("P-Δ", "P-Δ"),
        "hinges_at": ("Hinges at", "Mafsal yeri"),
        "rigid_joint_share": ("Rigid share of joints", "Birleşimin rijit payı"),
        "girders": ("Girders", "Ana kirişler"),
        "vertical_earthquake": ("0.2 SDS G", "0.2 SDS G"),
        "damping_stiffness": ("Damping on stiffness", "Sönümdeki rijitlik"),
        "least_gauge_length_m": ("Least wall gauge length (m)", "En kısa perde ölçüm boyu (m)"),
        "greatest_gauge_length_m": ("Greatest wall gauge length (m)", "En uzun perde ölçüm boyu (m)"),
        "setting": ("Setting", "Ayar"),
        "used": ("Value", "Değer"),
        "file": ("File", "Dosya"),
        "sha256": ("SHA-256", "SHA-256"),
        "name": ("Name", "Ad"),
        "version": ("Version", "Sürüm"),
    },
    {
        "code": ("the code's", "yönetmelik"),
        "degrading": ("degrading", "dayanım yitiren"),
        "faces": ("faces", "yüzlerde"),
        "centres": ("centres", "merkezlerde"),
        "whole": ("whole", "bütün"),
        "pieces": ("in pieces", "parçalı"),
        "tangent": ("tangent", "teğet"),
        "initial": ("initial", "başlangıç"),
        "expected": ("expected", "beklenen"),
        "characteristic": ("characteristic", "karakteristik"),
        "existing": ("existing", "mevcut"),
        "given": ("the building file's own", "bina dosyasında verilen"),
        "table_4.2": ("table 4.2", "Tablo 4.2"),
        "eq_5.2": ("eq. 5.2", "Denk. 5.2"),
    },
)
