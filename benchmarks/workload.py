"""Generated definitions: one file for each resource, byte for byte as `pull` writes it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

PROFILE = "https://ns.adobe.com/xdm/context/profile"
GROUPS_PER_SCHEMA = 3
FIELDS_PER_GROUP = 25

_FIELDS = (
    "{{type: string, title: {title}}}",
    "{{type: string, title: {title}, description: Where {title} comes from., maxLength: 64}}",
    "{{type: int, title: {title}}}",
    "{{type: date-time, title: {title}, description: When {title} was last set.}}",
    "{{type: boolean, title: {title}}}",
    "{{type: number, title: {title}}}",
    "{{type: string, title: {title}, enum: {{low: Low, medium: Medium, high: High}}}}",
    "{{type: array, title: {title}, items: string}}",
)


def write_project(root: Path, schemas: int, *, identities: bool) -> int:
    """Write the definitions, and return the number of resources without descriptors."""
    for number in range(schemas):
        groups = range(number * GROUPS_PER_SCHEMA, (number + 1) * GROUPS_PER_SCHEMA)
        titles = [write_group(root, group) for group in groups]
        write_schema(root, number, PROFILE, titles, f"_tenant.g{groups[0]}f0" if identities else None)
    return schemas * (1 + GROUPS_PER_SCHEMA)


def write_group(root: Path, number: int, base: str = PROFILE) -> str:
    """Write a field group. No two fields share a name or a title, so that caching repeated text gains nothing."""
    title = f"Group {number:05}"
    lines = ["kind: fieldgroup", f"title: {title}", f"description: The fields of {title}."]
    lines += ["classes:", f"  - {_with_title(base)}", "fields:"]
    for index in range(FIELDS_PER_GROUP):
        field = _FIELDS[index % len(_FIELDS)].format(title=f"Field {index} of {number}")
        lines.append(f"  g{number}f{index}: {field}")
    _write(_group_path(root, number), lines)
    return title


def write_schema(root: Path, number: int, base: str, groups: list[str], identity: str | None = None) -> str:
    title = f"Schema {number:05}"
    lines = ["kind: schema", f"title: {title}", f"description: The records of {title}.", f"class: {_with_title(base)}"]
    lines.append(f"fieldgroups: [{', '.join(groups)}]")
    if identity:
        lines += ["identities:", f"  {identity}: {{namespace: Email, primary: true}}"]
    _write(root / "schemas" / "schemas" / f"schema-{number:05}.yaml", lines)
    return title


def one_more_field(root: Path, group: int = 0) -> AbstractContextManager[None]:
    return _edited(_group_path(root, group), lambda lines: [*lines, "  added: string"])


def one_field_less(root: Path, group: int = 0) -> AbstractContextManager[None]:
    return _edited(_group_path(root, group), lambda lines: lines[:-1])


@contextmanager
def _edited(path: Path, edit: Callable[[list[str]], list[str]]) -> Iterator[None]:
    before = path.read_text().splitlines()
    _write(path, edit(before))
    try:
        yield
    finally:
        _write(path, before)


def _with_title(base: str) -> str:
    return f"{base}  # XDM Individual Profile" if base == PROFILE else base


def _group_path(root: Path, number: int) -> Path:
    return root / "schemas" / "fieldgroups" / f"group-{number:05}.yaml"


def _write(path: Path, lines: list[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
