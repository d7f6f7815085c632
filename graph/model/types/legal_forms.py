"""The legal forms of firms, abbreviated or spelt out, before or after the name."""

import re
from collections.abc import Iterator, Sequence

from graph.model.types.folding import fold, join_initials, words
from graph.model.wordlists import word_set

# The first way to write each form is its code.
_FORMS = """co, company, cie, compagnie, cia, compania, companhia
inc, incorporated
corp, corporation
ltd, limited
pvt ltd, pvt, private limited, private ltd, pvt limited, private limited company, pte ltd, pte, \
pte limited
pty ltd, pty, pty limited, proprietary limited
plc, public limited company, public company limited, pcl
llc, limited liability company, limited liability co, wll, with limited liability, ذ م م
llp, limited liability partnership
lp, limited partnership
gmbh, mbh, gesmbh, ges mbh, gesellschaft mbh, gesellschaft mit beschränkter haftung, \
gesellschaft mit beschraenkter haftung
ag, aktiengesellschaft
kg, kommanditgesellschaft
kgaa, kommanditgesellschaft auf aktien
ohg, offene handelsgesellschaft
ev, eingetragener verein
se, societas europaea
sa, société anonyme, sociedad anónima, sociedade anônima, spółka akcyjna, ανώνυμη εταιρεία, α ε
sa de cv, sab de cv, sociedad anónima de capital variable
sarl, s a r l, société à responsabilité limitée
sas, société par actions simplifiée, sociedad por acciones simplificada
srl, s de rl, s de rl de cv, società a responsabilità limitata, \
sociedad de responsabilidad limitada, societate cu răspundere limitată
sl, sociedad limitada
ltda, limitada, lda, sociedade limitada
spa, società per azioni
bv, besloten vennootschap
nv, naamloze vennootschap
ab, aktiebolag, aktiebolaget
as, aktieselskab, aksjeselskap, akciová společnost, anonim şirketi, aktsiaselts
asa, allmennaksjeselskap
aps, anpartsselskab
oy, osakeyhtiö
oyj, julkinen osakeyhtiö
sp zoo, spółka z o o, spółka z ograniczoną odpowiedzialnością
sro, spol s r o, společnost s ručením omezeným
doo, društvo s ograničenom odgovornošću, društvo sa ograničenom odgovornošću
kft, korlátolt felelősségű társaság
zrt, zártkörűen működő részvénytársaság
ltd sti, limited şirketi
uab, uždaroji akcinė bendrovė
ooo, ооо, общество с ограниченной ответственностью, obshchestvo s ogranichennoi otvetstvennostyu, \
obschestvo s ogranichennoi otvetstvennostyu, obshestvo s ogranichennoi otvetstvennostyu
tov, тов, товариство з обмеженою відповідальністю, tovarystvo z obmezhenoyu vidpovidalnistyu
тоо, товарищество с ограниченной ответственностью
ood, eood, оод, еоод, дружество с ограничена отговорност
jsc, ao, ао, joint stock company, joint stock co, акционерное общество, акціонерне товариство, \
aktsionernoe obshchestvo
ojsc, oao, оао, open joint stock company, открытое акционерное общество, \
otkrytoe aktsionernoe obshchestvo
cjsc, zao, зао, closed joint stock company, закрытое акционерное общество, \
zakrytoe aktsionernoe obshchestvo
pjsc, pao, пао, пат, public joint stock company, публичное акционерное общество, \
публічне акціонерне товариство, publichnoe aktsionernoe obshchestvo
fgup, фгуп, federal state unitary enterprise, \
федеральное государственное унитарное предприятие
sdn bhd, sdn, sendirian berhad
bhd, berhad
pt, perseroan terbatas
kk, kabushiki kaisha, kabushiki gaisha
fze, free zone establishment
fzco, fzc, free zone company
sal, société anonyme libanaise"""
# Written without a space before or after the name.
_UNSPACED = {
    "股份有限公司": "ltd",
    "有限责任公司": "ltd",
    "有限公司": "ltd",
    "株式会社": "kk",
    "주식회사": "kk",
}
# One firm goes by any two of a line: one translates the other, or a change of law renamed it.
_AGREEING = """inc, corp
jsc, ojsc, cjsc, pjsc
ooo, tov, тоо, ood, llc
ooo, tov, тоо, ood, ltd
тоо, llp
ltd, pvt ltd, pty ltd
ltd, kk
corp, inc, kk
ltd, ltd sti
sa, sa de cv"""
# Words or initials too, so these count only with full stops or a slash: "S.p.A.", "A/S".
_DOTTED_ONLY = word_set("spa as sl kk ev doo sal")
# With full stops it is a founder's initials: "A.O. Smith".
_UNDOTTED_OPENERS = word_set("ao")
_ONLY_OPENERS = word_set("pt")
# Of the other single words, these may stand before a name too. "AG Edwards" keeps its letters.
_OPENERS = _ONLY_OPENERS | word_set(
    "llc ao ooo oao zao pao jsc ojsc cjsc pjsc tov fgup uab aktiebolaget aktiengesellschaft"
)
_AFTER_INITIALS = re.compile(r"(.+?)(llc|llp|lp)")  # "Fund V L.P."
_STEM = 5  # letters of a long word that are compared, since endings are transliterated many ways


