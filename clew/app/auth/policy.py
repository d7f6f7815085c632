"""Reads from the environment how people sign in, and refuses a set-up that would not hold."""

import hashlib
import hmac
import ipaddress
import os
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from clew.storage.ownership import PASSWORD_FILE
from graph.model.errors import ClewError, RefusedError
from graph.model.people import Person

# Not CLEW_PASSWORD, which opens locked files.
_PASSWORDS = ("CLEW_EDITOR_PASSWORD", "CLEW_VIEWER_PASSWORD")
_PROVIDER = ("CLEW_OIDC_ISSUER", "CLEW_OIDC_CLIENT_ID", "CLEW_OIDC_CLIENT_SECRET")
_LISTS = ("CLEW_EDITORS", "CLEW_VIEWERS")
_TRUST = "CLEW_OIDC_TRUST_EMAIL"
VARIABLES = (*_PASSWORDS, *_PROVIDER, *_LISTS, _TRUST, "CLEW_URL")

LONGEST_NAME = 60
_SHORTEST_PASSWORD = 8
_SHORTEST_TOKEN = 20  # guesses at it are not throttled
_ENTRY = re.compile(r"[^@\s*]*@[^@\s*]+")


@dataclass(frozen=True)
class Passwords:
    editors: str = field(repr=False)
    viewers: str = field(repr=False)

    def admit(self, name: str, password: str) -> Person | None:
        edits, views = (_same(password, one) for one in (self.editors, self.viewers))
        return Person(name, may_edit=edits) if edits or views else None


@dataclass(frozen=True)
class Token:
    """With no sign-in, this keeps the computer's other accounts out of an app on loopback."""

    value: str = field(repr=False)

    def admits(self, given: str) -> bool:
        return _same(given, self.value)


@dataclass(frozen=True)
class Provider:
    """An OpenID Connect provider. An entry of a list is an address, or `@` and a domain."""

    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    url: str
    editors: frozenset[str]
    viewers: frozenset[str]
    trusts_email: bool = False  # where the token does not say whether the address is verified

    def admit(self, claims: Mapping[str, Any]) -> Person:
        email = claims.get("email")
        # Outside ASCII, two addresses can have one lower case: the Kelvin sign becomes k.
        if not isinstance(email, str) or not email.isascii() or not re.fullmatch(r".+@.+", email):
            raise RefusedError("Your provider gave no e-mail address that Clew can check.")
        email = email.lower()
        verified = claims.get("email_verified")
        if verified is None and not self.trusts_email:
            raise RefusedError(
                f"Your provider does not say whether it has verified the address {email}. "
                f"Whoever runs this Clew can accept that with {_TRUST}."
            )
        if verified is not None and verified is not True and verified != "true":
            raise RefusedError(f"Your provider has not verified the address {email}.")
        for entry in (email, email[email.rindex("@") :]):
            if entry in self.viewers or entry in self.editors:
                return Person(email, may_edit=entry not in self.viewers)
        raise RefusedError(f"{email} has no access here. Ask whoever runs this Clew to add you.")


def read_policy() -> Passwords | Provider | None:
    """None if there is no sign-in. An empty variable counts as unset, as Compose passes them."""
    given = {name: value for name in VARIABLES if (value := os.environ.get(name, "")).strip()}
    url = public_url()
    passwords = [name for name in _PASSWORDS if name in given]
    provider = [name for name in (*_PROVIDER, *_LISTS) if name in given]
    if passwords and provider:
        raise RefusedError(
            f"{passwords[0]} and {provider[0]} are both set. People sign in with a shared "
            "password or through a provider: unset one."
        )
    if provider:
        return _read_provider(given, url)
    return _read_passwords(given) if passwords else None


def read_token() -> Token | None:
    if not (value := os.environ.get("CLEW_TOKEN", "").strip()):
        return None
    if not re.fullmatch(rf"[\w-]{{{_SHORTEST_TOKEN},}}", value, re.ASCII):
        raise RefusedError(
            f"CLEW_TOKEN needs {_SHORTEST_TOKEN} or more of A-Z, a-z, 0-9, - and _. Unset it, and "
            "Clew makes one at each start."
        )
    return Token(value)


def make_token() -> Token:
    """It goes into the environment, where the app's gate finds it."""
    os.environ["CLEW_TOKEN"] = value = secrets.token_hex(24)
    return Token(value)


