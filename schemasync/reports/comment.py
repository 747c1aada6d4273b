"""A pull-request comment: its hidden markers, and sections that are cut until it fits."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

#: GitHub takes 65,536 characters. The rest is room for what a CI job adds.
LIMIT = 62_000

_NOTICE_ROOM = 1_000
_MARKER_LENGTH = 1_000
_ENCODED = re.compile(r"[^A-Za-z0-9_.-]|-{2,}")

T = TypeVar("T")


def marker(kind: str, *names: str) -> str:
    value = ",".join(_ENCODED.sub(_percent, name) for name in names)
    if len(value) > _MARKER_LENGTH:
        value = hashlib.sha256(value.encode()).hexdigest()
    return f"<!-- schemasync:{kind}{':' * bool(names)}{value} -->"


def _percent(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="surrogatepass"))


@dataclass
class Section:
    """Items between an opening and a closing. With no item left, none of it is shown."""

    #: What the items are, in the plural, for saying how many were cut.
    noun: str
    opening: str = ""
    closing: str = ""
    separator: str = "\n"
    items: list[tuple[int, Callable[[], str]]] = field(default_factory=list)

    def add(self, rank: int, render: Callable[[], str]) -> None:
        """The highest rank is cut first. An item is rendered only if it may be shown."""
        self.items.append((rank, render))

    def of(self, rank: int, render: Callable[[T], str], values: Iterable[T], essential: int = 0) -> "Section":
        """An item for each value. The first `essential` ones have rank 0."""
        for index, value in enumerate(values):
            self.add(rank if index >= essential else 0, partial(render, value))
        return self


def folded(noun: str, summary: str, opening: str = "", separator: str = "\n") -> Section:
    """`summary` is HTML, where no code span protects a user's text."""
    return Section(noun, f"<details>\n<summary>{summary}</summary>\n\n{opening}", "\n\n</details>", separator)


def compose(head: str, sections: Sequence[Section], foot: str, whole: str) -> str:
    """`head` and `foot` are never cut. `whole` says where to find what was."""
    kept = _fitting(sections, LIMIT - _NOTICE_ROOM - size(head + foot + whole))
    blocks = [head, _notice(sections, kept, whole)]
    for section, items in zip(sections, kept, strict=True):
        if items:
            body = section.separator.join(items[index] for index in sorted(items))
            blocks.append(section.opening + body + section.closing)
    return "\n\n".join(filter(None, [*blocks, foot])) + "\n"


def size(markdown: str) -> int:
    """UTF-16 units, which is the strictest way to count characters."""
    return len(markdown.encode("utf-16-le", errors="surrogatepass")) // 2


def _fitting(sections: Sequence[Section], room: int) -> list[dict[int, str]]:
    kept: list[dict[int, str]] = [{} for _ in sections]
    # Within a rank the sections take turns, so that a long one does not push out the others.
    queue = []
    for number, section in enumerate(sections):
        by_rank = sorted((rank, index) for index, (rank, _) in enumerate(section.items))
        starts = {rank: turn for turn, (rank, _) in reversed(list(enumerate(by_rank)))}
        queue += [(rank, turn - starts[rank], number, index) for turn, (rank, index) in enumerate(by_rank)]
    for _, _, number, index in sorted(queue):
        section = sections[number]
        item = section.items[index][1]()
        room -= size(item + (section.separator if kept[number] else f"{section.opening}{section.closing}\n\n"))
        if room < 0:
            break
        kept[number][index] = item
    return kept


def _notice(sections: Sequence[Section], kept: list[dict[int, str]], whole: str) -> str:
    counts: dict[str, tuple[int, int]] = {}
    for section, items in zip(sections, kept, strict=True):
        shown, total = counts.get(section.noun, (0, 0))
        counts[section.noun] = shown + len(items), total + len(section.items)
    cuts = [f"{total - shown:,} of {total:,} {noun}" for noun, (shown, total) in counts.items() if shown < total]
    return f"> **Cut to fit a comment.** Left out: {'; '.join(cuts)}. {whole}" if cuts else ""
