import importlib

import pytest

from support.released import released_package


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """Imports a module of the first release."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(released_package(tmp_path_factory.mktemp("release")))
        yield lambda name: importlib.import_module(f"release_v1.{name}")
