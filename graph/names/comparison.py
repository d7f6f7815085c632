"""How alike two names are, and why.

Each word is paired with the likest word of the other name. Every difference has a cost, which
counts for less the rarer the words that agree. The score is 1 less the costs.
"""

from functools import cache
from operator import attrgetter
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA

from graph.model.english.countries import COUNTRIES
from graph.model.english.people import COMMON_SURNAMES, nicknames
from graph.model.types.legal_forms import forms_agree
from graph.model.wordlists import word_set
from graph.names.parsing import FILLERS, GENERIC, PERSONAL_FILLERS, Name, parse
from graph.names.rarity import Rarity
from graph.names.words import Change, find_change, formal_names, is_patronymic

MATCH = 0.7  # from here on, two names are worth a look
CLOSE = 0.85  # and from here on they differ as one name's spellings usually do
_APART = 0.6  # the most for names that agree but for a generation or a legal form
_BARE = 0.55  # for a name that is only a part of the other, such as a surname
UNLIKE = 0.45  # the most for names that each have a word which the other lacks

_CONFUSED = word_set("Person Organization Location Party")
_ANY_FILLERS = FILLERS | PERSONAL_FILLERS
_ARTICLES = word_set("al el ul ol ad an ar as ash at az")  # Arabic, as written and as spoken
_COSTS = {
    Change.SPELLING: 0.04,
    Change.SOUND: 0.09,
    Change.NICKNAME: 0.17,
    Change.SLIP: 0.14,
    Change.LETTER: 0.19,
    Change.TWO_SLIPS: 0.26,
    Change.VOWELS: 0.26,
    Change.MISREAD: 0.1,
    Change.TRADE_WORD: 0.18,
}
_SAYINGS = {
    Change.SPELLING: "{} and {} are two spellings of one sound",
    Change.SOUND: "{} and {} sound alike",
    Change.NICKNAME: "{} is a nickname for {}",
    Change.SLIP: "{} and {} differ by one letter",
    Change.LETTER: "{} and {} differ by one letter",
    Change.TWO_SLIPS: "{} and {} differ by two letters",
    Change.VOWELS: "{} and {} differ in their vowels",
    Change.MISREAD: "{} and {} look alike to a scanner",
    Change.TRADE_WORD: "{} and {} stand for one word",
}


class Match(NamedTuple):
    """`score` runs from 0 to 1. It orders pairs, and is no probability."""

    score: float
    reason: str  # a sentence
    partial: Literal["", "left", "right"] = ""  # the name that says less, and so may fit others
    rarity: float = 0.0  # of the words that agree: 1 for each rare one, down to 0.3
    nickname: bool = False


class _Pair(NamedTuple):
    cost: float
    left: int
    right: int
    change: Change | None  # None where one is the other's initial


_Cost = tuple[float, str]
_Words = tuple[str, ...]
_TOO_FAR = Match(0.0, "")


def compare(left: str, right: str, type: str, right_type: str | None = None) -> Match:
    """Two names of an entity type. "Party" stands for a person or an organisation."""
    return compare_parsed(parse(left, type), parse(right, right_type or type), Rarity())


def are_comparable(one: str, other: str) -> bool:
    """Whether names of two types may be of one thing, since a model confuses the types."""
    return one == other or (one in _CONFUSED and other in _CONFUSED)


def may_match(left: Name, right: Name) -> bool:
    """A quick test that most unlike names fail: can each word of either find a like word?"""
    a, b = left.words, right.words
    if left.is_vowelless != right.is_vowelless:
        return True
    only_a, only_b = [w for w in a if w not in b], [w for w in b if w not in a]
    if len(a) - len(only_a) > 2 or _are_answered(only_a, only_b) or _are_answered(only_b, only_a):
        return True
    return _respace(a, b, False) != (a, b)


def _are_answered(parts: list[str], others: list[str]) -> bool:
    formal = formal_names()
    for word in parts:
        if len(word) > 1 and word not in _ANY_FILLERS:
            for other in others:
                if other == word[0] or find_change(word, other):
                    break
                if other in formal.get(word, ()) or word in formal.get(other, ()):
                    break
            else:
                return False
    return True


