from tests.support.folders import folder, restored, sample

__all__ = ["folder", "restored", "sample"]
