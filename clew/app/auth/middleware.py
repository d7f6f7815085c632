"""Stands before every route of the app, and lets through only those who have signed in."""

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from clew.app.auth.policy import (
    Passwords,
    Provider,
    Token,
    is_loopback,
    make_token,
    public_url,
    read_policy,
    read_token,
)
from clew.app.auth.providers import (
    AnyProvider,
    OidcProvider,
    PasswordProvider,
    TokenProvider,
    target_of,
)
from clew.app.auth.sessions import LIFETIME_S, Session, Sessions
from clew.app.auth.user import introduce, recognise_visitors
from clew.app.security import LASTING
from graph.model.people import Person

_HEALTH = "/_stcore/health"
_HOST_CONFIG = "/_stcore/host-config"
_ENDED = "You are signed out. Reload to sign in."
_POLICY_VIOLATION = 1008
_TOKEN_LIFETIME_S = 365 * 24 * 3600  # in effect, until the app ends


class AuthMiddleware:
    """ASGI middleware. Whatever is not named here needs a sign-in, so a new route does too."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._provider: AnyProvider
        match policy := read_policy():
            case Passwords():
                self._provider = PasswordProvider(policy, self._welcome)
            case Provider():
                self._provider = OidcProvider(policy, self._welcome)
            case None:
                self._provider = TokenProvider(read_token() or _announce_token(), self._welcome)
        self._shared = policy is not None
        self._sessions = Sessions(lifetime_s=LIFETIME_S if self._shared else _TOKEN_LIFETIME_S)
        if self._shared:
            recognise_visitors()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        address, port = scope.get("server") or ("", None)
        if scope["type"] == "lifespan" or (scope["type"] == "http" and scope["path"] == _HEALTH):
            await self._app(scope, receive, send)
        elif not (self._shared or port is None or is_loopback(address)):
            # `clew serve` does not listen there, but another launcher may.
            await _refusal(scope, "Clew has no sign-in set up.", 403)(scope, receive, send)
        else:
            connection = HTTPConnection(scope)
            session = self._sessions.read(connection.cookies.get(_cookie(connection), ""))
            if scope["type"] == "http":
                await self._serve(self._provider, session, Request(scope, receive), send)
            elif session:
                scope = introduce(scope, session.person) if self._shared else scope
                await self._connect(session, scope, receive, send)
            else:
                await WebSocketClose(_POLICY_VIOLATION)(scope, receive, send)

    async def _serve(
        self, provider: AnyProvider, session: Session | None, request: Request, send: Send
    ) -> None:
        path = request.scope["path"]
        answer: ASGIApp
        if provider.takes(request):
            answer = await provider.answer(request)
        elif (request.method, path) == ("POST", "/sign-out"):
            if session:
                self._sessions.withdraw(session)
            answer = response = RedirectResponse("/", 303)
            response.delete_cookie(_cookie(request))
        elif session and path.startswith(("/sign-in", "/sign-out", "/auth/")):
            answer = RedirectResponse("/", 303)
        elif session:
            answer, send = self._app, send if path.startswith("/static/") else _uncached(send)
        elif request.method == "GET" and "text/html" in request.headers.get("accept", ""):
            answer = provider.page(target_of(request))
        elif path.endswith(_HOST_CONFIG):
            # An open tab asks this as it reconnects, and shows the answer only if it is JSON.
            answer = JSONResponse(_ENDED, 401, {"Cache-Control": "no-store"})
        else:
            answer = _refusal(request.scope, "Sign in first.", 401)
        await answer(request.scope, request.receive, send)

    async def _connect(self, session: Session, scope: Scope, receive: Receive, send: Send) -> None:
        """A tab that is open when its sign-in ends is not listened to, or told, any more."""
        closed = False

        async def ended() -> bool:
            nonlocal closed
            if not closed and not self._sessions.holds(session):
                closed = True
                await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
            return closed

        async def checked_receive() -> Message:
            message = await receive()
            if message["type"] == "websocket.receive" and await ended():
                return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}
            return message

        async def checked_send(message: Message) -> None:
            if not await ended():
                await send(message)

        await self._app(scope, checked_receive, checked_send)

    def _welcome(self, request: Request, person: Person, target: str) -> Response:
        response = RedirectResponse(target, 303)
        # Behind a proxy only the browser's Origin, or CLEW_URL, may show that TLS is used.
        origin = request.headers.get("origin") or public_url() or ""
        response.set_cookie(
            _cookie(request),
            self._sessions.issue(person),
            max_age=self._sessions.lifetime_s,
            httponly=True,
            secure=request.scope["scheme"] == "https" or origin.startswith("https:"),
        )
        return response


def _announce_token() -> Token:
    """Under a launcher other than `clew serve`, whose address has none."""
    token = make_token()
    print(f"To open Clew, add /?token={token.value} to its address.", flush=True)
    return token


def _cookie(connection: HTTPConnection) -> str:
    """Named after the port, since a browser sends a host's cookies to all of its ports."""
    port = connection.headers.get("host", "").rpartition(":")[2]
    return f"clew-{port}" if port.isdecimal() else "clew"


def _refusal(scope: Scope, reason: str, status: int) -> ASGIApp:
    if scope["type"] == "http":
        return PlainTextResponse(reason, status, {"Cache-Control": "no-store"})
    return WebSocketClose(_POLICY_VIOLATION)


def _uncached(send: Send) -> Send:
    """No proxy may keep an answer, and no browser a download."""

    async def marked(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            code = "javascript" in headers.get("content-type", "") and "etag" in headers
            if headers.get("cache-control") != LASTING:
                headers["Cache-Control"] = "private, no-cache" if code else "no-store"
        await send(message)

    return marked
