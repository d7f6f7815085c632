"""Passes on a load's warnings, without letting one kind drown the others."""

import re
from collections import Counter
from collections.abc import Callable

_SHOWN = 3  # of a kind
_PLACES = re.compile(r'(?:[^:"]*[./][^:"]*: |sheet "[^"]*": )+')  # a file, and its members
_PARTICULARS = re.compile(r'"[^"]*"|\d+(?:,\d{3})*')


class Warnings:
    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._all: dict[str, None] = {}
        self._kinds: Counter[str] = Counter()

    @property
    def all(self) -> tuple[str, ...]:
        return tuple(self._all)

    def add(self, warning: str) -> None:
        if warning in self._all:
            return
        self._all[warning] = None
        # One of several lines, such as a proposed map file, is for its reader to copy.
        if "\n" not in warning and (places := _PLACES.match(warning)):
            kind = _PARTICULARS.sub("…", warning[places.end() :])
            self._kinds[kind] += 1
            if self._kinds[kind] > _SHOWN:
                return
        self._report(warning)

    def sum_up(self) -> None:
        for kind, times in self._kinds.items():
            if times > _SHOWN:
                self._report(f"And {times - _SHOWN:,} more like this: {kind}")
