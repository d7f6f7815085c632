"""Reads and writes the substrate file, which is TOML. docs/substrates.md has the format."""

from pathlib import Path
from typing import Any

from clew.features.grid.analysis.substrate import FLOOR, OTHERS, Axis, Region, Substrate
from graph.model.errors import RefusedError
from graph.model.toml import format_toml, one_or_all, parse_toml
from graph.model.versions import check_format

VERSION = 2
MAX_BYTES = 2**20
_TOO_LARGE = "A substrate file may have at most 1 MB. Check that this is the right file."


def load(path: Path) -> Substrate:
    try:
        with path.open("rb") as stream:
            return parse(stream.read(MAX_BYTES + 1))
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror}.") from error
    except RefusedError as error:
        raise RefusedError(f"{path}: {error}") from error


def parse(text: str | bytes) -> Substrate:
    """Checks all that can be checked without a workspace."""
    from clew.features.grid.analysis.schema import SubstrateFile
    from graph.model.validation import validate

    if len(text) > MAX_BYTES:
        raise RefusedError(_TOO_LARGE)
    whole = parse_toml(text)
    if type(version := whole.get("version")) is int:
        check_format("It", version, VERSION)
    substrate = validate(SubstrateFile, whole).build()
    names = [one.name for one in substrate.regions]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise RefusedError(f'Two regions have the name "{twice}". Rename one.')
    return substrate


def dump(substrate: Substrate) -> str:
    """The text that `parse` reads back as the same substrate. Defaults are left out."""
    return format_toml(
        {
            "version": _least_version(substrate),
            "name": substrate.name or None,
            "nodes": one_or_all(substrate.nodes),
            "links": one_or_all(substrate.links),
            "size": substrate.size,
            "regions": tuple(map(_region_keys, substrate.regions)),
        }
    )


def _least_version(substrate: Substrate) -> int:
    """So that an older Clew opens all that it can, and asks to be upgraded for the rest."""
    kinds = (one.casefold() for one in (*substrate.nodes, *substrate.links))
    newer = [kind.startswith(("role:", "tie:")) for kind in kinds]
    for region in substrate.regions:
        newer += [bool(region.size or region.hide)]
        newer += [OTHERS in axis.bins for axis in (region.x, region.y) if axis]
        newer += [bool(FLOOR.fullmatch(str(one))) for _, listed in region.where for one in listed]
    return 2 if any(newer) else 1


def _region_keys(region: Region) -> dict[str, Any]:
    where = {name: one_or_all(values) for name, values in region.where} or None
    axes = {"x": _axis_keys(region.x), "y": _axis_keys(region.y)}
    return vars(region) | axes | {"where": where, "hide": one_or_all(region.hide) or None}


def _axis_keys(axis: Axis | None) -> dict[str, Any] | None:
    usual = vars(Axis(""))
    return {key: one for key, one in vars(axis).items() if one != usual[key]} if axis else None
