"""A small OpenID Connect provider on loopback: discovery, the code flow and RS256 tokens.

oidc-provider-mock would do, but its release for Python 3.11 fails with Authlib 1.10.
"""

import json
import secrets
import threading
import time
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT_ID, CLIENT_SECRET = "clew", "secret-of-the-test"
_FORM = """<form method="post"><input name="sub" placeholder="sub">
<button>Authorize</button><button name="deny" value="1">Deny</button></form>"""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer = self.server.issuer
        match urlsplit(self.path).path:
            case "/.well-known/openid-configuration":
                self._send(
                    issuer=issuer,
                    authorization_endpoint=f"{issuer}/authorize",
                    token_endpoint=f"{issuer}/token",
                    jwks_uri=f"{issuer}/keys",
                    id_token_signing_alg_values_supported=["RS256"],
                )
            case "/keys":
                self._send(keys=[self.server.key.as_dict(private=False)])
            case _:
                self._answer(200, {"content-type": "text/html"}, _FORM)

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["content-length"])).decode()))
        if self.path == "/token":
            self._give_token(form)
            return
        asked = dict(parse_qsl(urlsplit(self.path).query))
        answer = {"error": "access_denied"}
        if "deny" not in form:
            answer = {"code": secrets.token_hex(8)}
            self.server.codes[answer["code"]] = form["sub"], asked["nonce"]
        query = urlencode(answer | {"state": asked["state"]})
        self._answer(303, {"location": f"{asked['redirect_uri']}?{query}"}, "")

    def _give_token(self, form):
        client = "Basic " + b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        if self.headers["authorization"] != client or form["code"] not in self.server.codes:
            self._send(400, error="invalid_grant")
            return
        account, nonce = self.server.codes.pop(form["code"])
        now = int(time.time())
        claims = {"iss": self.server.issuer, "aud": CLIENT_ID, "sub": account, "nonce": nonce}
        claims |= {"iat": now, "exp": now + 600} | self.server.accounts[account]
        key = _new_key() if claims.pop("forged", False) else self.server.key
        token = jwt.encode({"alg": "RS256", "kid": "key"}, claims, key)
        self._send(access_token="unused", token_type="Bearer", id_token=token)

    def _send(self, status=200, **fields):
        self._answer(status, {"content-type": "application/json"}, json.dumps(fields))

    def _answer(self, status, headers, body):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


def _new_key():
    return RSAKey.generate_key(2048, {"kid": "key"})


@contextmanager
def running_provider(accounts):
    """Yields the issuer. `accounts` gives each name's claims; `forged` signs with another key."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        # To a browser this is another site than the app's 127.0.0.1, as a real provider is.
        server.issuer = f"http://localhost:{server.server_port}"
        server.key, server.accounts, server.codes = _new_key(), accounts, {}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.issuer
        finally:
            server.shutdown()
