"""Mermaid flowcharts. Nodes have ids of our own, and a user's text appears only in labels, as character codes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from schemasync.model.paths import dotted
from schemasync.model.resources import BEHAVIORS, KIND_NOUNS, Kind, Resource, is_id, is_standard
from schemasync.model.world import closure
from schemasync.planning.plan import Change
from schemasync.reports.identity import Identity, identity, identity_of
from schemasync.reports.lines import printable
from schemasync.reports.markdown import clipped
from schemasync.reports.wording import verdict_label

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
    "mapper": '[/"{}"/]',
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
    source: str
    target: str
    label: str = ""
    dotted: bool = False


def graph(resources: Mapping[str, Resource], focus: Sequence[str] = ()) -> str:
    """Draw an arrow from each resource to what it uses.

    With `focus`, draw only those titles, what they use, and what uses them.
    """
    present = {title: resource for title, resource in sorted(resources.items()) if not resource.absent}
    nodes = {}
    for title, resource in present.items():
        style = "focus" if title in focus else ""
        nodes[title] = _Node(resource.kind, resource.title, KIND_NOUNS[resource.kind], style)
    edges: dict[_Edge, None] = {}
    for title, resource in present.items():
        for edge, kind in _uses(title, resource):
            if edge.target not in resources:
                nodes.setdefault(edge.target, _outside(edge.target, kind))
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
    created = {identity_of(change) for change in changes if change.rule == "create"}
    arrows = set()
    for change in changes:
        for title in change.affects:
            schema = identity("schema", title)
            if schema != identity_of(change) and schema not in created:
                arrows.add((identity_of(change), schema))
    if len(arrows) not in _REACH_EDGES:
        return ""

    nodes = {}
    edges = []
    for part, schema in sorted(arrows):
        for resource in (part, schema):
            nodes[_node_key(resource)] = _Node(resource.kind, resource.title, KIND_NOUNS[resource.kind])
        edges.append(_Edge(_node_key(part), _node_key(schema)))
    # A resource's most urgent change comes last, and so decides how it is drawn.
    for change in sorted(changes, key=lambda change: (change.stops, change.verdict == "blocked")):
        key = _node_key(identity_of(change))
        if key in nodes:
            nodes[key] = _changed_node(change)
    return _flowchart(nodes, edges)


def _node_key(resource: Identity) -> str:
    return f"{resource.kind}/{resource.title}"


def _changed_node(change: Change) -> _Node:
    noun = KIND_NOUNS[change.kind]
    if change.stops:
        return _Node(change.kind, change.resource, f"{noun}, {verdict_label(change)}", "stops")
    return _Node(change.kind, change.resource, f"{noun}, changes", "changes")


def _uses(title: str, resource: Resource) -> Iterator[tuple[_Edge, Kind]]:
    for ref, kind in resource.parts():
        # Every class has one of the two behaviors, so they would tie the whole picture together.
        if ref not in BEHAVIORS.values():
            yield _Edge(title, ref), kind
    if resource.mapper and resource.mapper.schema:
        yield _Edge(title, resource.mapper.schema), "schema"
    for descriptor in resource.descriptors.values():
        if descriptor.destination:
            yield _Edge(title, descriptor.destination, dotted(descriptor.path), dotted=True), "schema"


def _outside(ref: str, kind: Kind) -> _Node:
    label = ref.rstrip("/").rpartition("/")[2] if is_id(ref) else ref
    noun = KIND_NOUNS[kind]
    return _Node(kind, label, f"standard {noun}" if is_standard(ref) else f"{noun}, no file", "outside")


def _around(focus: Sequence[str], edges: Iterable[_Edge]) -> set[str]:
    """Find what to draw: parts to any depth, but relationships for one step, or they would bring in everything."""
    below: dict[str, list[str]] = defaultdict(list)
    above: dict[str, list[str]] = defaultdict(list)
    shown = set(focus)
    for edge in edges:
        if not edge.dotted:
            below[edge.source].append(edge.target)
            above[edge.target].append(edge.source)
        elif edge.source in focus or edge.target in focus:
            shown |= {edge.source, edge.target}
    return shown | closure(focus, below.__getitem__) | closure(focus, above.__getitem__)


def _flowchart(nodes: Mapping[str, _Node], edges: Iterable[_Edge]) -> str:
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
    shown = clipped(printable(value[: _LABEL_LENGTH + 1]), _LABEL_LENGTH)
    return _SYNTAX.sub(lambda match: f"#{ord(match[0])};", _DECODED_SYNTAX.sub("\u200b", shown))
