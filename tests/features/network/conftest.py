import pytest

from clew.core.corpus import load_corpus


@pytest.fixture
def corpus(case, served_store):
    """Of the `case` that the test's own module loads."""
    return load_corpus(served_store)
