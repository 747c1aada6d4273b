"""The registry's query parameters and its cursor paging."""

import json
import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, as_list, as_object, dump
from schemasync.emulator.replies import bad_request, text_reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import SORT_COLUMNS, Row

PAGE_CAP = 300
_STUCK_CURSOR = "repeated-cursor"
_CONDITION = re.compile(r"([^=!<>~]+)(?:(==|!=|<=|>=|<|>|~)(.*))?", re.DOTALL)
_NEXT_CONDITION = re.compile(r",(?=[@$\w:.]+(?:==|!=|<|>|~))")
_COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_DATES = {"updated": "repo:lastModifiedDate", "created": "repo:createdDate"}


@dataclass(frozen=True)
class Condition:
    key: str
    comparison: str | None
    operand: str

    def holds(self, document: Json) -> bool:
        found = value_of(document, self.key)
        if self.comparison is None:
            return found is not None
        values = as_list(found)
        texts = [_as_text(value) for value in values]
        if self.comparison == "==":
            return self.operand in texts
        if self.comparison == "!=":
            return self.operand not in texts
        if self.comparison == "~":
            return any(re.search(self.operand, text) for text in texts)
        compare = _COMPARISONS[self.comparison]
        return any(compare(_sort_key(value), _sort_key(_as_type_of(value, self.operand))) for value in values)


def conditions(context: RequestContext) -> list[Condition]:
    result = []
    for parameter in filter(None, context.request.args.getlist("property")):
        for text in _NEXT_CONDITION.split(parameter):
            match = _CONDITION.fullmatch(text)
            if match is None or (match[2] == "~" and not _compiles(match[3])):
                raise bad_request(f"Cannot read the filter property={text}.")
            result.append(Condition(match[1], match[2], match[3] or ""))
    return result


def value_of(document: Json, key: str) -> Any:
    if key in document:
        return document[key]
    if key in _DATES:
        return as_object(document.get("meta:registryMetadata")).get(_DATES[key])
    value: Any = document
    for step in key.split("."):
        value = as_object(value).get(step)
    return value


class Query:
    def __init__(self, context: RequestContext) -> None:
        self._context = context
        self.orderby = context.request.args.get("orderby") or "updated"
        self.conditions = conditions(context)
        self._keys = [(key.strip().lstrip("-+"), key.startswith("-")) for key in self.orderby.split(",")]
        self.limit = min(context.number("limit", PAGE_CAP, 0, 500) or PAGE_CAP, PAGE_CAP)
        self._start = context.request.args.get("start") or None
        self._stuck = None
        if context.repeat_cursor or self._start == _STUCK_CURSOR:
            self._stuck = self._start or _STUCK_CURSOR
            self._start = None

    def stored(self, kind: str, *, owner: str | None = None, summary: bool = False) -> Iterable[Row]:
        """Return the sandbox's documents from the cursor on. A summary may still come as a whole document."""
        key, descending = self._keys[0]
        sandbox = self._context.sandbox
        if len(self._keys) > 1 or key not in SORT_COLUMNS:
            return self.given(sandbox.all(kind, owner))
        after: object = self._start
        if self._start and key == "updated":
            after = _as_type_of(0, self._start)
        summary = summary and not self.conditions
        return sandbox.rows(kind, key, descending=descending, after=after, owner=owner, summary=summary)

    def given(self, documents: Iterable[Json]) -> Iterable[Row]:
        """Sort these documents, and yield them from the cursor on."""
        ordered = list(documents)
        for key, descending in reversed(self._keys):
            ordered.sort(key=lambda document: _sort_key(value_of(document, key)), reverse=descending)
        key, descending = self._keys[0]
        beyond = operator.gt
        if descending:
            beyond = operator.lt
        for document in ordered:
            value = _sort_key(value_of(document, key))[1]
            if self._start is None or beyond(_sort_key(value), _sort_key(_as_type_of(value, self._start))):
                yield Row(value, document.get("$id") or document["@id"], dump(document))

    def matching(self, rows: Iterable[Row]) -> Iterable[Row]:
        for row in rows:
            document = {}
            if self.conditions:
                document = json.loads(row.text)
            if all(condition.holds(document) for condition in self.conditions):
                yield row

    def page(
        self, rows: Iterable[Row], convert: Callable[[Json], object] | None, links: Json | None = None
    ) -> Response:
        """Reply with one page of the rows. Without `convert`, the stored text goes out unparsed."""
        # start is a value of the sort key and not an offset: at Adobe, start=0 gives an empty page.
        if self._start == "0":
            rows = []
        page, cursor = self._first_page(self.matching(rows))
        cursor = self._stuck or cursor
        texts = [row.text for row in page]
        if convert:
            texts = [dump(convert(json.loads(text))) for text in texts]
        following = None
        if cursor is not None:
            arguments = [pair for pair in self._context.request.args.items(multi=True) if pair[0] != "start"]
            following = f"{self._context.request.base_url}?{urlencode([*arguments, ('start', cursor)])}"
        envelope = {
            "_page": {"orderby": self.orderby, "next": cursor, "count": len(page)},
            "_links": {"next": following, **(links or {})},
        }
        return text_reply(f'{{"results":[{",".join(texts)}],{dump(envelope)[1:]}')

    def _first_page(self, rows: Iterable[Row]) -> tuple[list[Row], str | None]:
        page: list[Row] = []
        for row in rows:
            # The next page starts strictly after the cursor, so ties stay together; "" and "0" cannot be cursors.
            if len(page) >= self.limit and row.key != page[-1].key and str(page[-1].key) not in ("", "0"):
                return page, str(page[-1].key)
            page.append(row)
        return page, None


def _sort_key(value: object) -> tuple[bool, Any]:
    """Make values of any type comparable: numbers first, then text."""
    if _is_number(value):
        return False, value
    if value is None:
        return True, ""
    return True, str(value)


def _as_type_of(model: object, text: str) -> object:
    """Read text from the query as a number if it is to be compared with one."""
    if _is_number(model) and re.fullmatch(r"-?\d+(\.\d+)?", text):
        return float(text)
    return text


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    return dump(value)


def _compiles(pattern: str) -> bool:
    try:
        re.compile(pattern)
    except (re.error, OverflowError):
        return False
    return True
