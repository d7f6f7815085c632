"""The two ways to sign in: a shared password, and an OpenID Connect provider."""

import json
import re
import secrets
from collections.abc import Callable
from http.cookies import SimpleCookie
from urllib.parse import parse_qsl, urlencode, urlsplit

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message
from streamlit.auth_util import encode_provider_token, get_cookie_with_chunks
from streamlit.runtime.secrets import secrets_singleton
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_server_config import (
    SESSION_COOKIE_NAME,
    USER_COOKIE_NAME,
)

from clew.ui.access.policy import Passwords, Provider, checked_name
from clew.ui.access.screens import password_page, provider_page
from clew.ui.access.tickets import Throttle
from graph.model.errors import RefusedError
from graph.model.people import Person

# Signs a person in, and sends them on to an address of the app.
Welcome = Callable[[Request, Person, str], Response]

_LARGEST_FORM_BYTES = 2**22
_LONGEST_COOKIE = 2_000
_TARGET = "clew-next"
_CALLBACK = "/oauth2callback"


class PasswordDoor:
    routes = frozenset({("POST", "/sign-in")})

    def __init__(self, passwords: Passwords, welcome: Welcome) -> None:
        self._passwords = passwords
        self._welcome = welcome
        self._throttle = Throttle()

    def page(self, target: str, message: str = "", status: int = 401) -> Response:
        return password_page(target, message, status)

    async def answer(self, request: Request) -> Response:
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LARGEST_FORM_BYTES:
                return self.page("/", "That was too long for a name and a password.", 413)
        # Nothing is awaited from here on, so tries that are sent together are all counted.
        form = dict(parse_qsl("&".join(body.decode(errors="replace").split("&", 3)[:3])))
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


class ProviderDoor:
    """Streamlit's own routes talk to the provider.

    The cookie with which they end lasts 30 days and knows no allow-list, so it is read here and
    never reaches the browser.
    """

    routes = frozenset({("GET", "/sign-in/provider"), ("GET", _CALLBACK)})

    def __init__(self, provider: Provider, welcome: Welcome, streamlit: ASGIApp) -> None:
        self._provider = provider
        self._welcome = welcome
        self._streamlit = streamlit
        self._secret = secrets.token_hex(32)
        auth = {
            "redirect_uri": provider.url + _CALLBACK,
            "cookie_secret": self._secret,
            "client_id": provider.client_id,
            "client_secret": provider.client_secret,
            "server_metadata_url": f"{provider.issuer}/.well-known/openid-configuration",
        }
        secrets_singleton.merge_programmatic_secrets({"auth": dict(auth)})

    def page(self, target: str, message: str = "", status: int = 401) -> Response:
        # At CLEW_URL, so that the provider's answer comes to the host that has the cookies.
        query = urlencode({"next": target if len(target) <= _LONGEST_COOKIE else "/"})
        address = f"{self._provider.url}/sign-in/provider?{query}"
        return provider_page(urlsplit(self._provider.issuer).netloc, address, message, status)

    async def answer(self, request: Request) -> Response:
        return await (self._finish if request.scope["path"] == _CALLBACK else self._begin)(request)

    async def _begin(self, request: Request) -> Response:
        target = own_address(request.query_params.get("next", "/"))
        query = urlencode({"provider": encode_provider_token("default")}).encode()
        headers = await self._ask_streamlit(request, "/auth/login", query)
        if "location" not in headers:
            message = "Clew cannot reach your provider. Try again, or tell whoever runs this Clew."
            return self.page(target, message, 502)
        response = RedirectResponse(headers["location"], 303)
        response.set_cookie(_TARGET, target, max_age=600, httponly=True)
        return _with_state(response, headers)

    async def _finish(self, request: Request) -> Response:
        target = own_address(request.cookies.get(_TARGET, "/"))
        headers = await self._ask_streamlit(request, _CALLBACK, request.scope["query_string"])
        cookies: SimpleCookie = SimpleCookie()
        for line in headers.getlist("set-cookie"):
            cookies.load(line)

        def read(name: str) -> bytes | None:
            value = cookies[name].value if name in cookies else ""
            return decode_signed_value(self._secret, name, value)

        try:
            if not (claims := get_cookie_with_chunks(read, USER_COOKIE_NAME)):
                raise RefusedError("Your provider did not confirm the sign-in. Try again.")
            response = self._welcome(request, self._provider.admit(json.loads(claims)), target)
        except RefusedError as error:
            response = self.page(target, str(error), 403)
        response.delete_cookie(_TARGET)
        return _with_state(response, headers)

    async def _ask_streamlit(self, request: Request, path: str, query: bytes) -> Headers:
        """The headers of its answer."""
        sent: list[Message] = []

        async def keep(message: Message) -> None:
            sent.append(message)

        scope = {**request.scope, "path": path, "raw_path": path.encode(), "query_string": query}
        await self._streamlit(scope, request.receive, keep)
        return Headers(raw=sent[0]["headers"])


def own_address(target: str) -> str:
    """The target if it is a page of this app, else the home page."""
    return target if re.fullmatch(r"/\w*(\?[!-~]*)?", target, re.ASCII) else "/"


def _with_state(response: Response, headers: Headers) -> Response:
    """Pass on the cookie that ties the provider's answer to the browser that asked."""
    for line in headers.getlist("set-cookie"):
        if line.startswith(f"{SESSION_COOKIE_NAME}="):
            response.headers.append("set-cookie", line)
    return response
