"""The app behind a sign-in, with no database, and an OpenID Connect provider on loopback."""

import os
import socket
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from tests.support.browser import running_app
from tests.support.provider import CLIENT_ID, CLIENT_SECRET, running_provider

_ANN = {"email": "Ann@example.org", "email_verified": True}
ACCOUNTS = {
    "ann": _ANN,
    "forged": _ANN | {"forged": True},
    "expired": _ANN | {"exp": 1},
    "replayed": _ANN | {"nonce": "of another sign-in"},
    "misdirected": _ANN | {"aud": "another app"},
    "bo": {"email": "bo@readers.example", "email_verified": True},
    "cy": {"email": "cy@elsewhere.example", "email_verified": True},
    "di": {"email": "ann@example.org", "email_verified": False},
}


@contextmanager
def guarded_app(workspace, settings, port=None):
    """Its pages draw their frame, and then say that the database does not answer."""
    with socket.socket() as silent, ExitStack() as stack:
        silent.bind(("127.0.0.1", 0))
        database = {"NEO4J_URI": f"bolt://127.0.0.1:{silent.getsockname()[1]}"}
        with patch.dict(os.environ, settings | database):
            url = stack.enter_context(running_app(workspace, port=port))
        yield url


@contextmanager
def app_with_provider(workspace):
    """Yields the app's address. Ann edits, and everyone at readers.example views."""
    with running_provider(ACCOUNTS) as issuer:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = {
            "CLEW_OIDC_ISSUER": issuer,
            "CLEW_OIDC_CLIENT_ID": CLIENT_ID,
            "CLEW_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "CLEW_URL": f"http://127.0.0.1:{port}",
            "CLEW_EDITORS": "ann@example.org",
            "CLEW_VIEWERS": "@readers.example",
        }
        with guarded_app(workspace, settings, port) as url:
            yield url
