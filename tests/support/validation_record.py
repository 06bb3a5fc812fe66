"""The record of the validation cases: one file for each source, holding the tables that each test last gave.

The pages are written from the record alone, so one source can be renewed without running the others.
"""

import json
import math
import re
from functools import cache
from pathlib import Path

CASES = Path(__file__).parents[1] / "validation"
RECORDS = CASES / "records"
# A value is the same while it stays this close. That leaves room for the last digits to depend on the platform.
TOLERANCE = 1e-3
ZERO = 1e-9


def source_of(module):
    """`test_arnold_specimens.py` belongs to the source `arnold`."""
    return module.removesuffix(".py").split("_")[1]


def module_of(test):
    """A test is named as pytest names it, without the folder."""
    return test.partition("::")[0]


def sources():
    return sorted(path.stem for path in RECORDS.glob("*.jsonl"))


@cache
def load(source):
    """The tables of each test. In the file, a line that names a test opens a table, and its rows follow."""
    path, tests, rows = RECORDS / f"{source}.jsonl", {}, []
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    for entry in map(json.loads, lines):
        if "test" in entry:
            rows = []
            tests.setdefault(entry.pop("test"), []).append(entry | {"rows": rows})
        else:
            rows.append(entry)
    return tests


def save(source, tests):
    entries = []
    for test in sorted(tests, key=_place):
        for table in tests[test]:
            entries.append({"test": test} | {key: value for key, value in table.items() if key != "rows"})
            entries += table["rows"]
    path = RECORDS / f"{source}.jsonl"
    if entries:
        path.write_text("".join(json.dumps(entry, ensure_ascii=False) + "\n" for entry in entries), encoding="utf-8")
    else:
        path.unlink(missing_ok=True)
    load.cache_clear()


def position(test):
    """Where the test's function stands in its module, or -1 if it is gone."""
    module, _, name = test.partition("::")
    path = CASES / module
    return path.read_text(encoding="utf-8").find(f"def {name.partition('[')[0]}(") if path.exists() else -1


def _place(test):
    return module_of(test), position(test), re.sub(r"\d+", lambda number: number[0].zfill(9), test)


def pin(module, title, quantity):
    """Our recorded value in a comparison, or None if the row is new."""
    for test, tables in load(source_of(module)).items():
        for table in tables:
            if module_of(test) == module and table["title"] == title:
                for row in table["rows"]:
                    if row["quantity"] == quantity and row["outcome"] == "compares":
                        return row["ours"]
    return None


def differences(recorded, found, place=""):
    """One line for each text or number in which two lists of tables differ."""
    if isinstance(recorded, dict) and isinstance(found, dict):
        place = f"{place} / {found.get('title') or found.get('quantity')}"
        pairs = [(recorded.get(key), found.get(key), f"{place}, {key}") for key in recorded | found]
    elif isinstance(recorded, list) and isinstance(found, list):
        if len(recorded) != len(found):
            return [f"{place}: {len(recorded)} recorded, {len(found)} found"]
        pairs = [(old, new, place) for old, new in zip(recorded, found, strict=True)]
    else:
        return [] if same(recorded, found) else [f"{place}: {recorded!r} recorded, {found!r} found"]
    return [line for pair in pairs for line in differences(*pair)]


def same(recorded, found):
    if isinstance(recorded, float) and isinstance(found, float):
        return math.isclose(recorded, found, rel_tol=TOLERANCE, abs_tol=ZERO)
    return recorded == found


class Recorder:
    """The pytest plugin behind `--write-validation-page`. Tests that did not run or did not pass keep their record."""

    def __init__(self, config, write_pages):
        picked = config.option.keyword or config.option.deselect or any("::" in path for path in config.args)
        self.whole_modules = not picked and config.option.markexpr in ("", "slow or not slow")
        self.write_pages = write_pages
        self.seen, self.passed = set(), {}

    def pytest_runtest_logreport(self, report):
        folder, _, test = report.nodeid.partition("validation/")
        if folder == "tests/":
            self.seen.add(test)
            if report.when == "call" and report.passed:
                self.passed[test] = [table for name, table in report.user_properties if name == "validation"]

    def pytest_sessionfinish(self, exitstatus):
        complete = {module_of(test) for test in self.seen} if self.whole_modules and exitstatus == 0 else set()
        for source in {*sources(), *(source_of(module_of(test)) for test in self.passed)}:
            kept = {
                test: tables
                for test, tables in load(source).items()
                if position(test) >= 0 and (test in self.seen or module_of(test) not in complete)
            }
            new = {test: tables for test, tables in self.passed.items() if source_of(module_of(test)) == source}
            save(source, kept | new)
        self.write_pages()
