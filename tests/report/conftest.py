from tests.output.conftest import saved

__all__ = ["saved"]
