"""A pull-request comment: its hidden markers, and sections that are cut until it fits."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from schemasync.reports.lines import join_present

#: GitHub takes 65,536 characters. The rest is room for what a CI job adds.
LIMIT = 62_000

_NOTICE_ROOM = 1_000
_MARKER_LENGTH = 1_000
_ENCODED = re.compile(r"[^A-Za-z0-9_.-]|-{2,}")

T = TypeVar("T")


def marker(kind: str, *names: str) -> str:
    """Return the hidden line by which a CI job finds its comment again."""
    if not names:
        return f"<!-- schemasync:{kind} -->"
    value = ",".join(_ENCODED.sub(_percent_encode, name) for name in names)
    if len(value) > _MARKER_LENGTH:
        value = hashlib.sha256(value.encode()).hexdigest()
    return f"<!-- schemasync:{kind}:{value} -->"


def _percent_encode(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="surrogatepass"))


@dataclass
class Section:
    """A list of items between an opening and a closing. A section with no items is not shown."""

    #: What the items are, in the plural, for saying how many were cut.
    noun: str
    opening: str = ""
    closing: str = ""
    separator: str = "\n"
    items: list[tuple[int, Callable[[], str]]] = field(default_factory=list)

    def add(self, rank: int, render: Callable[[], str]) -> None:
        """Add an item. The highest rank is cut first, and an item is rendered only if there may be room for it."""
        self.items.append((rank, render))

    def add_each(self, rank: int, render: Callable[[T], str], values: Iterable[T], essential: int = 0) -> "Section":
        """Add an item for each value. The first `essential` ones get rank 0."""
        for index, value in enumerate(values):
            self.add(rank if index >= essential else 0, partial(render, value))
        return self


def collapsed_section(noun: str, summary: str, opening: str = "", separator: str = "\n") -> Section:
    """Return a section that opens on a click. `summary` is HTML, so it must hold none of the user's text."""
    return Section(noun, f"<details>\n<summary>{summary}</summary>\n\n{opening}", "\n\n</details>", separator)


def compose(head: str, sections: Sequence[Section], foot: str, cut_hint: str) -> str:
    """Build a comment that fits. `head` and `foot` are never cut, and `cut_hint` says where to find what is."""
    kept = _items_that_fit(sections, LIMIT - _NOTICE_ROOM - size(head + foot + cut_hint))
    blocks = [head, _cut_notice(sections, kept, cut_hint)]
    for section, items in zip(sections, kept, strict=True):
        if items:
            body = section.separator.join(items[index] for index in sorted(items))
            blocks.append(section.opening + body + section.closing)
    return join_present("\n\n", *blocks, foot) + "\n"


def size(markdown: str) -> int:
    """Count UTF-16 units, which is the strictest way to count characters."""
    return len(markdown.encode("utf-16-le", errors="surrogatepass")) // 2


def _items_that_fit(sections: Sequence[Section], room: int) -> list[dict[int, str]]:
    """Render items by rank until the room is used up. Return each section's items by their index."""
    # Within a rank the sections take turns, so that a long one does not push out the others.
    queue = []
    for number, section in enumerate(sections):
        turns: Counter[int] = Counter()
        for index, (rank, _) in enumerate(section.items):
            queue.append((rank, turns[rank], number, index))
            turns[rank] += 1

    kept: list[dict[int, str]] = [{} for _ in sections]
    for _, _, number, index in sorted(queue):
        section = sections[number]
        _, render = section.items[index]
        item = render()
        room -= size(item)
        if kept[number]:
            room -= size(section.separator)
        else:
            room -= size(f"{section.opening}{section.closing}\n\n")
        if room < 0:
            break
        kept[number][index] = item
    return kept


def _cut_notice(sections: Sequence[Section], kept: list[dict[int, str]], cut_hint: str) -> str:
    totals: Counter[str] = Counter()
    left_out: Counter[str] = Counter()
    for section, items in zip(sections, kept, strict=True):
        totals[section.noun] += len(section.items)
        left_out[section.noun] += len(section.items) - len(items)
    cuts = [f"{number:,} of {totals[noun]:,} {noun}" for noun, number in left_out.items() if number]
    if not cuts:
        return ""
    return f"> **Cut to fit a comment.** Left out: {'; '.join(cuts)}. {cut_hint}"
