"""The HTML dictionary, opened from disk in headless Chromium. `reader` fails a test on any console line or request."""

import json
from random import Random

import pytest

import schemasync
from schemasync.reports.dictionary import page
from schemasync.workflows.dictionary import dictionary_of
from tests.reports.dictionary.reader import PHONE, link
from tests.support import PROFILE, SANDBOX, Workspace

ORDERS = ("schema", "dep: Orders")
STORES = ("schema", "dep: Store [Lookup]")
MEMBERS = ("schema", "Loyalty Members")

ODD_TITLES = [
    "</script><script>alert(1)</script>",
    "<!-- <script> </noscript><img src=x onerror=alert(1)>",
    "\"double\" 'single' &amp; `tick` \\ {{ 7 * 7 }}",
    "__proto__",
    "constructor",
    "a/b#c?d=100% %2F (e) [f].*",
    "שלום עולם 😀 日本語",
    "W" * 250,
]


def written(workspace, *arguments):
    out = workspace.root / "dictionary.html"
    done = workspace.run("export", "--format", "html", "--out", out, *arguments)
    assert done.exit_code == 0, done.output
    return out


def write_documents(workspace, documents):
    for number, document in enumerate(documents):
        workspace.write(json.dumps(document), f"{number}.json")


def table(title, targets=(), **fields):
    """A relational schema with a foreign key to each target."""
    fields = {"id": {"type": "string", "required": True}, "v": {"type": "long", "required": True}, **fields}
    relationships = {}
    for number, target in enumerate(targets):
        fields[f"ref{number}"] = "string"
        relationships[f"ref{number}"] = {"to": target}
    keys = {"primary_key": ["id"], "version_field": "v", "relationships": relationships}
    return {"kind": "relational", "title": title, "fields": fields, **keys}


@pytest.fixture(scope="module")
def lab(browser, shared_data, tmp_path_factory):
    """Adobe's lab deployment, imported into a project that has Adobe's library: its dictionary and its page."""
    workspace = Workspace(tmp_path_factory.mktemp("lab"))
    with workspace.emulator, pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        assert workspace.run("library", "update", "--from", shared_data / "xdm").exit_code == 0
        assert workspace.run("import", shared_data / "tenants" / "dep" / "model.json").exit_code == 0
        return dictionary_of(schemasync.load(workspace.root)), written(workspace)


@pytest.fixture
def dep(lab):
    return lab[1]


@pytest.fixture(scope="module")
def example(browser, tmp_path_factory):
    """The example's page, made without Adobe's library."""
    workspace = Workspace(tmp_path_factory.mktemp("example"))
    with workspace.emulator:
        workspace.copy_example()
        return written(workspace)


def test_a_reader_searches_and_follows_links(reader, dep):
    reader.open(dep)
    reader.page.type("#query", "storeid")
    assert (*ORDERS, "store.storeID") in reader.targets("#results a")

    reader.click("#results a", "dep: Orders")
    assert (reader.text("h1"), reader.text(".details .path")) == ("dep: Orders", "store.storeID")

    reader.click(".details .ends a", "_tenant.storeID")
    assert reader.text("h1") == "dep: Store [Lookup]"
    assert reader.marks(*STORES, "_tenant.storeID")[0] == "primary identity · storeID"

    reader.page.go_back()
    reader.settle()
    assert reader.text(".details .path") == "store.storeID"


def test_every_link_leads_to_what_it_names(reader, lab):
    dictionary, path = lab
    reader.open(path)

    visited, broken = reader.crawl()

    assert broken == []
    assert {link("schema", schema.title) for schema in dictionary.schemas} <= set(visited)
    assert {link(part.named.kind, part.named.ref.name) for part in dictionary.components} <= set(visited)
    assert {link("union", union.base.ref.name) for union in dictionary.unions} <= set(visited)


def test_every_field_has_a_row_with_its_link_and_its_description(reader, lab):
    dictionary, path = lab
    reader.open(path)
    assert reader.texts(".figures dd")[1] == f"{sum(schema.field_count for schema in dictionary.schemas):,}"

    for schema in dictionary.schemas:
        reader.go("schema", schema.title)
        reader.page.get_by_text("Expand all").dispatch_event("click")

        rows = dict(zip(reader.targets(".row a"), reader.texts(".row-text"), strict=True))
        assert len(rows) == len(schema.fields)
        for field in schema.fields:
            assert rows["schema", schema.title, field.path].endswith(field.description)


