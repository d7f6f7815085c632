"""The sign-in page. It is plain HTML, since none of Streamlit is served before sign-in."""

from base64 import b64encode
from html import escape
from pathlib import Path

from starlette.responses import HTMLResponse

from clew.app.auth.policy import LONGEST_NAME
from clew.app.components import ICON

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Sign in · Clew</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="{icon}">
<style>
:root {{ color-scheme: light dark; --back: #fff; --field: #f2f4f7; --text: #1f2630 }}
@media (prefers-color-scheme: dark) {{
    :root {{ --back: #14181e; --field: #212730; --text: #e6e9ee }}
}}
* {{ box-sizing: border-box }}
body {{ font: 15px/1.5 system-ui, sans-serif; background: var(--back); color: var(--text) }}
main {{ max-width: 21rem; margin: 18vh auto 0 }}
h1 {{ font-size: 1.5rem; display: flex; gap: .6rem; align-items: center }}
label {{ display: block; margin-top: 1rem }}
small {{ opacity: .75 }}
input, .go {{ display: block; width: 100%; padding: .5rem .7rem; border-radius: .5rem;
    font: inherit }}
input {{ border: 1px solid #8888; background: var(--field); color: inherit; margin: .2rem 0 }}
.go {{ margin-top: 1.5rem; border: 0; background: #c2500a; color: #fff; text-align: center;
    text-decoration: none; cursor: pointer }}
[role=alert] {{ border-left: 3px solid #e8772e; padding: .5rem .7rem; background: var(--field);
    overflow-wrap: anywhere }}
</style>
<main><h1><img src="{icon}" alt="" width="32" height="32">Sign in to Clew</h1>
{message}{body}</main></html>"""

_FORM = """<form method="post" action="/sign-in">
<input type="hidden" name="next" value="{target}">
<label for="name">Your name</label>
<input id="name" name="name" value="{name}" maxlength="{longest}" autocomplete="username"
    aria-describedby="why" required {focus[0]}>
<small id="why">It signs your work. Use the same each time.</small>
<label for="password">Team password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required
    {focus[1]}>
<button class="go">Sign in</button></form>"""

_TOKEN_FORM = """<p>Open the address that Clew printed when it started. It is in the terminal where
you ran <code>clew serve</code> or <code>clew demo</code>, and it changes at each start.</p>
<form method="post" action="/sign-in">
<input type="hidden" name="next" value="{target}">
<label for="token">Or paste that address here</label>
<input id="token" name="token" autocomplete="off" spellcheck="false" required autofocus>
<button class="go">Sign in</button></form>"""

_LINK = """<p>Use your account at {provider}.</p><a class="go" href="{address}">Sign in</a>"""


def password_page(target: str, message: str, status: int, name: str = "") -> HTMLResponse:
    focus = ("", "autofocus") if name else ("autofocus", "")
    form = _FORM.format(target=escape(target), name=escape(name), longest=LONGEST_NAME, focus=focus)
    return _page(form, message, status)


def token_page(target: str, message: str, status: int) -> HTMLResponse:
    return _page(_TOKEN_FORM.format(target=escape(target)), message, status)


def provider_page(provider: str, address: str, message: str, status: int) -> HTMLResponse:
    # A link, because the content security policy stops a form that leads to another site.
    return _page(_LINK.format(provider=escape(provider), address=escape(address)), message, status)


def _page(body: str, message: str, status: int) -> HTMLResponse:
    icon = "data:image/svg+xml;base64," + b64encode(Path(ICON).read_bytes()).decode()
    alert = f'<p role="alert">{escape(message)}</p>' if message else ""
    page = _PAGE.format(icon=icon, message=alert, body=body)
    return HTMLResponse(page, status, {"Cache-Control": "no-store"})
