"""The assessment's findings in English and in Turkish."""

from __future__ import annotations

import math
from typing import Any

from mafsal.assessment.findings import Finding
from mafsal.assessment.tbdy2018.pushover import Check
from mafsal.common.rounding import beside
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.sentences import listed

_NO_RECORDS = (
    "{clause} forbids the spectral target shown here, and the results hold no records for the oscillator of "
    "5B.4: run [time_history] with a suite too",
    "burada gösterilen spektral hedefe izin vermez ve sonuçlarda 5B.4 için kayıt yok: bir kayıt takımıyla "
    "[time_history] analizini de çalıştırın",
)

# By the finding's key. A name in braces is its clause, or one of its values.
SENTENCES = {
    # Objections to the model. Each is one item of a list, so it has no capital and no full stop.
    "no_site": ("the building has no site, so no design spectrum", "binanın sahası ve tasarım spektrumu yok"),
    "tall_building": (
        "a tall building (BYS 1) falls under chapter {clause}",
        "yüksek bina (BYS 1) Bölüm {clause}'e tabidir",
    ),
    "no_second_order": (
        "second-order effects are left out ({clause})",
        "ikinci mertebe etkileri alınmamış ({clause})",
    ),
    "gross_stiffness": (
        "the stiffness is that of gross sections ({clause})",
        "brüt kesit rijitlikleri alınmış ({clause})",
    ),
    "expected_strengths_in_existing": (
        "an existing building is given expected strengths ({clause})",
        "mevcut binada ortalama (beklenen) dayanımlar alınmış ({clause})",
    ),
    "limited_knowledge_not_allowed": (
        "limited knowledge is allowed for BKS 3 only ({clause})",
        "sınırlı bilgi düzeyine yalnız BKS 3 için izin verilir ({clause})",
    ),
    "too_much_damping": ("damping is above 5 % ({clause})", "sönüm oranı %5'ten büyük ({clause})"),
    # Objections to the records and the time histories.
    "records_missing": ("records are missing ({records})", "eksik kayıtlar var ({records})"),
    "too_few_pairs": (
        "fewer than {least} pairs of records ({clause})",
        "{least} kayıt çiftinden az ({clause})",
    ),
    "too_many_of_one_earthquake": (
        "the suite is not shown to have at most {most} pairs from one earthquake ({clause})",
        "aynı depremden en çok {most} kayıt çifti koşulu gösterilemedi ({clause})",
    ),
    "weak_spectrum": (
        "the records' mean spectrum falls to {ratio:.2f} of what this site requires ({clause})",
        "kayıtların ortalama spektrumu bu saha için gerekenin {ratio:.2f} katına düşüyor ({clause})",
    ),
    "one_orientation": (
        "not every pair is run in two orientations 90° apart ({clause})",
        "her kayıt çifti 90° farklı iki doğrultuda uygulanmamış ({clause})",
    ),
    "records_not_run": (
        "records of the suite were not run ({records})",
        "uygulanmayan kayıtlar var ({records})",
    ),
    "runs_unfinished": (
        "some runs did not finish, which may be the solver's doing and not the building's",
        "bazı analizler tamamlanmadı; nedeni bina değil çözücü olabilir",
    ),
    # Objections to the pushovers.
    "single_mode_not_applicable": (
        "single-mode pushover is not applicable in {direction}: {missed}",
        "tek modlu itme {direction} doğrultusunda uygulanamaz: {missed}",
    ),
    "pattern_not_modal": (
        "the load pattern is not the mode's ({clause})",
        "yük dağılımı mod şekline göre değil ({clause})",
    ),
    "near_fault_without_records": (
        "near a fault " + _NO_RECORDS[0],
        "{clause}, faya yakın sahada " + _NO_RECORDS[1],
    ),
    "falling_curve_without_records": (
        "on a falling curve " + _NO_RECORDS[0],
        "{clause}, azalan eğride " + _NO_RECORDS[1],
    ),
    "push_too_short": (
        "the push in {direction} stops short of its target: raise pushover.roof_drift_ratio",
        "{direction} itmesi hedefe varmadan bitiyor: pushover.roof_drift_ratio değerini artırın",
    ),
    "push_broke_off": (
        "the push in {direction} broke off before its target, which may be the solver's doing",
        "{direction} itmesi hedeften önce kesildi; nedeni çözücü olabilir",
    ),
    "not_pushed": ("it is not pushed in {directions}", "{directions} yönünde itilmemiş"),
    # Why a level is collapse whatever the members show. These are whole sentences.
    "runs_ended_early": (
        "{clause}: {runs_by_status}, which counts as collapse.",
        "{clause}: {runs_by_status}; bu, göçme sayılır.",
    ),
    "no_capacity_curve": (
        "The push gave no capacity curve, which counts as collapse.",
        "İtme, kapasite eğrisi vermedi; bu, göçme sayılır.",
    ),
    "oscillator_collapses": (
        "{clause}, {direction}: the modal oscillator collapses under {fallen} of {count} record components.",
        "{clause}, {direction}: modal tek serbestlikli sistem {count} kayıt bileşeninin {fallen} tanesinde "
        "göçüyor.",
    ),
    "target_beyond_curve": (
        "{clause}, {direction}: the target of {target_m:.3f} m lies beyond the curve's end at {end_m:.3f} m, "
        "which counts as collapse.",
        "{clause}, {direction}: {target_m:.3f} m'lik hedef, eğrinin {end_m:.3f} m'deki sonunun ötesinde; bu, "
        "göçme sayılır.",
    ),
}
_ENDINGS = {
    "collapsed": ("collapsed", "göçtü"),
    "not_converged": ("did not converge", "yakınsamadı"),
    "failed": ("failed", "başarısız oldu"),
}
_CONDITIONS = {
    "height_class": ("BYS ≥ {bound}", "BYS ≥ {bound}"),
    "torsion_factor": ("ηbi < {bound}", "ηbi < {bound}"),
    "modal_mass_ratio": ("modal mass ratio ≥ {bound:.2f}", "etkin kütle oranı ≥ {bound:.2f}"),
}


