"""Which old key or list item each new one continues, so that it keeps its place and its comments."""

import json
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from itertools import chain, takewhile
from typing import Any, TypeVar

from schemasync.syntax.scalars import Bare, holds, typed

Key = TypeVar("Key", bound=Hashable)

# How many changed items in a row are compared with each new one; keeps long lists linear.
_WINDOW = 20


def key_order(old: Iterable[Key], new: Iterable[Key]) -> list[Key]:
    """Order the new keys: those that were there as before, and each other one after its predecessor in `new`."""
    followers: dict[Key, list[Key]] = {key: [] for key in old}
    leaders: list[Key] = []
    run = leaders
    for key in new:
        if key in followers:
            run = followers[key]
            if not run:
                run.append(key)
        else:
            run.append(key)
    return list(chain(leaders, *followers.values()))


def in_old_order(old: Any, new: Any) -> Any:
    """Copy `new` with its keys, at every level, ordered by `key_order`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: in_old_order(old.get(key), new[key]) for key in key_order(old, new)}
    if isinstance(old, list) and isinstance(new, list):
        pairs = zip(match_items(old, new), new, strict=True)
        return [item if index is None else in_old_order(old[index], item) for index, item in pairs]
    return new


def match_items(old: list[Any], new: list[Any]) -> list[int | None]:
    """Give each new item the index of an equal old one, or else of the likeliest changed one, or else None."""
    equal: dict[str, deque[int]] = defaultdict(deque)
    for index, item in enumerate(old):
        equal[_fingerprint(item)].append(index)
    matches: list[int | None] = []
    for item in new:
        indexes = equal[_fingerprint(item)]
        matches.append(indexes.popleft() if indexes else None)
    free = set(range(len(old))).difference(matches)
    previous = -1
    for place, match in enumerate(matches):
        if match is None:
            old_run = _run(previous + 1, lambda index: index in free)
            new_run = _run(place, lambda index: index < len(new) and matches[index] is None)
            match = matches[place] = _likeliest(old, old_run, [new[index] for index in new_run])
        if match is not None:
            free.discard(match)
            previous = match
    return matches


def _run(start: int, unmatched: Callable[[int], bool]) -> list[int]:
    return list(takewhile(unmatched, range(start, start + _WINDOW)))


def _likeliest(old: list[Any], candidates: list[int], new_items: list[Any]) -> int | None:
    """Choose the old item that the first of `new_items` is an edit of, unless another of them is more like it."""
    if len(candidates) == len(new_items):
        return candidates[0]
    best = max(candidates, key=lambda index: _equal_keys(old[index], new_items[0]), default=None)
    if best is None:
        return None
    scores = [_equal_keys(old[best], item) for item in new_items]
    return best if 0 < scores[0] == max(scores) else None


def _equal_keys(old: Any, new: Any) -> int:
    """Count the values that two items share. A text may be short for a mapping that holds it."""
    if isinstance(old, dict) and isinstance(new, str):
        return int(new in old.values())
    if isinstance(old, str) and isinstance(new, dict):
        return int(old in new.values())
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return 0
    return sum(key in old and holds(old[key], value) for key, value in new.items())


def _fingerprint(value: Any) -> str:
    return json.dumps(_comparable(value), sort_keys=True)


def _comparable(value: Any) -> Any:
    """Convert data so that 32, "32" and a bare 32 are the same."""
    if isinstance(value, dict):
        return {key: _comparable(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_comparable, value))
    return typed(Bare(value)) if isinstance(value, str) else value