def test_a_link_opens_on_a_field_deep_in_the_tree(reader, dep):
    path = "productListItems[*].selectedOptions[*].value"

    reader.open(dep, *ORDERS, path)

    assert reader.text(".details .path") == path
    assert reader.targets(".row:focus a") == [(*ORDERS, path)]
    assert 0 < reader.page.locator(".row:focus").bounding_box()["y"] < reader.page.viewport_size["height"]


def test_a_link_to_what_is_gone_says_so(reader, example):
    reader.open(example, *MEMBERS, "_tenant.gone")
    assert "There is no field _tenant.gone here" in reader.text("[role=alert]")

    reader.go("schema", "Gone")
    assert "no such page" in reader.text("main .empty")


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("dep: orders", ORDERS),
        ("PRODUCTLISTITEMS[*].sku orders", (*ORDERS, "productListItems[*].SKU")),
        ("productListItems.SKU orders", (*ORDERS, "productListItems[*].SKU")),
        ("Acquire Source orders", (*ORDERS, "order._tenant.acqSource")),
        ("nielsen lookup", (*STORES, "_tenant.address.dmaID")),
    ],
    ids=["schema", "path", "path without items", "title", "description"],
)
def test_the_best_match_comes_first(reader, dep, query, first):
    reader.open(dep)

    assert reader.search(query)[0] == first


def test_a_query_is_not_a_pattern(reader, example):
    reader.open(example)

    assert [reader.search(query) for query in ("t.er", "(", "\\", "a|b", ".+")] == [[]] * 5
    assert reader.page.is_visible("#nothing")


def test_the_filter_keeps_matches_and_their_parents(reader, example):
    reader.open(example, *MEMBERS)

    reader.page.get_by_label("Filter fields").fill("lastfour")

    assert reader.texts(".row code") == ["_tenant", "card", "lastFour"]


def test_fields_are_marked(reader, workspace):
    write_documents(workspace, [table("A", ["B"], old={"type": "string", "deprecated": True}), table("B")])
    reader.open(written(workspace), "schema", "A")

    marks = {name: reader.marks("schema", "A", name) for name in ("id", "v", "old", "ref0")}

    assert marks == {
        "id": ["primary key", "required"],
        "v": ["version", "required"],
        "old": ["deprecated"],
        "ref0": ["B"],
    }


def test_parts_say_where_they_are_used(reader, example):
    reader.open(example, "fieldgroup", "Checkout Details")
    assert reader.fact("In schemas") == ["Purchases"]

    reader.go("datatype", "Payment Card")
    assert reader.fact("Used by") == ["Checkout Details", "Loyalty Details"]
    assert reader.targets("td:last-child a") == [
        (*MEMBERS, "_tenant.card"),
        ("schema", "Purchases", "_tenant.paidWith"),
    ]


def test_a_union_says_which_members_have_a_field(reader, dep):
    members = ["dep: Customer Account", "dep: Customer Active Lines", "dep: Customer Aggregates"]
    reader.open(dep, "union", PROFILE, "_tenant.customerID")
    assert reader.fact("Members") == reader.fact("From") == members

    reader.go("union", PROFILE, "_tenant.aggregates")
    assert reader.fact("From") == ["dep: Customer Aggregates"]


def test_the_diagram_has_every_schema_relationship_and_key(reader, lab):
    dictionary, path = lab
    reader.open(path, "diagram")

    assert sorted(reader.texts(".box-title")) == sorted(schema.title for schema in dictionary.schemas)
    assert len(reader.texts(".edge")) == len(dictionary.relationships) == 6
    assert "dep: Orders to dep: Store [Lookup], M:1" in reader.texts(".edge title")

    reader.click(".box-path", "_tenant.storeID")
    assert (reader.text("h1"), reader.text(".details .path")) == ("dep: Store [Lookup]", "_tenant.storeID")


def test_in_a_tangle_no_line_crosses_a_box(reader, workspace):
    random = Random(1)
    titles = [f"T{number}" for number in range(25)]
    tables = [table(title, random.choices(titles, k=random.randrange(4))) for title in titles]
    write_documents(workspace, tables)

    reader.open(written(workspace), "diagram")

    assert len(reader.texts(".edge")) == sum(len(each["relationships"]) for each in tables) > 25
    assert reader.collisions() == 0


def test_the_keyboard_is_enough(reader, example):
    reader.open(example)
    reader.press("/")
    reader.page.keyboard.type("lastfour")
    second = reader.targets("#results a")[1]
    reader.press("ArrowDown", "Enter")
    assert reader.targets(".row:focus a") == [second]

    reader.go(*MEMBERS, "_tenant.card")
    reader.press("ArrowRight", "ArrowDown", "Enter")
    assert reader.text(".details .path") == "_tenant.card.lastFour"

    reader.press("Escape", "Home", "ArrowLeft")
    assert not reader.page.is_visible(".details")
    assert "card" not in reader.texts(".row code")


