"""The YAML parser's events, and its errors in plain words."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import yaml

from schemasync.errors import InvalidFilesError
from schemasync.syntax.limits import MAX_DEPTH, too_deep
from schemasync.syntax.problems import bad_escape, invalid_file, line_at
from schemasync.syntax.spaces import MISPLACED_IN_LINE, UNICODE_SPACE, misplaced_space

# Only the event stream of these loaders is used: libyaml's own composer recurses in C without a limit.
LOADER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

LINE_BREAKS = "\n\x85\u2028\u2029"

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_TAB_INDENT = re.compile(r"[ -]*\t")
_QUOTE_IT = "put the value in quotes"
_HINTS = (
    ("mapping values are not allowed", f"Check the indentation; if the value holds ': ', {_QUOTE_IT}."),
    ("escape", "Inside double quotes a backslash starts an escape. Use single quotes, or double the backslash."),
    ("quoted scalar", "Close the quote. A quote of the same kind inside the text needs escaping."),
    ("cannot start any token", f"If the value starts with @, ` or %, {_QUOTE_IT}."),
    ("alias", f"If the value starts with *, {_QUOTE_IT}."),
    ("anchor", f"If the value starts with &, {_QUOTE_IT}."),
    ("flow", f"Check the commas and closing brackets; if a value holds one of , [ ] {{ }} or ': ', {_QUOTE_IT}."),
    ("simple key", "Write `key: value`, with a space after the colon."),
    ("document start", "Separate documents with a line that holds only ---."),
)


class YamlText:
    """The text of one YAML file, with LF line ends."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self.name = name

    def events(self) -> Iterator[Any]:
        return iter(LOADER(self.text).get_event, None)

    def line(self, mark: Any) -> int:
        """Return the line of a parser's mark, as an editor counts it."""
        line: int = mark.line
        return line + 1 - bisect_left(self._unseen_breaks, line)

    @cached_property
    def _unseen_breaks(self) -> list[int]:
        # The parser also ends a line at NEL and at Unicode's two separators. Editors and git do not.
        if not any(character in self.text for character in LINE_BREAKS[1:]):
            return []
        breaks = re.finditer(f"[{LINE_BREAKS}]", self.text)
        return [line for line, found in enumerate(breaks) if found[0] != "\n"]

    def error_at(self, event: Any, message: str, hint: str) -> InvalidFilesError:
        return invalid_file(self.name, self.line(event.start_mark), message, hint)

    def explain(self, error: Exception) -> InvalidFilesError:
        """Turn what the parser raised into our error, with a line and a next step."""
        if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark is not None:
            return self._syntax(error)
        found = _UNPRINTABLE.search(self.text)
        if found:
            code = ord(found[0])
            hint = f"Delete it, or write it as \\u{code:04X} inside double quotes."
            message = f"YAML does not allow the control character U+{code:04X}"
            return invalid_file(self.name, line_at(self.text, found.start()), message, hint)
        found = re.search(r"\\U(?!000|0010)", self.text)
        if found:
            return bad_escape(self.name, line_at(self.text, found.start()))
        return invalid_file(self.name, 1, "invalid YAML: a tag or directive is malformed", "Delete it; none is needed.")

    def _syntax(self, error: yaml.MarkedYAMLError) -> InvalidFilesError:
        problem, context = error.problem or "", error.context or ""
        last_line = line_at(self.text, len(self.text) - 1)
        line = min(self.line(error.problem_mark), last_line)
        start = min(self.line(error.context_mark), last_line) if error.context_mark else line
        if "nesting depth" in problem:
            return too_deep(self.name, line)
        if "invalid Unicode character" in problem:
            return bad_escape(self.name, line)
        if "simple key" in context or ("quoted scalar" in context and "unexpected" in problem):
            # The parser notices these only later, often at the end of the file.
            line = start
        space_error = self._misplaced_space(line)
        if space_error:
            return space_error
        content = self.text.split("\n", line)[line - 1]
        if _TAB_INDENT.match(content) and ("tab" in problem or "any token" in problem):
            return invalid_file(
                self.name, line, "a tab is used for indentation", "YAML allows only spaces; replace the tab."
            )
        cause = f"{problem} {context}".strip()
        if start != line:
            cause += f" that starts on line {start}"
        return invalid_file(self.name, line, f"invalid YAML: {cause}", _hint_for(cause))

    def _misplaced_space(self, error_line: int) -> InvalidFilesError | None:
        """Find a Unicode space that causes the syntax error. The parser may notice it only some lines below."""
        lines = self.text.split("\n", error_line)[:error_line]
        culprit = None
        for number in range(error_line, 0, -1):
            line = lines[number - 1]
            found = MISPLACED_IN_LINE.search(line)
            if found:
                culprit = misplaced_space(self.name, number, found)
                lines[number - 1] = UNICODE_SPACE.sub(" ", line)
            elif number < error_line and line.strip()[:1] not in ("", "#"):
                break
        if culprit and _is_valid_so_far("\n".join(lines)):
            return culprit
        return None


def _is_valid_so_far(text: str) -> bool:
    """Tell whether the first lines of a file parse, apart from a bracket or quote that is still open."""
    depth = 0
    try:
        for event in iter(LOADER(text + "\n").get_event, None):
            if isinstance(event, yaml.CollectionStartEvent):
                depth += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                depth -= 1
            if depth > MAX_DEPTH:
                return False
    except yaml.MarkedYAMLError as error:
        at_end = error.problem_mark is not None and error.problem_mark.line > text.count("\n")
        return at_end and "simple key" not in str(error.context)
    except (yaml.YAMLError, ValueError, OverflowError):
        return False
    return True


def _hint_for(parser_message: str) -> str:
    for words, hint in _HINTS:
        if words in parser_message:
            return hint
    return "Check the indentation and quotes here and on the line above."