def compare_parsed(left: Name, right: Name, rarity: Rarity, least: float = 0.0) -> Match:
    """Names that cannot score `least` may get 0 and no reason, which is quicker."""
    if not (left.words and right.words and are_comparable(left.type, right.type)):
        return Match(0.0, "The names cannot be compared.")
    personal = (left.personal and right.personal) or (
        "Person" in (left.type, right.type) and not any(map(_legal_form, (left, right)))
    )
    vowelless = left.is_vowelless != right.is_vowelless
    a, b = _respace(left.words, right.words, vowelless)
    pairs = _pair_words(a, b, personal, vowelless)
    fillers = PERSONAL_FILLERS if personal else FILLERS
    extra_a = _unpaired(a, [pair.left for pair in pairs], fillers)
    extra_b = _unpaired(b, [pair.right for pair in pairs], fillers)
    whole = [one for one in pairs if one.change is not None and a[one.left] not in fillers]
    if not whole and not (extra_a or extra_b):  # Al, or Bin Le
        whole = [one for one in pairs if one.change is Change.NONE]
    weight = sum([min(rarity.weigh(a[one.left]), rarity.weigh(b[one.right])) for one in whole])
    if not whole:
        return Match(0.0, "The names have no word in common.")
    if extra_a and extra_b:
        share = 2 * len(pairs) / (len(a) + len(b))
        said = f"{_quote(a, extra_a)} and {_quote(b, extra_b)} differ."
        return Match(round(UNLIKE * share, 2), said, rarity=weight)

    longer, extra = (a, extra_a) if extra_a else (b, extra_b)
    named = [one for one in pairs if one.change is None or one in whole]
    is_lone = len(named) == 1 and (a, b) == (left.words, right.words)
    costs = _word_costs(a, b, pairs, rarity, personal)
    if _apply(costs, weight, 1.0) < least:
        return _TOO_FAR
    if is_lone and costs:
        costs += _lone_word_costs(left, right, a[named[0].left], b[named[0].right], named[0])
    if costs and left.script == right.script and left.script in ("Chinese", "Hangul"):
        costs.append((0.3, ""))  # another sign is another name, however it sounds
    if (a, b) != (left.words, right.words):
        costs.append((0.025, "the spacing differs"))
    order = [one.right for one in sorted(named, key=attrgetter("left"))]
    if is_reordered := order != sorted(order):
        costs.append((_order_cost(a, order, personal), "the words are in another order"))
    if extra and personal and len(named) > 1:
        kept = [one.left if extra_a else one.right for one in named]
        is_sure = "Person" in (left.type, right.type)
        costs += _dropped_name_costs(longer, extra, kept, is_reordered, is_sure)
    elif extra:
        if personal or not (cost := _dropped_word_cost(longer, extra, weight, rarity)):
            partial = _says_less(a, pairs, extra_a, extra_b)
            return Match(_apply(costs, weight, _BARE), _only(longer, extra), partial, weight)
        costs.append((cost, f"only one has {_quote(longer, extra)}"))
    if extra and _apply(costs, weight, 1.0) < least:
        return _TOO_FAR
    if unused := _unused_fillers(a, b, pairs, fillers):
        costs.append((0.03, f"only one has “{unused}”"))
    if left.script != right.script:
        costs.append((0.02, f"they are in {left.script} script and {right.script} script"))
    if left.type != right.type and "Party" not in (left.type, right.type):
        costs.append((0.1, f"one is listed as {left.type}, the other as {right.type}"))
    most, suffixes = _compare_suffixes(left, right)
    costs += suffixes
    said = "; ".join(saying for _, saying in sorted(costs, key=lambda one: -one[0]) if saying)
    return Match(
        _apply(costs, weight, most),
        f"{said[0].upper()}{said[1:].removesuffix('.')}." if said else "The names are the same.",
        _says_less(a, pairs, extra_a, extra_b),
        weight,
        any(one.change is Change.NICKNAME for one in pairs),
    )


def _says_less(
    a: _Words, pairs: list[_Pair], extra_a: list[int], extra_b: list[int]
) -> Literal["", "left", "right"]:
    shorter = {"right"} if extra_a else {"left"} if extra_b else set()
    shorter |= {"left" if len(a[one.left]) == 1 else "right" for one in pairs if one.change is None}
    return "left" if shorter == {"left"} else "right" if shorter == {"right"} else ""


