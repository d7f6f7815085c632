"""Writes small input files."""

import csv
import json


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def write_csv(path, *rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return path


def write_tagged(path, documents, **types):
    """JSON Lines whose entities are given, so that no model is needed.

    `documents` maps titles to texts, or to dicts of fields. Each keyword is a type, with the
    names that are tagged wherever a text holds them.
    """
    lines = []
    for title, fields in documents.items():
        fields = {"text": fields} if isinstance(fields, str) else fields
        entities = [
            {"name": name, "type": type}
            for type, names in types.items()
            for name in names
            if name in fields["text"]
        ]
        lines.append(json.dumps({"title": title, **fields, "entities": entities}))
    return write(path, "\n".join(lines) + "\n")
