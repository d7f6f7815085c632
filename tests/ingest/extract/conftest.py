"""One extractor with the default model, shared by the tests."""

import pytest

from clew.defaults import DEFAULT_MODEL
from clew.provision.models import find_model
from ingest.extract import Extractor
from tests.support.needs import need


@pytest.fixture(scope="session")
def extractor():
    model = find_model(DEFAULT_MODEL)
    need(model is not None, f"the spaCy model {DEFAULT_MODEL}")
    return Extractor(model)
