"""Converting a transformer, and the names that it finds."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from graph.model.errors import RefusedError
from ingest.recognisers import load_recogniser
from ingest.recognisers.catalogue import ENGLISH, GRAPH
from ingest.recognisers.conversion import convert
from ingest.recognisers.pacing import pacing
from tests.support.models import real, write_checkpoint


def found(recogniser, text):
    sentences = [match.end() for match in re.finditer(r"(?<=[a-z]\.) ", text)]
    return [(g.type, text[g.start : g.end]) for g in recogniser.recognise(text, sentences)]


@pytest.fixture(scope="module")
def english():
    return load_recogniser(real(ENGLISH))


@pytest.fixture
def tiny(tmp_path):
    convert(write_checkpoint(tmp_path / "source"), tmp_path / "converted", "tiny")
    return load_recogniser(str(tmp_path / "converted"))


def test_names_have_their_type_and_exact_edges(english):
    text = "Dhaliwal's lawyer, Jan van der Berg, left the Bank of America (in New York) on Monday."
    assert found(english, text) == [
        ("Person", "Dhaliwal"),
        ("Person", "Jan van der Berg"),
        ("Organization", "Bank of America"),
        ("Location", "New York"),
    ]
    assert all(0.9 < guess.confidence <= 1 for guess in english.recognise(text, []))
    assert (english.name, english.language) == (f"{ENGLISH}@d1a3e8f", "en")


@pytest.mark.parametrize("text", ["", " \n", "The end.", "\u200b \ud800 \0", "=" * 5000])
def test_text_without_names_gives_none(english, text):
    assert found(english, text) == []


def test_a_repeated_sentence_has_its_names_each_time(english):
    text = "Then Maria Gonzalez flew to Lisbon. It rained. Then Maria Gonzalez flew to Lisbon. "
    guesses = english.recognise(text, [36, 47])
    assert [guess[:2] for guess in guesses] == [(5, 19), (28, 34), (52, 66), (75, 81)]


def test_threads_change_no_result_and_progress_is_told(tiny):
    text = " ".join(f"Ann Lee paid {n} to Marigold." for n in range(400))
    alone, told = found(tiny, text), []
    with pacing(3, told.append):
        assert (
            found(tiny, text)
            == alone
            == [("Person", "Ann Lee"), ("Organization", "Marigold")] * 400
        )
    assert len(told) >= 64 and told == sorted(told) and told[-1] == 1


def test_a_sentence_longer_than_the_models_window_is_read_to_its_end(tiny):
    assert found(tiny, "Marigold and " * 100) == [("Organization", "Marigold")] * 100


def test_a_label_of_ones_own_is_a_type_also_far_from_capitals(tiny):
    assert found(tiny, "Ann said that they sold much heroin") == [
        ("Person", "Ann"),
        ("Drug", "heroin"),
    ]


def test_no_name_runs_across_a_line(tiny):
    assert found(tiny, "Ann\nLee") == [("Person", "Ann"), ("Person", "Lee")]


def test_no_pair_of_products_can_saturate_16_bits():
    import onnx

    constants = onnx.load(Path(real(ENGLISH), GRAPH)).graph.initializer
    weights = [onnx.numpy_helper.to_array(one) for one in constants if one.data_type == one.INT8]
    assert len(weights) == 72
    assert 2 * 255 * max(int(np.abs(one).max()) for one in weights) < 2**15


@pytest.mark.parametrize(
    ("config", "lost", "cause"),
    [
        ({"model_type": "gpt2"}, None, "of the family gpt2"),
        ({"architectures": ["BertForMaskedLM"]}, None, "not trained for token classification"),
        ({"num_hidden_layers": 3}, None, "lacks 'encoder.layer.2"),
        ({}, "model.safetensors", "a pickle could run code"),
        ({}, "vocab.txt", "neither tokenizer.json nor vocab.txt"),
    ],
)
def test_a_model_that_cannot_serve_is_refused(tmp_path, config, lost, cause):
    source = write_checkpoint(tmp_path / "source", **config)
    if lost:
        (source / lost).rename(source / "pytorch_model.bin")
    with pytest.raises(RefusedError, match=cause):
        convert(source, tmp_path / "converted", "mine")


def test_english_is_read_without_spacy_the_hub_or_telemetry():
    program = f"""
import os, sys
from graph.model.documents import Document
from ingest.extract import Extractor
(read,) = Extractor({real(ENGLISH)!r}).annotate([Document("d", "Maria Gonzalez left.")])
print(read.mentions[0].name, os.environ["ORT_DISABLE_TELEMETRY"])
print(*{{"spacy", "torch", "huggingface_hub", "onnx"}} & set(sys.modules))
"""
    variables = os.environ | {"ORT_DISABLE_TELEMETRY": "0"}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, env=variables)
    assert done.stdout.split() == [b"Maria", b"Gonzalez", b"1"]