def in_words(source: Source, finding: Finding) -> str:
    """A finding in the report's language."""
    return source.say(*SENTENCES[finding.key]).format(clause=finding.clause, **_shown(source, finding))


def condition(source: Source, check: Check) -> str:
    """What a check asks for, as "ηbi < 1.4"."""
    return source.say(*_CONDITIONS[check.quantity]).format(bound=check.bound)


def _shown(source: Source, finding: Finding) -> dict[str, Any]:
    """A finding's values as its sentence takes them."""
    values = dict(finding.values)
    if finding.key == "weak_spectrum":
        # Rounded down, so that a shortfall never reads as 1.00.
        values["ratio"] = math.floor(100 * values["ratio"]) / 100
    elif finding.key == "single_mode_not_applicable":
        values["missed"] = ", ".join(_missed(source, check) for check in values["missed"])
    elif finding.key == "runs_ended_early":
        values["runs_by_status"] = "; ".join(
            _ended(source, status, runs, values["total"]) for status, runs in values["runs_by_status"].items()
        )
    return {name: listed(value) if isinstance(value, list) else value for name, value in values.items()}


def _missed(source: Source, check: Check) -> str:
    asked, found = condition(source, check), beside(check.value, check.bound)
    return source.say(
        f"{check.clause} needs {asked} (here {found})", f"{check.clause} {asked} ister (burada {found})"
    )


def _ended(source: Source, status: str, runs: list[str], total: int) -> str:
    ending = source.say(*_ENDINGS[status])
    return source.say(
        f"{len(runs)} of {total} runs {ending} ({listed(runs)})",
        f"{total} analizden {len(runs)} tanesi {ending} ({listed(runs)})",
    )
