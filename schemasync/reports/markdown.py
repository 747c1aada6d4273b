"""Markdown in which text from files and from the registry stays text.

Forges find mentions, references, emoji and math in the rendered text, where a backslash no longer protects
anything. They all leave code alone, so whatever is not a plain word goes into a code span.
"""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import yaml

from schemasync.kinds import KIND_NOUNS
from schemasync.model.refs import Kind
from schemasync.reports.lines import printable, short_list, without_runner_commands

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


def clipped(value: str, limit: int) -> str:
    if len(value) <= limit:
        return value
    return value[: limit - 1] + "…"


def code(value: str, limit: int = NAME_LENGTH) -> str:
    return _span(_visible(value, limit)) if value else ""


def name(title: str) -> str:
    """Render a title: unchanged if it has only plain words, otherwise as one code span."""
    shown = _visible(title, NAME_LENGTH)
    if not shown:
        return "(untitled)"
    if _is_plain(shown) and not _LIST_LIKE.match(shown):
        return shown
    return _span(shown)


def title_and_kind(title: str, kind: Kind) -> str:
    return f"**{name(title)}** ({KIND_NOUNS[kind]})"


def text(value: str) -> str:
    """Render any text so that every character shows."""
    return _words(_visible(value, SENTENCE_LENGTH))


def prose(sentence: str) -> str:
    """Render one of our sentences, in which backticks mark code. It may quote the user's text."""
    shown = _visible(sentence, SENTENCE_LENGTH)
    return "".join(_prose_pieces(shown)).strip(" ")


def row(*cells: str) -> str:
    # A table is split at pipes before code spans are read.
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def table_head(*headings: str) -> str:
    return f"{row(*headings)}\n{row(*['---'] * len(headings))}\n"


def name_list(titles: Sequence[str], limit: int = 8) -> str:
    return short_list([name(title) for title in titles], limit)


def file_and_line(file: str, line: int | None) -> str:
    return code(f"{clipped(file, NAME_LENGTH)}:{line or 1}", 2 * NAME_LENGTH)


def json_block(data: Any, limit: int) -> str:
    """Return a fenced block of JSON, or "" if that takes more than `limit` characters."""
    return _fenced("json", json.dumps(data, ensure_ascii=False, indent=2), limit)


def diff_block(diff: str, limit: int) -> str:
    """Return a fenced unified diff, or "" if it takes more than `limit` characters."""
    return _fenced("diff", diff.replace("\r\n", "\n").removesuffix("\n"), limit)


def yaml_block(source: str, limit: int) -> str:
    """Return a fenced block of YAML with the same content, or "" if that takes more than `limit` characters."""
    if len(source) > limit:
        return ""
    return _fenced("yaml", _quote_unsafe_text(source).removesuffix("\n"), limit)


def escaped_yaml(source: str) -> str:
    """Return YAML with the same content that printing will not alter. Invalid YAML is only escaped."""
    return _escape_code(_quote_unsafe_text(source) or source)


def _quote_unsafe_text(source: str) -> str:
    """Double-quote each text in the YAML that will need an escape. Return "" if the YAML is invalid."""
    if _escape_code(source) == source:
        return source
    try:
        events = list(yaml.parse(source, yaml.SafeLoader))
    except yaml.YAMLError:
        return ""
    for event in events:
        if isinstance(event, yaml.ScalarEvent) and _escape_code(event.value) != event.value:
            # Only between double quotes does YAML read an escape as the character.
            event.style = '"'
            event.implicit = (True, True)
    return str(yaml.emit(events, allow_unicode=True, width=sys.maxsize))


def _fenced(language: str, source: str, limit: int) -> str:
    if not source or len(source) > limit:
        return ""
    return f"```{language}\n{_escape_code(source)}\n```"


def _escape_code(source: str) -> str:
    """Escape what would end a code block, pass for a marker, or act on a terminal or a CI runner."""
    source = _FENCE_LIKE.sub(_escape, source)
    source = _MARKER_LIKE.sub(_escape, source)
    source = re.sub(r"[^\n -~]", _escape_if_unprintable, source)
    return without_runner_commands(source)


def _escape_if_unprintable(match: re.Match[str]) -> str:
    if printable(match[0]) == match[0]:
        return match[0]
    return _escape(match)


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def _visible(value: str, limit: int) -> str:
    shown = _MARKER_LIKE.sub(_escape, printable(value[: limit + 1]))
    # Printing would add these escapes too, but only after the comment has been cut to size.
    return clipped(without_runner_commands(shown), limit)


def _span(shown: str) -> str:
    taken = set(re.findall("`+", shown))
    ticks = "`"
    while ticks in taken:
        ticks += "`"
    if shown.strip(" ") and (shown[0] in "` " or shown[-1] in "` "):
        shown = f" {shown} "
    return f"{ticks}{shown}{ticks}"


def _is_plain(words: str) -> bool:
    return all(_PLAIN_WORD.fullmatch(word) for word in words.split(" ")) and not _LINK_LIKE.search(words)


def _words(shown: str) -> str:
    """Put each run of words that are not plain into a code span."""
    marked: list[tuple[bool, str]] = []
    for word in _WORDS.findall(shown):
        starts_a_list = not marked and _LIST_LIKE.match(word)
        marked.append((_is_plain(word) and not starts_a_list, word))
    runs = []
    for plain, pairs in groupby(marked, key=lambda pair: pair[0]):
        run = " ".join(word for _, word in pairs)
        runs.append(run if plain else _span_before_punctuation(run))
    return " ".join(runs)


def _span_before_punctuation(run: str) -> str:
    if len(run) > 1 and run[-1] in ".,;":
        return _span(run[:-1]) + run[-1]
    return _span(run)


def _prose_pieces(shown: str) -> Iterator[str]:
    done = 0
    for match in _OUR_CODE.finditer(shown):
        if match[1]:
            yield _between(shown[done : match.start()], after_code=done > 0)
            yield _span(match[1])
            done = match.end()
    yield _between(shown[done:], after_code=done > 0)


def _between(piece: str, after_code: bool) -> str:
    """Render the text between two code spans, and keep the punctuation that touches them."""
    rest = piece.lstrip(".,;:?)") if after_code else piece
    words = rest.rstrip("(")
    # Two code spans that touch would read as one delimiter, so a space always separates them.
    middle = f" {_words(words)} " if words.strip(" ") else words[:1]
    return piece[: len(piece) - len(rest)] + middle + rest[len(words) :]
