"""The peer of the Flows benchmarks. Clew does not depend on it, so no lock file has it."""

from typing import Any


def leiden(**options: Any) -> Any:
    try:
        from sknetwork.clustering import Leiden
    except ModuleNotFoundError:
        raise SystemExit(
            "This benchmark compares Clew with scikit-network, which is not installed. "
            "Install it with: pip install scikit-network==0.33.0"
        ) from None
    return Leiden(return_probs=False, **options)
