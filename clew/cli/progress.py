"""Shows how a load is going: a line that is rewritten on a terminal, and now and then elsewhere."""

import shutil
import sys
import time
from typing import TYPE_CHECKING

from clew.cli.output import say

if TYPE_CHECKING:
    from clew.loading.request import Progress

_CLEAR = "\r\x1b[K"


class ProgressLine:
    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._pause_s = 0.2 if self._live else 10
        self._shown_at = time.monotonic()
        self._on_screen = False

    def update(self, progress: "Progress") -> None:
        if time.monotonic() - self._shown_at < self._pause_s:
            return
        self._shown_at = time.monotonic()
        if self._live:
            width = shutil.get_terminal_size().columns - 1
            print(_CLEAR + progress.describe()[:width], end="", file=sys.stderr, flush=True)
            self._on_screen = True
        else:
            say(progress.describe())

    def say(self, message: str) -> None:
        self.clear()
        say(message)

    def clear(self) -> None:
        if self._on_screen:
            print(_CLEAR, end="", file=sys.stderr, flush=True)
            self._on_screen = False
