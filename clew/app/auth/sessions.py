"""The signed cookie that proves a sign-in, and the limit on wrong passwords."""

import math
import secrets
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from itsdangerous import BadData, URLSafeSerializer

from graph.model.people import Person

LIFETIME_S = 12 * 3600
_WINDOW_S = 60
_TRIES_EACH = 5
_TRIES_IN_ALL = 50


@dataclass(frozen=True)
class Session:
    id: str
    expires: float
    person: Person


class Sessions:
    """The key lasts as long as the process, so a change of passwords or lists signs all out."""

    def __init__(
        self, clock: Callable[[], float] = time.time, *, lifetime_s: int = LIFETIME_S
    ) -> None:
        self.lifetime_s = lifetime_s
        self._clock = clock
        self._signer = URLSafeSerializer(secrets.token_bytes(32))
        self._withdrawn: dict[str, float] = {}

    def issue(self, person: Person) -> str:
        expires = self._clock() + self.lifetime_s
        return self._signer.dumps([secrets.token_hex(16), expires, person.name, person.may_edit])

    def read(self, cookie: str) -> Session | None:
        try:
            id, expires, name, may_edit = self._signer.loads(cookie)
        except BadData:
            return None
        session = Session(id, expires, Person(name, may_edit))
        return session if self.holds(session) else None

    def holds(self, session: Session) -> bool:
        return self._clock() < session.expires and session.id not in self._withdrawn

    def withdraw(self, session: Session) -> None:
        now = self._clock()
        self._withdrawn = {id: end for id, end in self._withdrawn.items() if end > now}
        self._withdrawn[session.id] = session.expires


class Throttle:
    """Counts the last minute's wrong passwords, by client and in all."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._failures: deque[tuple[float, str]] = deque(maxlen=_TRIES_IN_ALL)

    def wait_s(self, client: str) -> int:
        """How long until this client may try again."""
        now = self._clock()
        recent = [(at, who) for at, who in self._failures if at > now - _WINDOW_S]
        own = [at for at, who in recent if who == client]
        if len(own) >= _TRIES_EACH:
            return math.ceil(own[0] + _WINDOW_S - now)
        return math.ceil(recent[0][0] + _WINDOW_S - now) if len(recent) == _TRIES_IN_ALL else 0

    def count(self, client: str) -> None:
        self._failures.append((self._clock(), client))
