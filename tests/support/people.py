"""Runs the app as a given editor or viewer."""

from contextlib import contextmanager

from graph.model.people import Person, identify_visitors

EDITOR_PASSWORD = "editors' test password"
VIEWER_PASSWORD = "viewers' test password"
# The environment of a served app that `sign_in` can enter.
PASSWORDS = {"CLEW_EDITOR_PASSWORD": EDITOR_PASSWORD, "CLEW_VIEWER_PASSWORD": VIEWER_PASSWORD}


@contextmanager
def visiting_as(name, *, may_edit=True):
    """Every thread of this process, and so an AppTest, runs as this person."""
    identify_visitors(lambda: Person(name, may_edit))
    try:
        yield
    finally:
        identify_visitors(None)


def sign_in(context, url, name, *, may_edit=True):
    """Sign a Playwright browser context in to the app at `url`."""
    form = {"name": name, "password": EDITOR_PASSWORD if may_edit else VIEWER_PASSWORD}
    answer = context.request.post(f"{url}/sign-in", form=form, max_redirects=0)
    assert answer.status == 303, answer.text()
