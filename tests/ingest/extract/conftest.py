"""One extractor for each English model, shared by the tests."""

import pytest

from ingest.extract import Extractor
from ingest.recognisers.catalogue import ENGLISH, FAST_ENGLISH, find_model
from tests.support.needs import need


def _extractor(name):
    need(find_model(name) is not None, f"the model {name}")
    return Extractor(name)


@pytest.fixture(scope="session")
def transformer():
    return _extractor(ENGLISH)


@pytest.fixture(scope="session")
def spacy_model():
    return _extractor(FAST_ENGLISH)


@pytest.fixture(scope="session", params=["transformer", "spacy_model"])
def extractor(request):
    return request.getfixturevalue(request.param)
