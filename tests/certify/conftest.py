from tests.golden.conftest import installed

__all__ = ["installed"]
