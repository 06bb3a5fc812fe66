import os
from pathlib import Path

# Parallel test processes would otherwise fight over the cores. This must precede the import of numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    """The folder of real machine and BIM exports, which are not ours to distribute."""
    folder = os.environ.get("CROSSLAM_SAMPLES")
    if not folder:
        pytest.skip("CROSSLAM_SAMPLES is unset")
    return Path(folder)


@pytest.fixture(scope="session")
def call():
    from tests.support.direct import Direct

    return Direct()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One `crosslam serve`, shared by the tests that do it no harm."""
    from tests.support.processes import Serve

    with Serve(tmp_path_factory.mktemp("serve")) as running:
        yield running


def pytest_addoption(parser):
    parser.addoption("--write-validation-page", action="store_true", help="renew the pages of the cases that run")
    parser.addoption("--move-pins", action="store_true", help="with that, accept new values of ours in comparisons")


def pytest_configure(config):
    if config.getoption("--write-validation-page") and not hasattr(config, "workerinput"):
        from tests.support.validation_page import write_pages
        from tests.support.validation_record import Recorder

        config.pluginmanager.register(Recorder(config, write_pages))
