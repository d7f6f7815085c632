"""The three ways in: the start-up token, a shared password, and an OpenID Connect provider."""

import logging
import re
import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from itsdangerous import BadData, URLSafeTimedSerializer
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from clew.app.auth.policy import Passwords, Provider, Token, checked_name
from clew.app.auth.sessions import Throttle
from clew.app.auth.templates import password_page, provider_page, token_page
from graph.model.errors import RefusedError
from graph.model.people import Person

# Signs a person in, and sends them on to an address of the app.
Welcome = Callable[[Request, Person, str], Response]

_LARGEST_FORM_BYTES = 2**22
_LONGEST_COOKIE = 2_000
_ATTEMPT = "clew-attempt"  # the cookie that binds a provider's answer to the browser that asked
_ATTEMPT_S = 3600
_CALLBACK = "/oauth2callback"
_FORM = ("POST", "/sign-in")

_log = logging.getLogger(__name__)


class TokenProvider:
    """It names nobody: work is signed as a command's is."""

    def __init__(self, token: Token, welcome: Welcome) -> None:
        self._token = token
        self._welcome = welcome

    def takes(self, request: Request) -> bool:
        return _route(request) == _FORM or (
            request.method == "GET" and "token" in request.query_params
        )

    def page(self, target: str, message: str = "", status: int = 401) -> Response:
        return token_page(target, message, status)

    async def answer(self, request: Request) -> Response:
        if request.method == "GET":
            given, target = request.query_params["token"], target_of(request)
            # With an old token, a browser that is signed in gets its page, and any other the form.
            refusal: Response = RedirectResponse(target, 303)
        else:
            form = await _read_form(request) or {}
            given = form.get("token", "").strip().rpartition("token=")[2]
            target = own_address(form.get("next", "/"))
            refusal = self.page(target, "That is not the address of Clew's latest start.")
        return self._welcome(request, Person(""), target) if self._token.admits(given) else refusal


class PasswordProvider:
    routes = frozenset({_FORM})

    def __init__(self, passwords: Passwords, welcome: Welcome) -> None:
        self._passwords = passwords
        self._welcome = welcome
        self._throttle = Throttle()

    def takes(self, request: Request) -> bool:
        return _route(request) in self.routes

    def page(self, target: str, message: str = "", status: int = 401) -> Response:
        return password_page(target, message, status)

    async def answer(self, request: Request) -> Response:
        if (form := await _read_form(request)) is None:
            return self.page("/", "That was too long for a name and a password.", 413)
        # Nothing is awaited from here on, so tries that are sent together are all counted.
        target = own_address(form.get("next", "/"))
        try:
            name = checked_name(form.get("name", ""))
        except RefusedError as error:
            return self.page(target, str(error), 400)
        client = request.client.host if request.client else ""
        if wait_s := self._throttle.wait_s(client):
            message = f"Too many wrong passwords. Try again in {wait_s} s."
            response = password_page(target, message, 429, name)
            response.headers["Retry-After"] = str(wait_s)
            return response
        if person := self._passwords.admit(name, form.get("password", "")):
            return self._welcome(request, person, target)
        self._throttle.count(client)
        return password_page(target, "That is not the password.", 401, name)


class OidcProvider:
    routes = frozenset({("GET", "/sign-in/provider"), ("GET", _CALLBACK)})

    def __init__(self, provider: Provider, welcome: Welcome) -> None:
        from authlib.integrations.starlette_client import OAuth

        self._provider = provider
        self._welcome = welcome
        self._signer = URLSafeTimedSerializer(secrets.token_bytes(32))
        self._client = OAuth().register(
            "provider",
            client_id=provider.client_id,
            client_secret=provider.client_secret,
            server_metadata_url=f"{provider.issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email profile",
                "prompt": "select_account",
                "code_challenge_method": "S256",
            },
        )

    def takes(self, request: Request) -> bool:
        return _route(request) in self.routes

    def page(self, target: str, message: str = "", status: int = 401) -> Response:
        # At CLEW_URL, so that the provider's answer comes to the host that has the cookies.
        query = urlencode({"next": target if len(target) <= _LONGEST_COOKIE else "/"})
        address = f"{self._provider.url}/sign-in/provider?{query}"
        return provider_page(urlsplit(self._provider.issuer).netloc, address, message, status)

    async def answer(self, request: Request) -> Response:
        return await (self._finish if request.scope["path"] == _CALLBACK else self._begin)(request)

    async def _begin(self, request: Request) -> Response:
        target = own_address(request.query_params.get("next", "/"))
        session: dict[str, Any] = {"next": target}  # Authlib adds its state and nonce
        request.scope["session"] = session
        try:
            response = await self._client.authorize_redirect(
                request, self._provider.url + _CALLBACK
            )
        except Exception as error:  # Authlib passes on its HTTP client's and its parsers' errors
            _log.warning("Cannot reach the sign-in provider: %r", error)
            message = "Clew cannot reach your provider. Try again, or tell whoever runs this Clew."
            return self.page(target, message, 502)
        secure = self._provider.url.startswith("https:")
        attempt = self._signer.dumps(session)
        response.set_cookie(_ATTEMPT, attempt, max_age=_ATTEMPT_S, httponly=True, secure=secure)
        return response

    async def _finish(self, request: Request) -> Response:
        try:
            session = self._signer.loads(request.cookies.get(_ATTEMPT, ""), max_age=_ATTEMPT_S)
        except BadData:
            session = {}
        request.scope["session"], target = session, session.get("next", "/")
        try:
            person = self._provider.admit(await self._claims(request))
            response = self._welcome(request, person, target)
        except RefusedError as error:
            response = self.page(target, str(error), 403)
        response.delete_cookie(_ATTEMPT)
        return response

    async def _claims(self, request: Request) -> dict[str, Any]:
        """Those of the ID token, once Authlib has checked it."""
        from authlib.oidc.core import UserInfo

        try:
            claims = (await self._client.authorize_access_token(request)).get("userinfo")
        except Exception as error:  # as in `_begin`
            _log.warning("The provider did not confirm a sign-in: %r", error)
            claims = None
        if not isinstance(claims, UserInfo):
            raise RefusedError("Your provider did not confirm the sign-in. Try again.")
        return dict(claims)


AnyProvider = TokenProvider | PasswordProvider | OidcProvider


def target_of(request: Request) -> str:
    """Where the request was bound, without a token."""
    path, fields = request.scope["path"], request.query_params.multi_items()
    query = urlencode([field for field in fields if field[0] != "token"], quote_via=quote)
    return own_address(f"{path}?{query}" if query else path)


def own_address(target: str) -> str:
    """The target if it is a page of this app, else the home page."""
    return target if re.fullmatch(r"/\w*(\?[!-~]*)?", target, re.ASCII) else "/"


def _route(request: Request) -> tuple[str, str]:
    return request.method, request.scope["path"]


async def _read_form(request: Request) -> dict[str, str] | None:
    """None if it is too large."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LARGEST_FORM_BYTES:
            return None
    return dict(parse_qsl("&".join(body.decode(errors="replace").split("&", 3)[:3])))
