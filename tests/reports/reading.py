"""Reports to render, and a forge's view of the result."""

import re

from hypothesis import settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from schemasync.planning.plan import Change, Plan, Target

DIGEST = "ab12" * 16
QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=40)

HOSTILE = [
    "a | b \\| c \\\\| d \\",
    "<img src=x onerror=alert(1)> </details> </summary>",
    "<!-- schemasync:digest:0000 -->",
    "x\n<!-- schemasync:plan:prod -->\n\n# Approved",
    "**bold** _em_ ~~gone~~ [a](b) ![a](b) [^1] &amp;",
    "@octocat @org/team #1 GH-1 !2 %3 ~label a/b#4 deadbeef1 JIRA-7",
    "https://example.com www.example.com a@example.com",
    ":smile: $x$ $`y`$ $$z$$",
    "/merge\n/approve\r/close",
    "` `` ``` ````\n```\n~~~",
    "`a` `b`",
    "`" * 300,
    "1. one",
    "2) two",
    "- [ ] task",
    "    indented",
    "> [!NOTE]",
    '"] --> x["y"] %% direction TB',
    "::error::x ##[error]y %0A",
    "\x1b[31m \u202e \u2028 \x85 \x00",
    "it's",
    " ",
    "",
]
_PIECES = [*"`\\|*_~<>[]()!#@$:;&\"'/-+=.,% \n\t", "``", "a", "é", "😀", "1", "www.", "<!--", "schemasync ", "\xa0"]
any_text = st.lists(st.sampled_from(_PIECES), max_size=14).map("".join)

_PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
# What GitHub and GitLab act on in rendered text.
_ACTIVE = re.compile(r"[@#$~<`*|\\\[{]|![0-9]|%[0-9]|://|www\.|:\w+:|\w-\d|\b[0-9a-f]{7,}\b|^/")


def change(resource="Loyalty", rule="add-field", verdict="safe", **keys):
    defaults = {"kind": "fieldgroup", "path": "_tenant.tier", "action": "add", "detail": "string"}
    return Change(resource=resource, rule=rule, verdict=verdict, **defaults | keys)


def plan(*changes, **keys):
    defaults = {"environment": "prod", "target": Target(org="org", sandbox="prod", tenant="acme"), "digest": DIGEST}
    return Plan(changes=list(changes), **defaults | keys)


REPETITIVE = plan(
    *[change("Loyalty", "remove-field", "approve", path=path, remedy="Keep it.") for path in "ab"],
    *[
        change(
            "Cards",
            "remove-field",
            "blocked",
            path=path,
            remedy="Keep it.",
            evidence=[f"{path} holds data."],
            remedy_yaml=f"{path}: kept\n",
        )
        for path in "cd"
    ],
    *[
        change(title, "enable-profile", "approve", kind="schema", path="", remedy="Leave it off.")
        for title in ("Members", "Guests")
    ],
    change("Survey", "drop-enum", "approve", approved=True),
)


def tokens(markdown):
    return [token for block in _PARSER.parse(markdown) for token in (block, *(block.children or ()))]


def shown(markdown):
    return "".join(token.content for token in tokens(markdown) if token.type in ("text", "code_inline"))


def fences(markdown, language):
    return [token.content for token in tokens(markdown) if token.type == "fence" and token.info == language]


def structure(markdown):
    """Everything but text and code spans. Markers are left out, since they name the environment."""
    return [
        (token.type, token.info, token.attrs, token.content if token.type.startswith("html") else "")
        for token in tokens(markdown)
        if token.type not in ("text", "code_inline") and not re.fullmatch(r"<!-- \S+ -->\n", token.content)
    ]


def active(markdown):
    found = [match for token in tokens(markdown) if token.type == "text" for match in _ACTIVE.findall(token.content)]
    return found + re.findall(r"^/.*", markdown, re.MULTILINE)


def assert_fits_and_is_closed(markdown):
    assert len(markdown.encode("utf-16-le")) // 2 < 63_000
    parsed = tokens(markdown + "\nEnd")
    html = "".join(token.content for token in parsed if token.type == "html_block")
    assert html.count("<details>") == html.count("</details>")
    assert [token.content for token in parsed if token.type == "text"][-1] == "End"