def test_dark_mode_follows_the_system_until_the_reader_chooses(reader, example):
    reader.open(example)
    light = reader.background()
    reader.page.emulate_media(color_scheme="dark")
    assert reader.background() != light

    reader.click("#theme")
    assert reader.background() == light
    reader.page.evaluate("localStorage.clear()")


def test_every_view_fits_a_phone(reader, dep):
    reader.page.set_viewport_size(PHONE)
    reader.open(dep)
    assert not reader.page.is_visible("#sidebar")

    reader.click("#menu")
    reader.click("#sidebar a", "dep: Orders")
    assert reader.text("h1") == "dep: Orders"
    assert not reader.page.is_visible("#sidebar")

    for parts in [(), ("diagram",), (*ORDERS, "order._tenant.plan.planID"), ("union", PROFILE)]:
        reader.go(*parts)
        assert not reader.scrolls_sideways(), parts


@pytest.fixture
def odd(workspace):
    """Schemas that refer to each other, with an odd text in each place that a user can write to."""
    documents = []
    for number, text in enumerate(ODD_TITLES):
        field = {"type": "string", "title": text, "description": f"  {text}\n{text} ", "enum": {text: text}}
        documents.append(table(text, [ODD_TITLES[number - 1]], toString=field) | {"description": text * 40})
    write_documents(workspace, documents)
    return written(workspace)


def test_users_text_stays_text(reader, odd):
    reader.page.set_viewport_size(PHONE)
    reader.open(odd)
    assert reader.crawl()[1] == []

    for text in ODD_TITLES:
        reader.go("schema", text, "toString")
        assert reader.texts("h1, .details h3, .values dt, .values dd") == [text] * 4
        assert reader.texts(".prose") == [text * 40, f"  {text}\n{text} "]
        assert reader.search(text)[0] == ("schema", text)
        assert not reader.scrolls_sideways(), text
    assert len(reader.texts("script")) == 2
    assert reader.texts("img") == []


def test_without_javascript_the_fields_are_plain_tables(browser, odd):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(odd.as_uri())

        assert sorted(tab.locator("h2").all_text_contents()) == sorted(ODD_TITLES)
        assert tab.locator("td code").count() == 4 * len(ODD_TITLES)
        assert tab.locator("img").count() == 0


def test_characters_that_a_file_cannot_hold_do_not_break_the_page(reader, workspace):
    write_documents(workspace, [table("A")])
    dictionary = dictionary_of(schemasync.load(workspace.root))
    dictionary.name = dictionary.schemas[0].fields[0].description = "a\ud800b\x00\u2028c"
    path = workspace.root / "page.html"
    path.write_text(page(dictionary), encoding="utf-8")

    reader.open(path, "schema", "A", "id")

    assert reader.text(".details .prose") == "a\ufffdb\x00\u2028c"


def test_a_sandbox_shows_locks_and_finds_paths_with_its_tenant_id(reader, served):
    served.copy_example()
    served.apply()
    served.ingest("Stores", name="Store master")
    with served.connection() as connection:
        tenant = dictionary_of(connection).tenant

    reader.open(written(served, "--env", "dev"), "schema", "Stores")

    assert reader.text(".origin") == f"Sandbox {SANDBOX}"
    assert reader.texts(".page-title .mark") == ["locked"]
    assert reader.fact("Datasets") == ["Store master"]
    assert reader.search(f"_{tenant}.tier")[0] == (*MEMBERS, "_tenant.tier")


def test_without_the_library_the_page_says_what_is_missing(reader, example):
    reader.open(example)
    assert reader.text("main .notice code") == "schemasync library update"

    reader.go(*MEMBERS)
    assert "profile-personal-details" in reader.texts("main .notice bdi")
    assert reader.marks(*MEMBERS, "personalEmail.address")[0] == "primary identity · Email"
    assert reader.crawl()[1] == []


def test_an_empty_project_has_a_page_that_says_so(reader, workspace):
    reader.open(written(workspace))
    assert reader.text("main .empty strong") == "No schemas yet"
    assert reader.search("a") == []

    reader.go("diagram")
    assert reader.text("main .empty strong") == "No schemas yet"


def test_the_page_may_not_load_anything_and_the_reader_would_notice(reader, example):
    reader.open(example)

    with reader.page.expect_console_message():
        reader.page.evaluate("(address) => { new Image().src = address; }", example.with_name("absent.png").as_uri())

    assert any("Content Security Policy" in line for line in reader.trouble)
    reader.page.reload()
    reader.trouble.clear()
