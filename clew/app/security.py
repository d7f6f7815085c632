"""Keeps other web sites away from the app, and the app's pages away from other sites."""

import os
import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from clew.app.auth.policy import public_url

# Cache-Control for code whose address changes with its text. No proxy may keep it.
LASTING = "private, max-age=31536000, immutable"

_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
_HOST = re.compile(r"(?P<name>[a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]+)?")
# Streamlit needs inline code and blobs. The point is that no other host is named.
_POLICY = (
    "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval' ws://{host} wss://{host}; "
    "frame-ancestors 'self'; form-action 'self'"
)


def refusal(host: str, origin: str | None, address: str = "127.0.0.1") -> str | None:
    """Why a request with these headers is refused, if it is.

    A site can point a name of its own at 127.0.0.1 (DNS rebinding), which shows in Host, or call
    the app from its own page, which shows in Origin. `address` is the one that was connected to.
    """
    extra = os.environ.get("CLEW_ALLOWED_HOSTS", "").lower().replace(",", " ").split()
    extra.append(f"[{address}]" if ":" in address else address)
    if (url := public_url()) and (named := _HOST.fullmatch(urlsplit(url).netloc)):
        extra.append(named["name"])
    found = _HOST.fullmatch(host.lower())
    if not found or found["name"] not in (*_LOOPBACK, *extra):
        return "Clew answers only as localhost. List any other name in CLEW_ALLOWED_HOSTS."
    if origin is not None and origin.lower() not in (f"http://{found[0]}", f"https://{found[0]}"):
        return "Clew does not answer other sites' pages."
    return None


class SecurityMiddleware:
    """ASGI middleware. It runs before Streamlit's own check, which may call an outside service."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        address, _ = scope.get("server") or ("127.0.0.1", None)
        if reason := refusal(host, headers.get("origin"), address):
            answer = PlainTextResponse(reason, 403) if scope["type"] == "http" else WebSocketClose()
            await answer(scope, receive, send)
            return

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                sent.append("Content-Security-Policy", _POLICY.format(host=host))
                sent["Referrer-Policy"] = "same-origin"
            await send(message)

        await self._app(scope, receive, send_with_policy)