def _stems(parts: Sequence[str]) -> tuple[str, ...]:
    return tuple(parts) if len(parts) == 1 else tuple(p[:_STEM] if p[7:] else p for p in parts)


def _read_forms() -> Iterator[tuple[tuple[str, ...], str]]:
    for line in _FORMS.splitlines():
        for form in line.split(", "):
            yield _stems(join_initials(words(fold(form)))), line.partition(",")[0]


_CODES = dict(_read_forms())
_LONGEST = max(map(len, _CODES))
_FIRSTS, _LASTS = ({form[end][:_STEM] for form in _CODES} for end in (0, -1))
_AGREE = [frozenset(line.split(", ")) for line in _AGREEING.splitlines()]


def split_form(parts: Sequence[str]) -> tuple[list[str], str]:
    """Folded words without their legal forms, and the code of the most telling form or "".

    Initials are joined, so that "S.A." is "sa". At least one word is left.
    """
    core, codes = join_initials(list(parts)), []
    if not core:
        return core, ""
    if (glued := _AFTER_INITIALS.fullmatch(core[-1])) and len(parts[-1]) == 1:
        core[-1:] = glued.groups()
    while core[-1][:_STEM] in _LASTS and (size := _closing(core, parts)):
        codes.append(_CODES[_stems(core[-size:])])
        del core[-size:]
        if len(core) > 1 and core[-1] in ("and", "&", "und", "et", "y"):
            core.pop()
    if core[0][:_STEM] in _FIRSTS and (size := _opening(core, parts)):
        codes.insert(0, _CODES[_stems(core[:size])])
        del core[:size]
    if not (core[0].isascii() and core[-1].isascii()):
        for form, code in _UNSPACED.items():
            bare = " ".join(core).removesuffix(form).removeprefix(form).split()
            if bare and bare != core:
                core = bare
                codes.append(code)
    return core, next((code for code in codes if code != "co"), "co" if codes else "")


def forms_agree(one: str, other: str) -> bool:
    """Whether one firm may go by both codes. No form, or a bare "Company", agrees with any."""
    both = {one, other}
    return one == other or not both.isdisjoint(("", "co")) or any(both <= line for line in _AGREE)


def _closing(core: list[str], written: Sequence[str]) -> int:
    """How many of the last words are a form."""
    for size in range(min(_LONGEST, len(core) - 1), 0, -1):
        if _stems(core[-size:]) in _CODES and core[-size - 1] != "of":
            word = core[-1] if size == 1 else ""
            if word not in _ONLY_OPENERS and not (word in _DOTTED_ONLY and word in written):
                return size
    return 0


def _opening(core: list[str], written: Sequence[str]) -> int:
    for size in range(min(_LONGEST, len(core) - 1), 1, -1):
        if _stems(core[:size]) in _CODES and core[size] not in ("of", "de", "des", "du"):
            return size
    word = core[0]
    if len(core) == 1 or (word,) not in _CODES:
        return 0
    is_initials = word in _UNDOTTED_OPENERS and word not in written
    return int((word in _OPENERS and not is_initials) or not word.isascii())
