"""Closes the gaps that indentation and quote marks leave inside a sentence, keeping offsets."""

import re
from bisect import bisect_right

from ingest.extract.spans import Span

_GAP = re.compile(r"(?<=\S ) ++(?=\S)")


class Squeezed:
    """`text` is the given text with one space between the words of a line."""

    def __init__(self, wide: str) -> None:
        self.text = _GAP.sub("", wide)
        # Where each stretch between two gaps starts, in both texts.
        self._wide, self._narrow = [0], [0]
        for gap in _GAP.finditer(wide):
            self._narrow.append(self._narrow[-1] + gap.start() - self._wide[-1])
            self._wide.append(gap.end())

    def narrow(self, offset: int) -> int:
        index = bisect_right(self._wide, offset)
        moved = self._narrow[index - 1] + offset - self._wide[index - 1]
        return min(moved, self._narrow[index]) if index < len(self._narrow) else moved

    def widen(self, span: Span) -> tuple[int, int]:
        return self._wide_offset(span.start), self._wide_offset(span.end - 1) + 1

    def _wide_offset(self, offset: int) -> int:
        index = bisect_right(self._narrow, offset) - 1
        return self._wide[index] + offset - self._narrow[index]
