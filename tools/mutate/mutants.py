"""The mutants of a source file, by cosmic-ray's operators.

Each operator is changed to its opposite, each limit is moved onto its other side, and each number is raised by one.
Changes that can only crash, such as `+` to `<<`, would flatter the score and are left out. So are decorators,
annotations and `strict=True`, which do not bear on a result.
"""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.operators.provider import OperatorProvider

_BINARY = "Add_Sub Sub_Add Mul_Div Div_Mul Pow_Mul FloorDiv_Mul BitAnd_BitOr BitOr_BitAnd"
_COMPARISON = "Lt_GtE LtE_Gt Gt_LtE GtE_Lt Lt_LtE LtE_Lt Gt_GtE GtE_Gt Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is"
_OPERATORS = [
    *(f"ReplaceBinaryOperator_{change}" for change in _BINARY.split()),
    *(f"ReplaceComparisonOperator_{change}" for change in _COMPARISON.split()),
    *(f"ReplaceUnaryOperator_Delete_{operator}" for operator in ("USub", "Not", "Invert")),
    *("AddNot", "ReplaceTrueWithFalse", "ReplaceFalseWithTrue", "ReplaceAndWithOr", "ReplaceOrWithAnd"),
    *("ReplaceBreakWithContinue", "ReplaceContinueWithBreak", "NumberReplacer", "ZeroIterationForLoop"),
]


@dataclass(frozen=True)
class Mutant:
    """`key` stays the same while its line does. `lines` are those of the statement that holds it."""

    path: Path
    key: str
    line: int
    column: int
    text: str
    lines: range
    function: str
    operator: Any
    node: Any

    def source(self) -> str:
        """The file with this change. It alters the shared syntax tree, so call it in a forked process."""
        siblings = self.node.parent.children
        root, index = self.node.get_root_node(), [id(node) for node in siblings].index(id(self.node))
        siblings[index] = self.operator.mutate(self.node, 0)
        return root.get_code()

    def __str__(self) -> str:
        change = type(self.operator).__name__.split("Operator_")[-1]
        return f"{self.path}:{self.line}:{self.column + 1} {change}: {self.text}"


def _ancestors(node: Any) -> list[Any]:
    return [node, *_ancestors(node.parent)] if node else []


def _bears_on_results(node: Any) -> bool:
    if node in ("*", "**") and node.parent.type not in ("term", "power"):  # it marks keyword arguments, or unpacks
        return False
    for inner in _ancestors(node):
        before = inner.get_previous_sibling() if inner.parent else None
        annotation = before == "->" or (before == ":" and inner.parent.type in ("tfpdef", "annassign"))
        if annotation or inner.type == "decorator":
            return False
        if inner.type == "argument" and inner.get_code().strip().startswith("strict="):
            return False
    return True


def mutants_of(path: Path) -> list[Mutant]:
    """In the order of their lines. `function` is empty for a change that acts when the module is imported."""
    source, provider = path.read_text(encoding="utf-8"), OperatorProvider()
    operators, texts = [provider[name]() for name in _OPERATORS], source.splitlines()
    found, seen = [], Counter[str]()
    for node in ast_nodes(get_ast(source)):
        for operator in operators:
            position = next(iter(operator.mutation_positions(node)), None)
            if position is None or not _bears_on_results(node):
                continue
            if type(operator).__name__ == "AddNot" and any(part.type == "namedexpr_test" for part in node.children):
                continue  # `not name := value` cannot be compiled
            (line, column), around = position[0], _ancestors(node)
            bodies = [outer.parent for outer in around if outer.type == "suite" and outer.parent.type == "funcdef"]
            function = bodies[-1].name.value if bodies else ""
            statement = next((outer for outer in around if outer.type == "simple_stmt"), None)
            lines = range(statement.start_pos[0], statement.end_pos[0]) if statement else range(line, line + 1)
            text = texts[line - 1].strip()
            key = f"{path} {function} {type(operator).__name__} {column} {text}"
            seen[key] += 1
            found.append(Mutant(path, f"{key} {seen[key]}", line, column, text, lines, function, operator, node))
    return sorted(found, key=lambda mutant: mutant.line)
