import re

import pytest

from schemasync.model.descriptors import RELATIONSHIP, Descriptor
from schemasync.model.fields import Field
from schemasync.model.refs import NS, Ref, by_id, find_named
from schemasync.model.resources import Resource
from schemasync.reports.lines import printable
from schemasync.reports.mermaid import graph
from tests.reports.reading import HOSTILE

NODE = re.compile(r'  (n\d+)[\[({/]+"<b>((?:[\w .-]|#\d+;)*)</b><br>([a-z ,]+)"[\])}/]+')
EDGE = re.compile(r'  (n\d+) (-->|-\.->)(?:\|"(?:[\w .-]|#\d+;)+"\|)? (n\d+)')
LINK = Descriptor(RELATIONSHIP, (("_tenant", "store"),), {"xdm:destinationSchema": "Stores"})
RESOURCES = {
    resource.ref: resource
    for resource in (
        Resource("datatype", "Card"),
        Resource(
            "fieldgroup", "Loyalty", Field("object", children={"card": Field("object", ref=Ref("Card", "datatype"))})
        ),
        Resource("class", "Store", behavior="record"),
        Resource(
            "schema",
            "Stores",
            base=Ref("Store", "class"),
            includes={Ref("Live only", "fieldgroup"): (), Ref("Gone", "fieldgroup"): ()},
        ),
        Resource(
            "schema",
            "Members",
            base=by_id(f"{NS}/xdm/context/profile"),
            includes={Ref("Loyalty", "fieldgroup"): ()},
            descriptors={LINK.key: LINK},
        ),
        Resource("relational", "shop.orders"),
        Resource("mapper", "output", uses={"schema": Ref("Members", "schema")}),
        Resource("fieldgroup", "Gone", absent=True),
    )
}


def read(diagram):
    """The captions by label, and the edges. Any line of another form fails."""
    first, *lines = diagram.splitlines()
    assert first == "flowchart LR"
    labels, captions, edges = {}, {}, set()
    for line in lines:
        if node := NODE.fullmatch(line):
            labels[node[1]] = re.sub(r"#(\d+);", lambda code: chr(int(code[1])), node[2])
            captions[labels[node[1]]] = node[3]
        elif edge := EDGE.fullmatch(line):
            edges.add(f"{labels[edge[1]]} {edge[2]} {labels[edge[3]]}")
        else:
            assert line.startswith(("  classDef ", "  class n"))
    return captions, edges


def test_every_kind_and_reference_is_drawn_and_absent_ones_are_not():
    captions, edges = read(graph(RESOURCES))
    assert captions == {
        "Card": "data type",
        "Loyalty": "field group",
        "Store": "class",
        "Stores": "schema",
        "Members": "schema",
        "shop.orders": "relational schema",
        "output": "mapper schema",
        "profile": "standard class",
        "Live only": "field group, no file",
    }
    assert edges == {
        "Loyalty --> Card",
        "Members --> Loyalty",
        "Members --> profile",
        "Members -.-> Stores",
        "Stores --> Store",
        "Stores --> Live only",
        "output --> Members",
    }


@pytest.mark.parametrize(
    ("focus", "expected"),
    [
        (["Loyalty"], {"Loyalty", "Card", "Members", "output"}),
        (["Stores"], {"Stores", "Store", "Live only", "Members"}),
        (["Store", "shop.orders"], {"Store", "Stores", "shop.orders"}),
        (["Gone"], set()),
    ],
)
def test_focus_keeps_what_a_title_uses_and_what_uses_it(focus, expected):
    assert read(graph(RESOURCES, [find_named(title, RESOURCES) for title in focus]))[0].keys() == expected


def test_the_order_of_files_does_not_matter():
    assert graph(dict(reversed(RESOURCES.items()))) == graph(RESOURCES)


def test_a_cycle_ends():
    a, b = Ref("A", "datatype"), Ref("B", "datatype")
    cycle = {a: Resource("datatype", "A", includes={b: ()}), b: Resource("datatype", "B", includes={a: ()})}
    assert read(graph(cycle, [a]))[1] == {"A --> B", "B --> A"}


@pytest.mark.parametrize("title", [*HOSTILE, "fa:fa-car", "end", "\ufb02°°60¶ß"], ids=lambda text: ascii(text[:20]))
def test_a_title_is_only_a_label(title):
    diagram = graph({Ref(title, "schema"): Resource("schema", title)})
    [label] = read(diagram)[0]
    assert printable(title).startswith(label.replace("\u200b", "").removesuffix("…"))
    assert not re.search(r"direction\s|www\.", diagram)
    assert not re.search(r"\$\$|:fa-|\\n|\ufb02°|¶ß", label)