def _apply(costs: list[_Cost], weight: float, most: float) -> float:
    doubt = max(0.8, 1.35 - 0.25 * weight)
    return round(most * max(0.0, 1 - doubt * sum([cost for cost, _ in costs])), 2)


def _respace(a: _Words, b: _Words, vowelless: bool) -> tuple[_Words, _Words]:
    """With the words run together that the other name writes as one."""
    whole = "".join(a)
    if whole == "".join(b) and set(a).isdisjoint(b) and not whole[-1].isdigit():
        return (whole,), (whole,)
    if len(a) == len(b):
        return a, b
    a = _run_together(a, b, vowelless)
    return a, _run_together(b, a, vowelless)


def _run_together(parts: _Words, others: _Words, vowelless: bool) -> _Words:
    # Of the words run together, two at least are not in the other name.
    if len([word for word in parts if word not in others]) < 2:
        return parts
    slack = 2 + 2 * vowelless
    for target in others:
        size = len(target)
        for start in range(len(parts) - 1) if target not in parts else ():
            joined = parts[start]
            for end, word in enumerate(parts[start + 1 : start + 4], start + 2):
                if len(joined := joined + word) > size + slack:
                    break
                if len(joined) < size - slack or joined[-1].isdigit():
                    continue
                if joined == target or _is_run(parts[start:end], target, others, vowelless):
                    return _run_together((*parts[:start], joined, *parts[end:]), others, vowelless)
    return parts


