import os

import pytest

# The matrices here are small, and BLAS threads would only compete with the robots.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Humble always checks the fields of a message, so a value that only Jazzy takes must fail here.
os.environ.setdefault("ROS_PYTHON_CHECK_FIELDS", "1")


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """Imports a module of a release."""
    from support.released import importer

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder := tmp_path_factory.mktemp("release"))
        yield importer(folder)
