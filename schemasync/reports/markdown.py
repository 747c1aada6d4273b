"""Markdown in which text from files and from the registry stays text.

Forges find mentions, references, emoji and math in the rendered text, where a backslash no longer protects
anything. They all leave code alone, so whatever is not a plain word goes into a code span.
"""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from typing import Any

import yaml

from schemasync.model.resources import KIND_NOUNS, Kind
from schemasync.reports.lines import printable

NAME_LENGTH = 200
#: Also keeps a code span's delimiter under the 80 backticks that GitHub's parser knows.
SENTENCE_LENGTH = 1200

# CI searches comments for our markers, and finds them inside code as well.
_MARKER_LIKE = re.compile(r"(?<=<)!(?=--)|(?<=schemasync):(?=digest|plan|check|drift)", re.IGNORECASE)
_FENCE_LIKE = re.compile(r"`(?=``)")
_PLAIN_WORD = re.compile(r"""[("']*(?:[^\W_]+(?:['-][^\W\d_]+|_[^\W_]+)*|-?\d+(?:\.\d+)?)[.,;:?)"']*|->""")
# A commit's hash, a host, and the number of a list item.
_LINK_LIKE = re.compile(r"(?<![^\W_])[0-9a-f]{7,}(?![^\W_])|www\.", re.IGNORECASE)
_LIST_LIKE = re.compile(r"\d+[.)]")
_QUOTED = r'"[^"]*"'
_WORDS = re.compile(rf"(?:{_QUOTED}|\[[^][]*\]|[^ ])+")
# A command's arguments are quoted for a shell, and may hold backticks.
_OUR_CODE = re.compile(rf"""{_QUOTED}|(?<![^ (])`(schemasync (?:'[^']*'|"[^"]*"|[^`'"])*|[^`]+)`(?![^ .,;:?)])""")


def clipped(value: str, most: int) -> str:
    return value if len(value) <= most else value[: most - 1] + "…"


def code(value: str, most: int = NAME_LENGTH) -> str:
    return _span(_visible(value, most)) if value else ""


def name(title: str) -> str:
    """A title: as it is if it has only plain words, else as one code span."""
    shown = _visible(title, NAME_LENGTH)
    if not shown:
        return "(untitled)"
    return shown if _is_plain(shown) and not _LIST_LIKE.match(shown) else _span(shown)


def titled(title: str, kind: Kind) -> str:
    return f"**{name(title)}** ({KIND_NOUNS[kind]})"


def text(value: str) -> str:
    """Any text, with every character shown."""
    return _words(_visible(value, SENTENCE_LENGTH))


def prose(sentence: str) -> str:
    """A sentence of ours, whose backticks mark code, with a user's text inside it."""
    shown = _visible(sentence, SENTENCE_LENGTH)
    return "".join(_prose_pieces(shown)).strip(" ")


def row(*cells: str) -> str:
    # A table is split at pipes before code spans are read.
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def table_head(*headings: str) -> str:
    return f"{row(*headings)}\n{row(*['---'] * len(headings))}\n"


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(map(name, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def place(file: str | None, line: int | None) -> str:
    return code(f"{clipped(file, NAME_LENGTH)}:{line or 1}", 2 * NAME_LENGTH) if file else ""


def json_block(data: Any, most: int) -> str:
    """Valid JSON with the same content, or "" if that takes more than `most` characters."""
    return _fenced("json", json.dumps(data, ensure_ascii=False, indent=2), most)


def yaml_block(source: str, most: int) -> str:
    """YAML with the same content, or "" if that takes more than `most` characters."""
    if len(source) <= most and _inert(source) != source:
        # Only between double quotes does YAML read an escape as the character.
        try:
            events = list(yaml.parse(source, yaml.SafeLoader))
        except yaml.YAMLError:
            return ""
        for event in events:
            if isinstance(event, yaml.ScalarEvent) and _inert(event.value) != event.value:
                event.style, event.implicit = '"', (True, True)
        source = yaml.emit(events, allow_unicode=True, width=10 * most)
    return _fenced("yaml", source.removesuffix("\n"), most)


def _fenced(language: str, source: str, most: int) -> str:
    return f"```{language}\n{_inert(source)}\n```" if source and len(source) <= most else ""


def _inert(source: str) -> str:
    source = _MARKER_LIKE.sub(_escape, _FENCE_LIKE.sub(_escape, source))
    return re.sub(r"[^\n -~]", lambda match: match[0] if printable(match[0]) == match[0] else _escape(match), source)


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def _visible(value: str, most: int) -> str:
    return clipped(_MARKER_LIKE.sub(_escape, printable(value[: most + 1])), most)


def _span(shown: str) -> str:
    taken = {len(run) for run in re.findall("`+", shown)}
    ticks = "`" * next(length for length in count(1) if length not in taken)
    padding = " " if shown.strip(" ") and (shown[0] in "` " or shown[-1] in "` ") else ""
    return f"{ticks}{padding}{shown}{padding}{ticks}"


def _is_plain(words: str) -> bool:
    return all(_PLAIN_WORD.fullmatch(word) for word in words.split(" ")) and not _LINK_LIKE.search(words)


def _words(shown: str) -> str:
    words = _WORDS.findall(shown)
    marked = [(_is_plain(word) and not (at == 0 and _LIST_LIKE.match(word)), word) for at, word in enumerate(words)]
    runs = [(plain, " ".join(word for _, word in run)) for plain, run in groupby(marked, key=lambda pair: pair[0])]
    return " ".join(run if plain else _span_before_stop(run) for plain, run in runs)


def _span_before_stop(run: str) -> str:
    return _span(run[:-1]) + run[-1] if len(run) > 1 and run[-1] in ".,;" else _span(run)


def _prose_pieces(shown: str) -> Iterator[str]:
    done = 0
    for match in _OUR_CODE.finditer(shown):
        if match[1]:
            yield _between(shown[done : match.start()], after_code=done > 0)
            yield _span(match[1])
            done = match.end()
    yield _between(shown[done:], after_code=done > 0)


def _between(piece: str, after_code: bool) -> str:
    """The text between two code spans, with the punctuation that touches them."""
    rest = piece.lstrip(".,;:?)") if after_code else piece
    words = rest.rstrip("(")
    # Two code spans that touch would read as one delimiter, so a space always parts them.
    middle = f" {_words(words)} " if words.strip(" ") else words[:1]
    return piece[: len(piece) - len(rest)] + middle + rest[len(words) :]