def _is_run(run: _Words, target: str, others: _Words, vowelless: bool) -> bool:
    """Whether the words are the target spelt otherwise, which none of them is alone."""
    joined = "".join(run)
    if len(target) < 4 or (not vowelless and OSA.distance(joined, target) > len(target) // 3):
        return False
    change = find_change(joined, target, vowelless)
    is_alike = change in (Change.SPELLING, Change.SOUND) or (
        change is Change.SLIP and len(target) > 7
    )
    return is_alike and not any(word in others or find_change(word, target) for word in run)


def _pair_words(a: _Words, b: _Words, personal: bool, vowelless: bool) -> list[_Pair]:
    """The likest words first, and of equally like ones those in the same place."""
    pairs, free = [], dict(enumerate(b))
    rest = []
    for i, word in enumerate(a):
        if free.get(j := i) == word or (j := _find(free, word)) >= 0:
            pairs.append(_Pair(0.0, i, j, Change.NONE))
            del free[j]
        else:
            rest.append(i)
    options = []
    for i in rest:
        for j, other in free.items():
            word = a[i]
            if personal and (len(word) == 1 or len(other) == 1):
                if word[0] == other[0] and word[0].isalpha():
                    options.append(_Pair(0.04 if i and j else 0.24, i, j, None))
                continue
            change = find_change(word, other, vowelless)
            if personal and len(a) > 1 and len(b) > 1 and change is not Change.SPELLING:
                change = _given_name_change(word, other, change, is_first=not (i and j))
            elif not (personal or vowelless):
                change = _firm_word_change(word, other, change, len(pairs))
            if change:
                options.append(_Pair(_COSTS[change], i, j, change))
    if options[1:]:
        options.sort(key=lambda one: (one.change is None, one.cost, abs(one.left - one.right)))
    for one in options:
        if one.left in rest and one.right in free:
            rest.remove(one.left)
            del free[one.right]
            pairs.append(one)
    return pairs


def _find(free: dict[int, str], word: str) -> int:
    for at, other in free.items():
        if other == word:
            return at
    return -1


def _firm_word_change(one: str, other: str, change: Change | None, same: int) -> Change | None:
    """`same` is how many of the other words are the same."""
    size = min(len(one), len(other))
    if one in _ARTICLES and other in _ARTICLES and "al" in (one, other) and same > 1:
        return Change.SPELLING
    if size < 4 and change is not Change.TRADE_WORD:
        return None  # an acronym
    if not change and same > 2 and size > 4 and one[:3] == other[:3] and (one + other).isalpha():
        change = Change.TWO_SLIPS if OSA.distance(one, other) == 2 else None
    if same and change not in (None, Change.SPELLING) and {(one,), (other,)} <= _countries():
        return None  # Bank of Ireland, and Bank of Iceland
    return change


def _given_name_change(
    one: str, other: str, change: Change | None, is_first: bool
) -> Change | None:
    """Bill is William. Mario is not Maria, nor Daniel Daniela, nor Sandy Randy."""
    if not is_first:
        return change
    formal = formal_names()
    short, long = sorted((one, other), key=len)
    if long == short + "a" or (one[:-1] == other[:-1] and {one[-1], other[-1]} == {"a", "o"}):
        return None
    if one not in formal or other not in formal or change is Change.SOUND:
        return change
    if one in formal[other] or other in formal[one]:
        return Change.NICKNAME
    if sorted(one) == sorted(other) or (one[:2] == other[:2] and len(short) > 4):
        return change
    return (
        change
        if change is Change.SLIP
        and (len(short) > 4 or (short != long[:-1] and len(short) < len(long)))
        else None
    )


def _unpaired(parts: _Words, paired: list[int], fillers: frozenset[str]) -> list[int]:
    if len(paired) == len(parts):
        return []
    last = len(parts) - 1  # Le and Bin are names there
    return [i for i, w in enumerate(parts) if i not in paired and (w not in fillers or i == last)]


def _unused_fillers(a: _Words, b: _Words, pairs: list[_Pair], fillers: frozenset[str]) -> str:
    if len(a) == len(b) == len(pairs):
        return ""
    return next((word for word in a + b if word in fillers and (word in a) != (word in b)), "")


def _word_costs(
    a: _Words, b: _Words, pairs: list[_Pair], rarity: Rarity, personal: bool
) -> list[_Cost]:
    costs = []
    for cost, i, j, change in pairs:
        if change is Change.NONE:
            continue
        one, other = sorted((a[i], b[j]), key=len)
        if change is None:
            # Two initials say more than one: V. V. Putin.
            if cost > 0.1 and sum(pair.change is None for pair in pairs) > 1:
                cost -= 0.1
            costs.append((cost, f"{one.upper()}. is the initial of {other.title()}"))
            continue
        if change is Change.NICKNAME:
            if other not in formal_names()[one]:
                one, other = other, one
        elif change not in (Change.SPELLING, Change.TRADE_WORD):
            is_slip = change is not Change.SOUND
            cost += 0.05 * (len(one) < 5) + 0.05 * (is_slip and one[0] != other[0])
            cost -= 0.04 * (other == one + "s")  # a plural, a genitive or a Baltic ending
            # A slip is rare beside the right spelling: two common words are two words.
            if rarity.is_established(one) and rarity.is_established(other):
                cost += 0.12 if is_slip else 0.03
            elif is_slip and personal and one in COMMON_SURNAMES and other in COMMON_SURNAMES:
                cost += 0.12
        saying = _SAYINGS[change]
        if change is Change.NICKNAME and one not in nicknames().get(other, ()):
            saying = "{} is a form of {}"
        costs.append((cost, saying.format(one.title(), other.title())))
    return costs


@cache
def _countries() -> frozenset[_Words]:
    return frozenset(parse(name, "Location").words for name in COUNTRIES)


def _lone_word_costs(left: Name, right: Name, one: str, other: str, pair: _Pair) -> list[_Cost]:
    """Nothing else agrees, so a likeness is more often chance: Bolton and Boston."""
    if left.words in _countries() and right.words in _countries():
        return [(0.5, "they are two countries")]
    size = min(len(one), len(other))
    if left.script != right.script and pair.change in (Change.SPELLING, Change.SOUND):
        return [(0.2 * (size < 4), "")]
    size += 2 * all(map(_legal_form, (left, right)))
    enough = {Change.SPELLING: 5, Change.SOUND: 7, Change.SLIP: 7, Change.LETTER: 9}
    return [(0.25 * (size < enough.get(pair.change or Change.NONE, 10)), "")]


def _order_cost(parts: _Words, order: list[int], personal: bool) -> float:
    if not personal:
        return 0.16
    if all(word in formal_names() for word in parts):  # James Thomas and Thomas James
        return 0.22
    ordered = sorted(order)
    is_surname_moved = order in (ordered[1:] + ordered[:1], ordered[-1:] + ordered[:-1])
    return 0.05 if is_surname_moved else 0.12


def _dropped_name_costs(
    longer: _Words, extra: list[int], kept: list[int], is_reordered: bool, is_sure: bool
) -> list[_Cost]:
    """`is_sure` that these are people. A firm's first and last words are not dropped so lightly."""
    costs: list[_Cost] = []
    given = formal_names()
    patronymics = [
        at
        for at, word in enumerate(longer)
        if at and is_patronymic(word) and (at < len(longer) - 1 or longer[0] not in given)
    ]
    for at in extra:
        word = longer[at]
        if word.isdigit():
            cost, what = 0.4, "the number"
        elif patronymics and at == (patronymics[-1] if patronymics[0] > 1 else patronymics[0]):
            cost, what = 0.05, "the patronymic"
        elif len(word) == 1:
            # George H. W. Bush is not George W. Bush.
            is_displacing = at and any(i > at and len(longer[i]) == 1 for i in kept)
            cost, what = 0.4 if is_displacing else 0.05, "the initial"
        elif min(kept) < at < max(kept):
            cost, what = (0.05 if costs else 0.08) + 0.1 * is_reordered, "the middle name"
        else:
            # Where a son's name is his own and then his father's, the first word is all.
            cost = (0.27 if at == 0 else 0.2) + 0.1 * is_reordered + 0.13 * (not is_sure)
            what = "the name"
            if len(kept) > 2 and at - 1 in extra and at > max(kept):
                cost -= 0.1  # a long name is cut short once, however many words go
            # Jose Luis, or Sergey Viktorovich, lacks the surname.
            if at > max(kept) and all(longer[i] in given or i in patronymics for i in kept[1:]):
                cost += 0.2
        costs.append((cost, f"only one has {what} {word.title()}"))
    return costs


def _dropped_word_cost(longer: _Words, extra: list[int], weight: float, rarity: Rarity) -> float:
    """Of words that only one firm's name has, or 0 if they make it another name."""
    telling = [longer[at] for at in extra if longer[at] not in GENERIC]
    if len(telling) != 1:
        return 0.0 if telling else 0.2
    word = telling[0]
    if len(word) > 2 and word == "".join([w[0] for w in longer if w != word and w not in FILLERS]):
        return 0.05  # its own acronym
    # One common word more, beside rare ones: Navid Saman, and Navid Saman Trading.
    is_slight = weight >= 2 and len(word) > 3 and rarity.weigh(word) <= 0.5 and not word.isdigit()
    return (0.3 + 0.05 * (len(extra) > 1)) * is_slight


def _legal_form(name: Name) -> str:
    return "" if name.personal else name.suffix


def _compare_suffixes(left: Name, right: Name) -> tuple[float, list[_Cost]]:
    """The highest score that the generations and legal forms allow, and their cost."""
    if left.suffix == right.suffix:
        return 1.0, []
    if generations := [n.suffix for n in (left, right) if n.personal and n.suffix]:
        shown = [f"{one.title()}." if one in ("jr", "sr") else one.upper() for one in generations]
        said = f"one is {shown[0]}, and the other is {shown[1] if shown[1:] else 'not'}"
        return UNLIKE if shown[1:] else _APART, [(1e-9, said)]
    forms = [name.suffix.upper() for name in (left, right) if name.suffix]
    if len(forms) == 1:
        return 1.0, [(0.03, f"only one has the legal form {forms[0]}")]
    if forms_agree(left.suffix, right.suffix):
        return 1.0, [(0.03, f"{forms[0]} and {forms[1]} may be one legal form")]
    return _APART, [(1e-9, f"the legal forms differ, {forms[0]} and {forms[1]}")]


def _quote(parts: _Words, places: list[int]) -> str:
    return f"“{' '.join(parts[at] for at in places).title()}”"


def _only(parts: _Words, places: list[int]) -> str:
    return f"Only one has {_quote(parts, places)}."
