"""Two dense idioms that ruff has no rule for stay out of the source."""

import ast

import pytest

from tests.support import REPOSITORY

PREDICATES = {"bool", "any", "all", "isinstance", "callable", "hasattr", "startswith", "endswith", "exists"}
MULTIPLIED = "text or a list is multiplied by a condition"
NESTED = "a conditional expression is nested in another"


def last_name(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def declared_booleans(trees):
    """The names that the code annotates as `bool`: arguments, fields, and functions by what they return."""
    names = set()
    for tree in trees:
        for node in ast.walk(tree):
            if isinstance(node, ast.arg) and last_name(node.annotation) == "bool":
                names.add(node.arg)
            elif isinstance(node, ast.AnnAssign) and last_name(node.annotation) == "bool":
                names.add(last_name(node.target))
            elif isinstance(node, ast.FunctionDef) and last_name(node.returns) == "bool":
                names.add(node.name)
    return names


def is_condition(node, booleans):
    if isinstance(node, ast.Compare):
        return True
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    if isinstance(node, ast.BoolOp):
        return any(is_condition(value, booleans) for value in node.values)
    if isinstance(node, ast.NamedExpr):
        return is_condition(node.value, booleans)
    if isinstance(node, ast.Call):
        return last_name(node.func) in PREDICATES | booleans
    return last_name(node) in booleans


def assigned_conditions(tree, booleans):
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and is_condition(node.value, booleans):
            names.update(target.id for target in node.targets if isinstance(target, ast.Name))
    return names


def factors(node):
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        return [node.left, node.right]
    if isinstance(node, ast.AugAssign) and isinstance(node.op, ast.Mult):
        return [node.value]
    return []


def findings(tree, declared):
    """Types are not known here, so any product with a condition counts, whatever the other factor is."""
    booleans = declared | assigned_conditions(tree, declared)
    for node in ast.walk(tree):
        if any(is_condition(factor, booleans) for factor in factors(node)):
            yield node.lineno, MULTIPLIED
        if isinstance(node, ast.IfExp) and sum(isinstance(inner, ast.IfExp) for inner in ast.walk(node)) > 1:
            yield node.lineno, NESTED


@pytest.mark.parametrize("folder", ["schemasync", "ci", "benchmarks"])
def test_the_source_has_no_dense_expression(folder):
    trees = {path: ast.parse(path.read_bytes()) for path in sorted((REPOSITORY / folder).rglob("*.py"))}
    declared = declared_booleans(trees.values())
    found = []
    for path, tree in trees.items():
        for line, message in findings(tree, declared):
            found.append(f"{path.relative_to(REPOSITORY)}:{line}: {message}")

    assert trees
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("'s' * (n > 1)", [MULTIPLIED]),
        ("(n in m) * ['a']", [MULTIPLIED]),
        ("f'{a}' * bool(a)", [MULTIPLIED]),
        ("text * (not a)", [MULTIPLIED]),
        ("'a' * any(b)", [MULTIPLIED]),
        ("'a' * (b and c == d)", [MULTIPLIED]),
        ("'-- ' * title.startswith('-')", [MULTIPLIED]),
        ("f\"a{'s' * (n > 1)}\"", [MULTIPLIED]),
        ("text *= n > 1", [MULTIPLIED]),
        ("def f(loud: bool): return '!' * loud", [MULTIPLIED]),
        ("class Field: required: bool\n['required'] * field.required", [MULTIPLIED]),
        ("many = n > 1\n's' * many", [MULTIPLIED]),
        ("a if b else c if d else e", [NESTED]),
        ("f(a if b else c) if d else e", [NESTED]),
        ("' ' * indent + '-' * len(title)", []),
        ("2 * (limit or 1)", []),
        ("(a if b else c, d if e else f)", []),
    ],
)
def test_what_counts_as_dense(source, expected):
    tree = ast.parse(source)
    assert [message for _, message in findings(tree, declared_booleans([tree]))] == expected
