"""Reads and writes the TOML files that people edit."""

import re
import tomllib
from typing import Any

from graph.model.charsets import decode_config
from graph.model.errors import RefusedError


def parse_toml(data: str | bytes) -> dict[str, Any]:
    text = data if isinstance(data, str) else decode_config(data)
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # copied from a web page
            return parse_toml(text.replace("\xa0", " "))
        hint = "Put text in straight quotes, and keep each { ... } on one line."
        raise RefusedError(f"It is not valid TOML: {error}. {hint}") from error


def format_toml(table: dict[str, Any]) -> str:
    """Keys whose value is None or an empty tuple are left out."""
    import tomli_w

    return tomli_w.dumps(_given(table))


def one_or_all(values: tuple[Any, ...]) -> Any:
    return values[0] if len(values) == 1 else values


def _given(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _given(one) for key, one in value.items() if one not in (None, ())}
    return [_given(one) for one in value] if isinstance(value, list | tuple) else value
