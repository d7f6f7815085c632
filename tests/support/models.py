"""Models small enough to make in a test, and the real ones."""

import json

import numpy as np

from ingest.recognisers import catalogue
from tests.support.needs import need

WORDS = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "Marigold", "Ann", "Lee", "heroin"]
LABELS = ["O", "B-ORG", "B-PER", "I-PER", "B-DRUG"]
_WIDTH = 8


def real(name):
    found = catalogue.find_model(name)
    need(found is not None, f"the model {name}")
    return found


def write_checkpoint(folder, **config):
    """A BERT whose layers do nothing, so that each word of WORDS has one label."""
    from safetensors.numpy import save_file

    unit, nothing = np.eye(_WIDTH), np.zeros((_WIDTH, _WIDTH))
    weights = {
        "embeddings.word_embeddings.weight": unit[[0, 0, 0, 0, 0, 1, 2, 3, 4]],
        "embeddings.position_embeddings.weight": np.zeros((32, _WIDTH)),
    }
    norms = ["embeddings"]
    for layer in ("encoder.layer.0", "encoder.layer.1"):
        norms += [f"{layer}.attention.output", f"{layer}.output"]
        parts = [f"attention.self.{part}" for part in ("query", "key", "value")]
        for part in (*parts, "attention.output.dense", "intermediate.dense", "output.dense"):
            weights |= {f"{layer}.{part}.weight": nothing, f"{layer}.{part}.bias": nothing[0]}
    for norm in norms:
        weights[f"{norm}.LayerNorm.weight"] = np.ones(_WIDTH)
        weights[f"{norm}.LayerNorm.bias"] = nothing[0]
    weights = {f"bert.{name}": values for name, values in weights.items()}
    weights |= {"classifier.weight": 5 * unit[:5], "classifier.bias": np.zeros(5)}
    folder.mkdir(parents=True, exist_ok=True)
    save_file({k: v.astype(np.float32) for k, v in weights.items()}, folder / "model.safetensors")
    usual = {
        "model_type": "bert",
        "architectures": ["BertForTokenClassification"],
        "hidden_act": "gelu",
        "num_attention_heads": 2,
        "num_hidden_layers": 2,
        "max_position_embeddings": 32,
        "id2label": dict(enumerate(LABELS)),
    }
    (folder / "config.json").write_text(json.dumps(usual | config))
    (folder / "tokenizer_config.json").write_text('{"do_lower_case": false}')
    (folder / "vocab.txt").write_text("\n".join(WORDS))
    return folder


def cache_pipeline(name, **labels):
    """Puts a spaCy pipeline of rules into the cache, as if it had been fetched."""
    import spacy

    code, _, rest = name.partition("_")
    nlp = spacy.blank(code)
    nlp.meta["name"] = rest
    rules = [{"label": label, "pattern": text} for label, text in labels.items()]
    nlp.add_pipe("entity_ruler").add_patterns(rules)
    catalogue.cached_at(name).parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(catalogue.cached_at(name))
