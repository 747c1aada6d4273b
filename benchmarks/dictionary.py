"""The HTML dictionary of 500 schemas and 100,000 fields: how soon it opens and answers a search."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random
from statistics import median
from typing import TYPE_CHECKING

from benchmarks.browser import NO_BROWSER, chromium, find_chromium
from benchmarks.figures import Figure, SkippedError, at_most, expect
from benchmarks.processes import REPOSITORY, Run, schemasync

if TYPE_CHECKING:
    from playwright.sync_api import Browser

SCHEMAS = 500
GROUPS_PER_SCHEMA = 4
FIELDS_PER_GROUP = 50
QUERY = "store"

_SYLLABLES = ("ba", "cor", "de", "fin", "go", "hal", "ki", "lum", "me", "nor", "pa", "ril", "sto", "re", "ven", "zé")
_WORDS = ["".join(parts) for length in (2, 3) for parts in product(_SYLLABLES, repeat=length)]
_TYPES = ("string", "string", "string", "int", "long", "number", "boolean", "date", "date-time")

# Types the query as soon as the page has started, and notes the time since navigation once the results are painted.
_SEARCH = """
window.searched = new Promise((resolve) => {
  const observer = new MutationObserver(() => {
    observer.disconnect();
    const box = document.getElementById("query");
    box.value = QUERY;
    box.dispatchEvent(new Event("input"));
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  });
  // Reports once the page's script, which shows the hidden frame, has run to its end.
  observer.observe(document, { subtree: true, attributeFilter: ["hidden"] });
});
"""


def dictionary(folder: Path, runs: int) -> Iterator[Figure]:
    executable = find_chromium()
    if executable is None:
        raise SkippedError(NO_BROWSER)
    example, large = folder / "example.html", folder / "large.html"
    fields = write_project(folder / "large", SCHEMAS)
    _export(folder / "large", large)
    _export(REPOSITORY / "schemas.example", example)
    yield Figure(f"The page of {SCHEMAS} schemas and {fields:,} fields", f"{large.stat().st_size / 1e6:.1f} MB")

    with chromium(executable) as browser:
        # In turns, so that a slow moment of the machine hits both.
        times = [[seconds_to_search(browser, page) for page in (example, large)] for _ in range(runs * 5)]
    example_seconds, large_seconds = map(median, zip(*times, strict=True))
    yield Figure(
        "Opening it, to the first search result", f"{large_seconds:.2f} s; the example, {example_seconds:.2f} s"
    )
    yield at_most("Opening and searching, against the example", large_seconds / example_seconds, 5, "x")


def _export(project: Path, page: Path) -> Run:
    return schemasync("-C", project, "export", "--format", "html", "--out", page)


def seconds_to_search(browser: "Browser", path: Path) -> float:
    """Open a page with nothing cached, and time it by its own clock, so that driving the browser does not count."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.add_init_script(_SEARCH.replace("QUERY", json.dumps(QUERY)))
        page.goto(path.as_uri())
        milliseconds = page.evaluate("window.searched")
        expect("the first match", page.locator("#results mark").first.inner_text().lower(), QUERY)
    return float(milliseconds) / 1000


def write_project(root: Path, schemas: int) -> int:
    """Write related schemas whose fields all have a name, title and description of their own. Return their number."""
    random = Random(schemas)
    (root / "schemas").mkdir(parents=True)
    (root / "schemasync.yaml").write_text("environments:\n  bench: {sandbox: dev}\n")
    (root / "schemas" / "class.yaml").write_text("kind: class\ntitle: Record\nbehavior: record\n")
    for number in range(schemas):
        groups = range(number * GROUPS_PER_SCHEMA, (number + 1) * GROUPS_PER_SCHEMA)
        documents = [_group(group, random) for group in groups] + [_schema(number, groups, random)]
        (root / "schemas" / f"schema-{number}.yaml").write_text("---\n".join(documents), encoding="utf-8")
    return schemas * GROUPS_PER_SCHEMA * FIELDS_PER_GROUP


def _sentence(random: Random) -> str:
    words = random.choices(_WORDS, k=random.randint(4, 14))
    if random.random() < 0.1:
        words[0] += "\N{RIGHT SINGLE QUOTATION MARK}s"
    return " ".join(words).capitalize() + "."


def _group(number: int, random: Random) -> str:
    lines = ["kind: fieldgroup", f"title: Group {number}", f"description: {_sentence(random)}", "classes: [Record]"]
    lines += ["fields:", f"  key{number}: {{type: string, description: {_sentence(random)}}}"]
    for index in range(1, FIELDS_PER_GROUP):
        first, second = random.choices(_WORDS, k=2)
        name = f"{first}{second.capitalize()}{index}".replace("é", "e")
        texts = f"title: {first.capitalize()} {second}, description: {_sentence(random)}"
        kind = random.choice(_TYPES)
        if index % 10 == 0:
            kind = f"string, enum: [{', '.join(random.sample(_WORDS, 4))}]"
        lines.append(f"  {name}: {{type: {kind}, {texts}}}")
    return "\n".join(lines) + "\n"


def _schema(number: int, groups: range, random: Random) -> str:
    lines = ["kind: schema", f"title: Schema {number}", f"description: {_sentence(random)}", "class: Record"]
    lines.append(f"fieldgroups: [{', '.join(f'Group {group}' for group in groups)}]")
    lines.append(f"identities: {{_tenant.key{groups[0]}: {{namespace: Email, primary: true}}}}")
    if number % 5:
        lines.append(f"relationships: {{_tenant.key{groups[1]}: {{to: Schema {random.randrange(number)}}}}}")
    return "\n".join(lines) + "\n"
