"""Numbers written in groups (phones, accounts, amounts), put back into one piece."""

import re
from collections.abc import Iterator

_MIN_DIGITS = 7  # a local phone number; anything shorter is more likely a range or a score
_MAX_DIGITS = 24
_MAX_GROUPS = 7  # more is a row of figures, not one number

# The look-behind and the possessive repeats keep a long run of digits linear.
_GROUPED = re.compile(r"[0-9](?<![0-9]{2})[0-9]*+(?:(?:[-.,/]|\) ?-?| ?\(| - | )[0-9]++)++")
_INTERNATIONAL = re.compile(r"\+([0-9]{8,15})(?![0-9])")
_THOUSANDS = re.compile(r"(?<![0-9,.])[0-9]{1,3}+(?:,[0-9]{3}(?![0-9]))++")
_DECIMAL = re.compile(r"(?<![0-9.])[0-9]++\.[0-9]++(?!\.[0-9])")
_DIGITS = re.compile(r"[0-9]+")


def joined_numbers(folded: str) -> list[str]:
    """List the unbroken forms by which someone might look for the numbers in a folded text."""
    found: list[str] = []
    for run in _GROUPED.findall(folded):
        if "," in run:
            found += [amount.replace(",", "") for amount in _THOUSANDS.findall(run)]
            run = _THOUSANDS.sub(",", run)
        if len(run) > _MIN_DIGITS:
            for part in _DECIMAL.sub(",", run).split(","):
                found += _stretches(part)
    for number in _INTERNATIONAL.findall(folded):
        # A country code has one to three digits.
        found += [number[cut:] for cut in (1, 2, 3) if len(number) - cut >= _MIN_DIGITS]
    return list(dict.fromkeys(found))


def place_numbers(folded: str) -> Iterator[tuple[int, int, list[str]]]:
    """Where each number with unbroken forms starts and ends, and those forms."""
    for form in (_GROUPED, _INTERNATIONAL):
        for match in form.finditer(folded):
            if forms := joined_numbers(match[0]):
                start = match.start() - folded.endswith("+", 0, match.start())
                yield start, match.end(), forms


def join_numbers(folded: str) -> str:
    """Rewrite a folded query with each of its grouped numbers in one piece."""
    return _GROUPED.sub(_join, folded)


def _join(match: re.Match[str]) -> str:
    run = match[0]
    if "," in run:
        return _THOUSANDS.sub(lambda amount: amount[0].replace(",", ""), run)
    digits = "".join(_DIGITS.findall(run))
    return digits if _MIN_DIGITS <= len(digits) <= _MAX_DIGITS and not _DECIMAL.search(run) else run


def _stretches(run: str) -> Iterator[str]:
    """Join each stretch of neighbouring groups: a run may start with a country code or a year."""
    groups = _DIGITS.findall(run)
    if len(groups) > _MAX_GROUPS:
        if " " in run:
            for part in run.split():
                yield from _stretches(part)
        return
    for start, number in enumerate(groups):
        for group in groups[start + 1 :]:
            number += group
            if _MIN_DIGITS <= len(number) <= _MAX_DIGITS:
                yield number
