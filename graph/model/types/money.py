"""Sums of money, keyed by currency and amount."""

import re
from decimal import Decimal

from graph.model.types.folding import fold
from graph.model.wordlists import synonyms

CURRENCIES = synonyms(
    """usd=$=us$=dollar=dollars=dlr=dlrs eur=€=euro=euros gbp=£=pound=pounds=stg jpy=¥=yen
    chf cad=c$ aud=a$ nzd=nz$ hkd=hk$ sgd=s$ brl=r$ cny=rmb=yuan inr=₹ rub=₽=roubles=rubles
    sek nok dkk pln czk huf uah=₴ zar aed mxn krw=₩ ngn=₦ btc=₿"""
)
SCALES = {
    word: 10**power
    for power, names in {
        3: "k thousand",
        6: "m mm mn mln mio million",
        9: "b bn bln billion",
    }.items()
    for word in names.split()
} | {"trillion": 10**12}
_SUM = re.compile(
    r"(?P<minus>-)?(?P<before>[^\d\s.-]*) ?(?P<minus2>-)?"
    r"(?P<number>\.?[0-9](?:[0-9.,' ]{0,30}[0-9])?)"
    rf" ?(?:(?P<scale>{'|'.join(SCALES)})\b)? ?(?:u\.?s\.? )?(?P<after>[^\d\s]*)"
)


def key(name: str) -> str:
    """Such as `usd 35000`. A bare dollar sign is read as US dollars."""
    text = fold(name)
    found = _SUM.fullmatch(text)
    if not found:
        return text
    units = [unit for unit in (found["before"], found["after"]) if unit]
    if any(unit not in CURRENCIES for unit in units):
        return text
    codes = {CURRENCIES[unit] for unit in units if unit != "$" or len(units) == 1}
    currency = " ".join(sorted(codes))
    digits = _plain(found["number"], dot_groups=currency == "eur" and not found["scale"])
    if not re.fullmatch(r"\d*\.?\d+", digits):
        return text
    amount = Decimal(digits) * SCALES.get(found["scale"], 1)
    sign = "-" if found["minus"] or found["minus2"] else ""
    return f"{currency} {sign}{amount.normalize():f}".strip()


def _plain(number: str, *, dot_groups: bool) -> str:
    """The number with no grouping, and a point for its decimal mark."""
    number = number.replace(" ", "").replace("'", "")
    marks = re.findall(r"[.,]", number)
    if not marks:
        return number
    whole, mark, last = number.rpartition(marks[-1])
    could_group = len(last) == 3 and len(set(marks)) == 1 and whole not in ("", "0")
    if could_group and (len(marks) > 1 or mark == "," or dot_groups):
        return number.replace(mark, "")
    return whole.replace("," if mark == "." else ".", "") + "." + last
