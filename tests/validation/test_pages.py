"""The validation pages are those of the record, cover every route, and go stale when a number changes."""

from collections import Counter
from types import SimpleNamespace

import pytest

from crosslam.wire.routes import routes
from crosslam_services.registry import handlers
from tests.support import validation_page as page
from tests.support import validation_record as record
from tests.support.validation_table import Measured, Tables

MODULE = "test_trial_beam.py"
TEST = f"{MODULE}::test_beam"


def test_the_pages_are_those_of_the_record(pytestconfig):
    if pytestconfig.getoption("--write-validation-page"):
        pytest.skip("the pages are being written")
    written = page.pages()
    assert set(page.DOCS.glob("validation/*")) <= set(written)
    stale = [path.name for path, text in written.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run `make validate SOURCE=pages`"
    assert [test for source in record.sources() for test in record.load(source) if record.position(test) < 0] == []


def test_every_calculating_route_says_how_it_was_checked():
    listed = [name for entry in page.overview()["routes"] for name in entry["names"]]
    calculating = {
        route.name for route in routes() if handlers()[route.request_type.DESCRIPTOR.full_name].kind != "stateful"
    }
    assert calculating - set(listed) == set(), "add it to tests/validation/overview.toml"
    assert set(listed) <= {route.name for route in routes()}
    assert len(listed) == len(set(listed))
    assert {table["route"] for source in record.sources() for table in page.tables(source)} <= set(listed)


def test_a_title_and_a_quantity_name_one_row():
    """Pins are found by them."""
    tables = [table for source in record.sources() for table in page.tables(source)]
    names = Counter((table["module"], table["title"], row["quantity"]) for table in tables for row in table["rows"])
    assert [name for name, count in names.items() if count > 1] == []


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty record, beside a module with two tests."""
    (tmp_path / MODULE).write_text("def test_beam(): ...\ndef test_fine_mesh(): ...\n")
    monkeypatch.setattr(record, "CASES", tmp_path)
    monkeypatch.setattr(record, "RECORDS", tmp_path)
    record.load.cache_clear()
    yield
    record.load.cache_clear()


def compared(ours, measured=10.0, move_pins=False):
    tables = Tables(MODULE, "layups:computeBeam", move_pins)
    tables.tested("Deflection").compares("A", Measured(measured), ours)
    return tables.entries


def agreeing(printed, ours):
    tables = Tables(MODULE, "layups:computeBeam")
    tables.published("Deflection").agrees("A", printed, ours, rel=0.01)
    return tables.entries


@pytest.mark.usefixtures("scratch")
def test_a_changed_number_is_stale_and_a_last_digit_is_not():
    record.save("trial", {TEST: agreeing("10.0", 10.0149)})
    recorded = record.load("trial")[TEST]
    assert record.differences(recorded, agreeing("10.0", 10.0151)) == []
    assert len(record.differences(recorded, agreeing("10.0", 10.03))) == 1
    assert len(record.differences(recorded, agreeing("10.1", 10.0149))) == 1
    assert len(record.differences(recorded, [])) == 1


@pytest.mark.usefixtures("scratch")
def test_a_pin_holds_a_miss_and_does_not_creep():
    record.save("trial", {TEST: compared(35.0)})
    assert compared(35.03) == record.load("trial")[TEST]
    with pytest.raises(AssertionError, match="has left its pin"):
        compared(34.9)
    assert compared(34.9, move_pins=True)[0]["rows"][0]["ours"] == 34.9


def test_a_miss_cannot_be_called_agreement():
    tables = Tables(MODULE, "layups:computeBeam")
    with pytest.raises(AssertionError, match="is a comparison"):
        tables.published("Deflection").agrees("A", 10.0, 10.3, rel=0.04)
    with pytest.raises(AssertionError, match="can be misprinted"):
        tables.program("Deflection").misprint("A", 10.0, 20.0, corrected=20.0, why="Another model.")


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize(("markers", "kept"), [("not slow", True), ("slow or not slow", False)])
def test_only_a_whole_run_drops_what_it_did_not_see(markers, kept):
    slow, deleted = f"{MODULE}::test_fine_mesh[2]", f"{MODULE}::test_deleted"
    record.save("trial", dict.fromkeys((TEST, slow, deleted), agreeing("10", 10.0)))
    config = SimpleNamespace(option=SimpleNamespace(keyword="", deselect=None, markexpr=markers), args=[MODULE])
    recorder = record.Recorder(config, write_pages=lambda: None)
    (new,) = agreeing("10", 10.1)
    recorder.pytest_runtest_logreport(
        SimpleNamespace(
            nodeid=f"tests/validation/{TEST}", when="call", passed=True, user_properties=[("validation", new)]
        )
    )
    recorder.pytest_sessionfinish(0)
    assert set(record.load("trial")) == ({TEST, slow} if kept else {TEST})
    assert record.load("trial")[TEST] == [new]


def test_standard_errors():
    """The sample 8, 10, 12 has s = 2."""
    series = Measured.of([8, 10, 12])
    assert (series.mean, series.standard_error, series.count) == pytest.approx((10, 2 / 3**0.5, 3))
    assert Measured.scattered(10, 0.2, 3).standard_error == pytest.approx(series.standard_error)
    assert Measured(5, 0.15).over(Measured(10, 0.4)).standard_error == pytest.approx(0.5 * 0.05)
