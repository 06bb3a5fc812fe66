"""The public Python names of the installed crosslam, with their arguments.

At a release, `python tests/released/names.py > tests/released/COMMIT.json` records what later releases must keep.
"""

import ast
import enum
import importlib
import inspect
import json
import pkgutil

import crosslam


def arguments(function):
    """Such as ["layup", "basis=", "*final=False"]: * marks keyword-only, = a default, shown if it is a plain value."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    written = []
    for p in parameters:
        mark = {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "...", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        plain = p.default is None or type(p.default) in (bool, int, float, str) or isinstance(p.default, enum.Enum)
        default = "" if p.default is p.empty else f"={p.default!s}" if plain else "="
        written.append(mark + p.name + default)
    return written


def defined_names(module):
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))


def describe(module):
    found = {}
    for name in defined_names(module):
        if name.startswith("_"):
            continue
        value = getattr(module, name)
        own = getattr(value, "__module__", None) == module.__name__ and hasattr(value, "__name__")
        found[name] = arguments(value) if own and callable(value) and not isinstance(value, enum.EnumType) else None
        if own and inspect.isclass(value):
            for member in vars(value):
                if not member.startswith("_"):
                    attribute = getattr(value, member)
                    is_method = inspect.isfunction(attribute) or inspect.ismethod(attribute)
                    found[f"{name}.{member}"] = arguments(attribute) if is_method else None
    return found


if __name__ == "__main__":
    modules = [m.name for m in pkgutil.walk_packages(crosslam.__path__, "crosslam.") if ".v1" not in m.name]
    lines = [f"{json.dumps(name)}: {json.dumps(describe(importlib.import_module(name)))}" for name in modules]
    print("{\n" + ",\n".join(lines) + "\n}")
