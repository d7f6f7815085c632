"""The app behind a sign-in, with no database, and an OpenID Connect provider on loopback."""

import os
import socket
import warnings
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from tests.support.browser import running_app

ACCOUNTS = {
    "ann": {"email": "Ann@example.org", "email_verified": True},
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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it uses a part of Authlib that is deprecated
        from oidc_provider_mock import User, run_server_in_thread

    users = [User(sub=name, claims=claims) for name, claims in ACCOUNTS.items()]
    with run_server_in_thread(user_claims=users, require_nonce=True) as provider:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = {
            "CLEW_OIDC_ISSUER": f"http://localhost:{provider.server_port}",
            "CLEW_OIDC_CLIENT_ID": "clew",
            "CLEW_OIDC_CLIENT_SECRET": "the test's secret",
            "CLEW_URL": f"http://127.0.0.1:{port}",
            "CLEW_EDITORS": "ann@example.org",
            "CLEW_VIEWERS": "@readers.example",
        }
        with guarded_app(workspace, settings, port) as url:
            yield url
