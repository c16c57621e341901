"""The assessment's findings in English and in Turkish."""

from __future__ import annotations

import json
import math
from typing import Any

from mafsal.assessment.findings import Finding
from mafsal.assessment.tbdy2018.pushover import Check
from mafsal.common.rounding import beside
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.sentences import as_read, listed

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
    "strengths_not_expected": (
        "a new building must take expected strengths ({clause})",
        "yeni binada ortalama (beklenen) dayanımlar alınmalıdır ({clause})",
    ),
    "stiffness_not_eq_5.2": (
        "a new building's beams and columns must take the stiffness of eq. 5.2 ({clause})",
        "yeni binanın kiriş ve kolonlarında Denk. 5.2'deki rijitlik alınmalıdır ({clause})",
    ),
    "stiffness_not_table_4.2": (
        "an existing building must take the stiffness of table 4.2 ({clause})",
        "mevcut binada Tablo 4.2'deki rijitlikler alınmalıdır ({clause})",
    ),
    "plane_frame": (
        "the model is a plane frame, and must be three-dimensional ({clause})",
        "model düzlem çerçevedir; üç boyutlu olmalıdır ({clause})",
    ),
    "no_vertical_earthquake": (
        "the vertical earthquake of eq. 5.1 is left out ({clause})",
        "Denk. 5.1'deki düşey deprem etkisi alınmamış ({clause})",
    ),
    "hinges_at_centres": (
        "the hinges are at the joints' centres ({clause})",
        "mafsallar birleşim merkezlerinde ({clause})",
    ),
    "plain_infill": (
        "infill that is not strengthened carries load, and the code counts on strengthened infill alone "
        "({clause})",
        "güçlendirilmemiş dolgu duvarlar yük taşıyor; yönetmelik yalnız güçlendirilmiş duvarları hesaba "
        "katar ({clause})",
    ),
    "girders_in_pieces": (
        "each piece of a girder is taken for a beam ({clause})",
        "ana kirişin her parçası ayrı kiriş sayılmış ({clause})",
    ),
    "floor_not_rigid": (
        "floors with irregularity {name} ({storeys}) may not be modelled as rigid ({clause})",
        "{name} düzensizliği olan katlar ({storeys}) rijit diyafram alınamaz ({clause})",
    ),
    "forbidden_irregularity": (
        "storeys have a forbidden irregularity {name} ({clause}: {storeys})",
        "izin verilmeyen {name} düzensizliği olan katlar var ({clause}: {storeys})",
    ),
    "vertical_spectrum": (
        "members need the vertical spectrum, which is not applied ({clause}: {members})",
        "düşey spektrumla hesap gerektiren elemanlar var; bu hesap yapılmadı ({clause}: {members})",
    ),
    "earthquake_missing": (
        "table 3.4 asks this building for {earthquakes}: give {keys}",
        "Tablo 3.4 bu bina için {earthquakes} ister: {keys} verin",
    ),
    "earthquake_not_asked": (
        "table 3.4 sets this building no target under {earthquake}",
        "Tablo 3.4 bu bina için {earthquake} altında hedef koymaz",
    ),
    "yields_under_gravity": (
        "members of a new building yield under the static load ({clause}: {members})",
        "yeni binada statik yük altında akan elemanlar var ({clause}: {members})",
    ),
    "span_fails": (
        "the moment inside a span, where the model has no hinge, passes the section's ultimate moment "
        "({clause}: {members})",
        "modelde mafsalı olmayan açıklıkta moment, kesitin taşıma gücünü aşıyor ({clause}: {members})",
    ),
    "no_accidental_eccentricity": (
        "ηbi is over 1.5, and accidental eccentricity is left out ({clause})",
        "ηbi 1.5'ten büyük, ancak ek dışmerkezlik alınmamış ({clause})",
    ),
    "too_little_damping": ("damping is below 5 % ({clause})", "sönüm oranı %5'ten küçük ({clause})"),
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
    "push_without_eccentricity": (
        "ηbi is over 1.5, and a push cannot take accidental eccentricity ({clause}): run [time_history]",
        "ηbi 1.5'ten büyük; itmede ek dışmerkezlik alınamıyor ({clause}): [time_history] çalıştırın",
    ),
    "records_not_near_field": (
        "the records are not all shown to be from within {distance_km} km of their fault ({clause})",
        "kayıtların tümünün faya en çok {distance_km} km uzaklıkta olduğu gösterilemedi ({clause})",
    ),
    "not_pushed": ("it is not pushed in {directions}", "{directions} yönünde itilmemiş"),
    # Why a level is collapse whatever the members show. These are whole sentences.
    "runs_ended_early": ("{clause}: {runs_by_status}.", "{clause}: {runs_by_status}."),
    "no_capacity_curve": ("The push gave no capacity curve.", "İtme, kapasite eğrisi vermedi."),
    "oscillator_collapses": (
        "{clause}, {direction}: the modal oscillator collapses under {fallen} of {count} record components.",
        "{clause}, {direction}: modal tek serbestlikli sistem {count} kayıt bileşeninin {fallen} tanesinde "
        "göçüyor.",
    ),
    "target_beyond_curve": (
        "{clause}, {direction}: the target of {target_m:.3f} m lies beyond the curve's end at {end_m:.3f} m.",
        "{clause}, {direction}: {target_m:.3f} m'lik hedef, eğrinin {end_m:.3f} m'deki sonunun ötesinde.",
    ),
    # Remarks, which are whole sentences too.
    "other_reading": (
        "The regulation can be read another way: with readings.{key} = {value}, the result is {level}.",
        "Yönetmelik başka türlü de okunabilir: readings.{key} = {value} ile sonuç {level} olur.",
    ),
    "knowledge_on_bending": (
        "The knowledge factor also reduces bending strength ({clause}); to leave that out, run again with "
        "modelling.knowledge_on_bending = false.",
        "Bilgi düzeyi katsayısı eğilme dayanımını da azaltır ({clause}); bunu kaldırmak için "
        "modelling.knowledge_on_bending = false ile yeniden çalıştırın.",
    ),
    "knowledge_not_on_bending": (
        "The knowledge factor does not reduce bending strength here, which is the less safe reading of "
        "{clause}.",
        "Bilgi düzeyi katsayısı burada eğilme dayanımını azaltmıyor; bu, {clause}'nin daha az güvenli "
        "yorumudur.",
    ),
    "span_yields": (
        "Beams would yield inside their span, where the model has no hinge ({clause}: {members}; up to "
        "{ratio:.2f} of the yield moment). If their span has more bars than their ends, give span_bottom.",
        "Modelde mafsalı olmayan açıklıkta akacak kirişler var ({clause}: {members}; akma momentinin "
        "{ratio:.2f} katına kadar). Açıklıkta mesnetten fazla donatı varsa span_bottom verin.",
    ),
    "handed_to_opensees": (
        "OpenSees made {count} of the runs in place of the fast solver. {reason}",
        "Analizlerin {count} tanesini hızlı çözücü yerine OpenSees yaptı. {reason}",
    ),
    "not_cross_checked": (
        "OpenSees has repeated none of the fast solver's runs.",
        "Hızlı çözücünün analizlerinden hiçbiri OpenSees ile tekrarlanmadı.",
    ),
    "engines_differ": (
        "The fast solver and OpenSees differ by {percent:.1f} % in {run}. "
        'Confirm with solver.engine = "opensees".',
        'Hızlı çözücü ile OpenSees, {run} analizinde %{percent:.1f} farklı. solver.engine = "opensees" ile '
        "doğrulayın.",
    ),
    "engines_end_differently": (
        "{run} ends as {fast} in the fast solver, and as {opensees} in OpenSees.",
        "{run} analizinin sonu hızlı çözücüde {fast}, OpenSees'te {opensees}.",
    ),
    "shear_within_step_error": (
        "At this time step a shear can be {percent:.0f} % out, and a member's is at {ratio:.2f} of its "
        'strength. Run again with solver.engine = "fast" or solver.time_step_s = "record".',
        "Bu zaman adımında kesme kuvveti %{percent:.0f} sapabilir; bir elemanınki dayanımının {ratio:.2f} "
        'katında. solver.engine = "fast" veya solver.time_step_s = "record" ile yeniden çalıştırın.',
    ),
    "first_release": (
        "These runs hold no joint shears or span moments, and a column's shear at a few instants only: run "
        "the study again to check them.",
        "Bu analizlerde birleşim kesmeleri ve açıklık momentleri yok, kolon kesmesi de yalnız birkaç anda "
        "var: denetlemek için çalışmayı yeniden çalıştırın.",
    ),
    "no_strength_loss": (
        "Members and joints keep their strength in the model after they fail, which {clause} allows only for "
        "new buildings of high ductility.",
        "Modelde elemanlar ve birleşimler göçtükten sonra da dayanımlarını korur; {clause} buna yalnız "
        "süneklik düzeyi yüksek yeni binalarda izin verir.",
    ),
    "strength_loss_matters": (
        "The demands reach the range in which members lose strength ({members}; by {causes}), so the "
        'deformations may be too small. Run again with modelling.hinges = "degrading".',
        "İstemler, elemanların dayanım yitirdiği aralığa ulaşıyor ({members}; neden: {causes}); "
        'şekildeğiştirmeler düşük çıkmış olabilir. modelling.hinges = "degrading" ile yeniden çalıştırın.',
    ),
    "members_lose_strength": (
        "Members pass the peak of their strength in the analysis ({members}; by {causes}).",
        "Analizde dayanımının tepe noktasını aşan elemanlar var ({members}; neden: {causes}).",
    ),
    "degrading_hinges": (
        "Degrading hinges have the mean strength of tests, which is 10 % above annex 5A's. A column's two "
        "axes yield apart, which overstates its strength on a diagonal by up to 40 %.",
        "Dayanım yitiren mafsallar deneylerin ortalama dayanımını taşır; bu, Ek 5A'nın %10 üstündedir. "
        "Kolonun iki ekseni ayrı ayrı akar; köşegen doğrultudaki dayanım %40'a kadar büyük çıkar.",
    ),
    "axial_force_weakens": (
        "Overturning takes over 30 % of the bending strength of columns whose degrading hinges keep that "
        'under gravity ({members}). Compare with modelling.hinges = "code".',
        "Devrilme etkisi, mafsalları düşey yük altındaki dayanımını koruyan kolonlarda eğilme dayanımını "
        '%30\'dan fazla azaltıyor ({members}). modelling.hinges = "code" ile karşılaştırın.',
    ),
    "open_storey": (
        "A storey with under half the infill of that above it is a soft storey: {storeys}.",
        "Dolgu duvarı üstündeki katın yarısından az olan kat, yumuşak kattır: {storeys}.",
    ),
    "short_columns": (
        "Infill that stops short of its beam makes short columns ({clause}: {members}).",
        "Kirişe ulaşmayan dolgu duvarlar kısa kolon oluşturuyor ({clause}: {members}).",
    ),
    "infill_shears_columns": (
        "Struts of infill bear on columns with more than their shear strength ({members}). Neither the "
        "analysis nor the level holds that failure.",
        "Dolgu duvar çubukları kolonlara kesme dayanımlarını aşan kuvvet aktarıyor ({members}). Bu göçme, "
        "analizde ve performans düzeyinde yer almaz.",
    ),
    "squat_walls": (
        "Walls longer than half their height are modelled as bars, whose sections stay plane ({clause}: "
        "{members}).",
        "Boyu yüksekliğinin yarısını aşan perdeler, kesitleri düzlem kalan çubuklarla modellenmiştir "
        "({clause}: {members}).",
    ),
    "multi_mode": (
        "The pushover is multi-mode ({clause}): the other modes are added as elastic, by the modified modal "
        "method of Chopra, Goel and Chintanapakdee (2004).",
        "İtme analizi çok modludur ({clause}): diğer modlar, Chopra, Goel ve Chintanapakdee'nin (2004) "
        "değiştirilmiş modal yöntemiyle elastik olarak eklenmiştir.",
    ),
    "fixed_pattern": (
        "The target is that of 5B.4, and the push keeps one pattern where {clause} prefers a changing one.",
        "Hedef 5B.4'ten bulunmuştur; {clause} değişken yük dağılımını önerse de itmede dağılım sabittir.",
    ),
    "fixed_pattern_and_scaled_records": (
        "The target is that of 5B.4 under scaled records, not matched ones, and the push keeps one pattern "
        "where {clause} prefers a changing one.",
        "Hedef, dönüştürülmüş değil ölçeklenmiş kayıtlarla 5B.4'ten bulunmuştur; {clause} değişken yük "
        "dağılımını önerse de itmede dağılım sabittir.",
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
    elif finding.key == "other_reading":
        values["value"] = json.dumps(values["value"])
        values["level"] = source.term(as_read(values["level"], existing=values["existing"]))
    elif finding.key == "engines_end_differently":
        values |= {engine: source.term(values[engine]) for engine in ("fast", "opensees")}
    elif "causes" in values:
        values["causes"] = ", ".join(map(source.term, values["causes"]))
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
