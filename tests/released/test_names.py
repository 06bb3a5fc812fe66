"""Every Python name of a release can still be imported from where it was, and called as it was."""

import importlib
import json
from functools import reduce
from pathlib import Path

import pytest

from tests.released.names import arguments

RELEASED = [
    item for path in sorted(Path(__file__).parent.glob("*.json")) for item in json.loads(path.read_text()).items()
]


def keeps(old, new):
    """An argument may gain a default, but not lose or change one."""
    return new == old or (not old.partition("=")[2] and new.startswith(old.rstrip("=") + "="))


def accepts(old, new):
    """Whether each call that the `old` arguments allowed means the same with the `new` ones."""
    positional = [argument for argument in old if not argument.startswith("*")]
    in_order = len(new) >= len(positional) and all(map(keeps, positional, new))
    added = new[len(positional) :]
    keywords = [argument.lstrip("*") for argument in old if argument.startswith("*")]
    named = all(any(keeps(keyword, argument.lstrip("*")) for argument in added) for keyword in keywords)
    optional = all("=" in argument or argument.lstrip("*") in keywords for argument in added)
    return in_order and named and optional


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        (["a", "b=1"], ["a", "b=1", "c=2"], True),
        (["a", "*b=1"], ["a=None", "c=2", "b=1"], True),
        (["a", "b=1"], ["a", "b=2"], False),
        (["a", "b=1"], ["a", "*b=1"], False),
        (["a", "b"], ["b", "a"], False),
        (["a"], ["a", "b"], False),
        (["a", "*b=1"], ["a"], False),
    ],
)
def test_a_changed_call_is_noticed(old, new, fits):
    assert accepts(old, new) is fits


@pytest.mark.parametrize(("path", "names"), RELEASED, ids=[path for path, _ in RELEASED])
def test_released_names_import_and_take_their_arguments(path, names):
    module, broken = importlib.import_module(path), []
    for name, old in names.items():
        try:
            value = reduce(getattr, name.split("."), module)
        except AttributeError:
            broken.append(f"{name} is gone")
            continue
        if old is not None and not accepts(old, arguments(value)):
            broken.append(f"{name} took {old}, and takes {arguments(value)}")
    assert broken == []
