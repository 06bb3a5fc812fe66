"""The `table` fixture, and the check that each case still gives what its page shows.

`test_<source>_<subject>.py` is a section of docs/validation/<source>.md, headed by the module's docstring.
"""

import pytest

from tests.support import validation_record as record
from tests.support.validation_table import Tables


@pytest.fixture
def table(request):
    return Tables(request.path.name, getattr(request.module, "ROUTE", None), request.config.getoption("--move-pins"))


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    result = yield
    module, tables = pyfuncitem.path.name, pyfuncitem.funcargs.get("table")
    entries = tables.entries if tables else []
    pyfuncitem.user_properties += [("validation", entry) for entry in entries]
    if not pyfuncitem.config.getoption("--write-validation-page"):
        source = record.source_of(module)
        stale = record.differences(record.load(source).get(f"{module}::{pyfuncitem.name}", []), entries)
        assert not stale, "\n".join([f"The page is stale: run `make validate SOURCE={source}`.", *stale])
    return result
