"""Request files as people write them: JSON or YAML, in UTF-8, UTF-16 or UTF-32."""

import json
import re
from collections import Counter
from typing import Any

import yaml

from crosslam.wire.errors import ApiError


class _Loader(yaml.SafeLoader):
    """YAML with the plain scalars of JSON. YAML 1.1 would read `045` as 37, `1:30` as 90 and `1e4` as text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        _unique([(key.value, None) for key, _ in node.value if isinstance(key, yaml.ScalarNode)])
        return super().construct_mapping(node, deep)


for _tag, _pattern in (
    ("null", r"~|null|Null|NULL|"),
    ("bool", r"true|True|TRUE|false|False|FALSE"),
    ("int", r"[-+]?\d+"),
    ("float", r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"),
    ("merge", r"<<"),
):
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ApiError.invalid((Counter(key for key, _ in pairs).most_common(1)[0][0], "is given twice"))
    return found


_KEY_CHECK = json.JSONDecoder(object_pairs_hook=_unique, parse_int=str, parse_float=str)


def refuse_repeated_keys(text: str) -> None:
    """For valid JSON. Parsers keep the last value of a repeated key, and would lose a load without a word."""
    _KEY_CHECK.decode(text)


def _unreadable(kind: str, problem: str | None, text: str, position: int) -> ApiError:
    lines = text[:position].split("\n")
    hint = ". It holds a non-breaking space; replace it with a plain one" if "\xa0" in text else ""
    hint = hint or (". Indent with spaces, not tabs" if kind == "YAML" and text[position:].startswith("\t") else "")
    place = f"line {len(lines)}, column {len(lines[-1]) + 1}"
    return ApiError.invalid(("", f"the file is not valid {kind} at {place}: {problem}{hint}"))


def read_request(content: bytes) -> dict[str, Any]:
    """The request in a JSON or YAML file. Raises ApiError, with the place, if it cannot be read."""
    try:
        text = content.decode(json.detect_encoding(content)).removeprefix("\ufeff")
        if text.lstrip().startswith("{"):
            data = json.loads(text, object_pairs_hook=_unique)
        else:
            data = yaml.load(text, _Loader)
    except UnicodeDecodeError as error:
        raise ApiError.invalid(("", f"the file is not Unicode text (byte {error.start}); save it as UTF-8")) from None
    except json.JSONDecodeError as error:
        raise _unreadable("JSON", error.msg, text, error.pos) from None
    except yaml.MarkedYAMLError as error:
        raise _unreadable("YAML", error.problem, text, error.problem_mark.index if error.problem_mark else 0) from None
    except (ValueError, yaml.YAMLError, RecursionError) as error:
        raise ApiError.invalid(("", f"the file is not valid JSON or YAML: {error}")) from None
    if not isinstance(data, dict):
        raise ApiError.invalid(("", "the file must hold one JSON object or YAML mapping"))
    return data
