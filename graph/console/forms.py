"""A result's values as JSON and as short text."""

import json
import math
from datetime import date, time
from typing import Any

from graph.console.values import Link, Node, Path


def as_json(value: Any) -> Any:
    """A node is its properties, with `labels`. JSON has no NaN, so that becomes null."""
    match value:
        case Node():
            return {**as_json(dict(value.properties)), "labels": list(value.labels)}
        case Link():
            ends = {"start": as_json(value.start), "end": as_json(value.end)}
            return {"type": value.type, **ends, "properties": as_json(dict(value.properties))}
        case Path():
            return {"nodes": as_json(value.nodes), "relationships": as_json(value.links)}
        case list() | tuple():
            return [as_json(item) for item in value]
        case dict():
            return {key: as_json(item) for key, item in value.items()}
        case float() if not math.isfinite(value):
            return None
        case date() | time():
            return value.isoformat()
        case bytes():
            return value.hex()
    return value


def as_text(value: Any) -> str:
    """A node is its name or title."""
    match value:
        case None:
            return ""
        case str():
            return value
        case Node():
            known = (value.properties.get(key) for key in ("name", "title", "path", "id"))
            return as_text(next(filter(None, known), None)) or ":".join(value.labels)
        case Link():
            return f"{as_text(value.start)} -{value.type}-> {as_text(value.end)}"
        case Path():
            steps = (
                (f" -{link.type}-> " if link.end == node else f" <-{link.type}- ") + as_text(node)
                for link, node in zip(value.links, value.nodes[1:], strict=True)
            )
            return as_text(value.nodes[0]) + "".join(steps)
        case list() | tuple():
            return "; ".join(map(as_text, value))
        case date() | time() | bytes():
            return str(as_json(value))
        case float():
            return repr(value).removesuffix(".0")
    return json.dumps(as_json(value), ensure_ascii=False)
