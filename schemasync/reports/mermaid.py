"""Mermaid flowcharts. Nodes have ids of our own, and a user's text appears only in labels, as character codes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS, namespaces_among, namespaces_used
from schemasync.model.graph import closure
from schemasync.model.paths import dotted
from schemasync.model.refs import Kind, Ref, by_title, is_id
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.model.rules import CREATIONS
from schemasync.planning.plan import Change
from schemasync.reports.lines import printable
from schemasync.reports.markdown import clipped
from schemasync.reports.wording import verdict_label
from schemasync.xdm.standard_index import PREFIX

_LABEL_LENGTH = 60
_REACH_EDGES = range(2, 13)
# Mermaid reads Markdown in labels, and takes any line that holds "direction TB" for a statement.
_SYNTAX = re.compile(r"[^\w .-]|(?<![^\W_])[._-]|[._-](?![^\W_])|(?<=www)\.|(?<=direction) |^ ", re.IGNORECASE)
# Mermaid looks for math, icons, `\n` and its own stand-ins for `&` and `;` after decoding the codes,
# so only a zero-width space keeps those text.
_DECODED_SYNTAX = re.compile(r"(?<=\$)(?=\$)|(?<=:)(?=fa-)|(?<=\\)(?=n)|(?<=\ufb02)(?=°)|(?<=¶)(?=ß)")
_SHAPES: dict[Kind, str] = {
    "class": '{{{{"{}"}}}}',
    "fieldgroup": '("{}")',
    "datatype": '(["{}"])',
    "schema": '["{}"]',
    "relational": '[("{}")]',
    **{name: kind.shape for name, kind in EXTERNAL_KINDS.items()},
}
# Only strokes are set, so that light and dark themes keep their own fill and text.
_STYLES = {
    "outside": "stroke-dasharray:4 3,fill:transparent",
    "focus": "stroke-width:4px",
    "stops": "stroke:#cf222e,stroke-width:3px",
    "changes": "stroke:#0969da,stroke-width:3px",
}


class _Node(NamedTuple):
    kind: Kind
    label: str
    caption: str
    style: str = ""


class _Edge(NamedTuple):
    source: Ref
    target: Ref
    label: str = ""
    dotted: bool = False


def graph(resources: Mapping[Ref, Resource], focus: Sequence[Ref] = (), titles: Mapping[Ref, str] | None = None) -> str:
    """Draw an arrow from each resource to what it uses.

    With `focus`, draw only those resources, what they use, and what uses them. `titles` names standard ones.
    """
    present = {ref: resource for ref, resource in sorted(resources.items()) if not resource.absent}
    nodes = {}
    for ref, resource in present.items():
        style = "focus" if ref in focus else ""
        nodes[ref] = _Node(resource.kind, resource.title, KIND_NOUNS[resource.kind], style)
    edges: dict[_Edge, None] = {}
    namespaces = namespaces_among(present.values())
    for resource in present.values():
        edges |= dict.fromkeys(_Edge(resource.ref, ref, dotted=True) for ref in namespaces_used(resource, namespaces))
        for edge, kind in _uses(resource):
            if edge.target not in resources:
                nodes.setdefault(edge.target, _outside(edge.target, kind, titles or {}))
            if edge.target in nodes:
                edges[edge] = None
    shown = _around(focus, edges) if focus else nodes.keys()
    return _flowchart(
        {key: node for key, node in nodes.items() if key in shown},
        [edge for edge in edges if edge.source in shown and edge.target in shown],
    )


def reach_diagram(changes: Sequence[Change]) -> str:
    """Draw an arrow from each changed part to the existing schemas that it reaches.

    Return "" if a list would be as clear, or the picture too big.
    """
    created = {change.ref for change in changes if change.rule in CREATIONS}
    arrows = set()
    for change in changes:
        for title in change.affects:
            schema = by_title("schema", title)
            if schema != change.ref and schema not in created:
                arrows.add((change.ref, schema))
    if len(arrows) not in _REACH_EDGES:
        return ""

    nodes = {}
    edges = []
    for part, schema in sorted(arrows):
        for ref in (part, schema):
            nodes[ref] = _Node(ref.kind, ref.name, KIND_NOUNS[ref.kind])
        edges.append(_Edge(part, schema))
    # A resource's most urgent change comes last, and so decides how it is drawn.
    for change in sorted(changes, key=lambda change: (change.stops, change.verdict == "blocked")):
        if change.ref in nodes:
            nodes[change.ref] = _changed_node(change)
    return _flowchart(nodes, edges)


def _changed_node(change: Change) -> _Node:
    noun = KIND_NOUNS[change.kind]
    if change.stops:
        return _Node(change.kind, change.resource, f"{noun}, {verdict_label(change)}", "stops")
    return _Node(change.kind, change.resource, f"{noun}, changes", "changes")


def _uses(resource: Resource) -> Iterator[tuple[_Edge, Kind]]:
    for ref, kind in resource.parts():
        # Every class has one of the two behaviors, so they would tie the whole picture together.
        if ref not in BEHAVIORS.values():
            yield _Edge(resource.ref, ref), kind
    for ref in resource.uses.values():
        yield _Edge(resource.ref, ref), "schema"
    for descriptor in resource.descriptors.values():
        if descriptor.destination:
            yield _Edge(resource.ref, descriptor.destination, dotted(descriptor.path), dotted=True), "schema"


def _outside(ref: Ref, kind: Kind, titles: Mapping[Ref, str]) -> _Node:
    label = titles.get(ref) or ref.name.removeprefix(PREFIX)
    if is_id(label):
        label = label.rstrip("/").rpartition("/")[2]
    noun = KIND_NOUNS[kind]
    return _Node(kind, label, f"standard {noun}" if ref.is_standard else f"{noun}, no file", "outside")


def _around(focus: Sequence[Ref], edges: Iterable[_Edge]) -> set[Ref]:
    """Find what to draw: parts to any depth, but relationships for one step, or they would bring in everything."""
    below: dict[Ref, list[Ref]] = defaultdict(list)
    above: dict[Ref, list[Ref]] = defaultdict(list)
    shown = set(focus)
    for edge in edges:
        if not edge.dotted:
            below[edge.source].append(edge.target)
            above[edge.target].append(edge.source)
        elif edge.source in focus or edge.target in focus:
            shown |= {edge.source, edge.target}
    return shown | closure(focus, below.__getitem__) | closure(focus, above.__getitem__)


def _flowchart(nodes: Mapping[Ref, _Node], edges: Iterable[_Edge]) -> str:
    ids = {key: f"n{number}" for number, key in enumerate(nodes, 1)}
    lines = [
        ids[key] + _SHAPES[node.kind].format(f"<b>{_label(node.label)}</b><br>{node.caption}")
        for key, node in nodes.items()
    ]
    for edge in edges:
        label = f'|"{_label(edge.label)}"|' if edge.label else ""
        arrow = "-.->" if edge.dotted else "-->"
        lines.append(f"{ids[edge.source]} {arrow}{label} {ids[edge.target]}")
    for style, definition in _STYLES.items():
        members = [ids[key] for key, node in nodes.items() if node.style == style]
        if members:
            lines += [f"classDef {style} {definition}", f"class {','.join(members)} {style}"]
    return "flowchart LR\n" + "".join(f"  {line}\n" for line in lines)


def _label(value: str) -> str:
    return escaped(clipped(printable(value[: _LABEL_LENGTH + 1]), _LABEL_LENGTH))


def escaped(line: str) -> str:
    """Write a printable line so that Mermaid shows it as it is, between double quotes."""
    return _SYNTAX.sub(lambda match: f"#{ord(match[0])};", _DECODED_SYNTAX.sub("\u200b", line))