def public_url() -> str | None:
    """The address that people open, if it is given, with no slash at its end."""
    if not (url := os.environ.get("CLEW_URL", "").strip().rstrip("/").lower()):
        return None
    if not re.fullmatch(r"https?://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]+)?", url):
        raise RefusedError(
            f'CLEW_URL is "{url}". Give the address that people open, with no path, such as '
            "https://clew.example.org."
        )
    return url


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    # Joiners are not printable, but Persian and Hindi names have them.
    letters = name.replace("\u200c", "").replace("\u200d", "")
    if not letters or len(name) > LONGEST_NAME or not letters.isprintable():
        raise RefusedError(f"Give your name, in up to {LONGEST_NAME} characters.")
    return name


def kept_password(workspace: Path) -> str:
    """The workspace's own password, made on first use."""
    path = workspace / PASSWORD_FILE
    try:
        if not path.exists() or not path.read_text("utf-8").strip():
            path.parent.mkdir(mode=0o700, exist_ok=True)
            path.touch(mode=0o600)
            path.chmod(0o600)
            path.write_text(secrets.token_urlsafe(15) + "\n", "utf-8")
        password = path.read_text("utf-8").strip()
    except (OSError, ValueError) as error:
        raise ClewError(
            f"Cannot keep a password in {path}: {error}. Set CLEW_EDITOR_PASSWORD."
        ) from error
    _check_length(f"The password in {path}", password)
    return password


def _read_passwords(given: Mapping[str, str]) -> Passwords:
    for name in _PASSWORDS:
        if name in given:
            _check_length(name, given[name])
    editors, viewers = (given.get(name, "") for name in _PASSWORDS)
    if editors == viewers:
        raise RefusedError(f"{' and '.join(_PASSWORDS)} are the same. Change one.")
    return Passwords(editors, viewers)


def _check_length(what: str, password: str) -> None:
    if len(password) < _SHORTEST_PASSWORD:
        raise RefusedError(f"{what} is too short. Use {_SHORTEST_PASSWORD} characters or more.")


def _read_provider(given: Mapping[str, str], url: str | None) -> Provider:
    missing = [name for name in (*_PROVIDER, "CLEW_URL") if name not in given]
    editors, viewers = (_read_list(name, given.get(name, "")) for name in _LISTS)
    if not editors and not viewers:
        missing.append("CLEW_EDITORS or CLEW_VIEWERS")
    if missing or url is None:
        raise RefusedError(f"Sign-in through a provider also needs {', '.join(missing)}.")
    issuer, client_id, client_secret = (given[name].strip() for name in _PROVIDER)
    try:
        parts = urlsplit(issuer)
        safe = parts.scheme == "https" or (
            parts.scheme == "http" and is_loopback(parts.hostname or "")
        )
    except ValueError:
        safe = False
    if not safe:
        raise RefusedError(f'CLEW_OIDC_ISSUER is "{issuer}". It must be an https:// address.')
    trusts = _read_trust(given.get(_TRUST, "0").strip(), issuer)
    return Provider(issuer.rstrip("/"), client_id, client_secret, url, editors, viewers, trusts)


def _read_trust(text: str, issuer: str) -> bool:
    if text not in ("0", "1"):
        raise RefusedError(f'{_TRUST} is "{text}". Set it to 1 or 0.')
    # Microsoft's issuers for all tenants: anyone can start a tenant, and give it any address.
    shared = {"common", "organizations", "consumers"} & set(
        urlsplit(issuer.lower()).path.split("/")
    )
    if text == "1" and shared:
        raise RefusedError(
            f"{_TRUST} needs your own tenant's issuer. Through /{min(shared)}, strangers could "
            "claim any address: put your tenant's id in its place in CLEW_OIDC_ISSUER."
        )
    return text == "1"


def _read_list(name: str, text: str) -> frozenset[str]:
    entries = text.lower().replace(",", " ").split()
    if wrong := next((one for one in entries if not _ENTRY.fullmatch(one)), None):
        raise RefusedError(
            f'{name} holds "{wrong}". List addresses, such as name@example.org, or whole '
            "domains, such as @example.org."
        )
    return frozenset(entries)


def _same(typed: str, password: str) -> bool:
    """Digests are compared, so that the time taken does not give the length away either."""
    one, other = (hashlib.sha256(os.fsencode(text)).digest() for text in (typed, password))
    return hmac.compare_digest(one, other) and bool(password)
