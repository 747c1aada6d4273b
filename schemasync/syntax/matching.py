"""Which old key or list item each new one continues, so that it keeps its place and its comments."""

import json
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from itertools import takewhile
from typing import Any, TypeVar

from schemasync.syntax.scalars import Bare, holds, typed

Key = TypeVar("Key", bound=Hashable)

# How many changed items in a row are compared with each new one; keeps long lists linear.
_WINDOW = 20


def key_order(old: Iterable[Key], new: Iterable[Key]) -> list[Key]:
    """The new keys: those that were there in their old order, each of the others after its predecessor in `new`."""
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
    return leaders + [key for run in followers.values() for key in run]


def in_old_order(old: Any, new: Any) -> Any:
    """`new` with its keys, at every level, ordered by `key_order`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: in_old_order(old.get(key), new[key]) for key in key_order(old, new)}
    if isinstance(old, list) and isinstance(new, list):
        pairs = zip(match_items(old, new), new, strict=True)
        return [item if index is None else in_old_order(old[index], item) for index, item in pairs]
    return new


def match_items(old: list[Any], new: list[Any]) -> list[int | None]:
    """For each new item, the index of an equal old one, else of the likeliest changed one in its place, else None."""
    equal: dict[str, deque[int]] = defaultdict(deque)
    for index, item in enumerate(old):
        equal[_fingerprint(item)].append(index)
    matches = [indexes.popleft() if (indexes := equal[_fingerprint(item)]) else None for item in new]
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


def _likeliest(old: list[Any], candidates: list[int], rivals: list[Any]) -> int | None:
    """The candidate that the first of the rivals continues, if any."""
    if len(candidates) == len(rivals):
        return candidates[0]
    best = max(candidates, key=lambda index: _likeness(old[index], rivals[0]), default=None)
    if best is None:
        return None
    scores = [_likeness(old[best], rival) for rival in rivals]
    return best if 0 < scores[0] == max(scores) else None


def _likeness(old: Any, new: Any) -> int:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return 0
    return sum(key in old and holds(old[key], value) for key, value in new.items())


def _fingerprint(value: Any) -> str:
    return json.dumps(_loose(value), sort_keys=True)


def _loose(value: Any) -> Any:
    """Data in which 32, "32" and a bare 32 are the same."""
    if isinstance(value, dict):
        return {key: _loose(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_loose, value))
    return typed(Bare(value)) if isinstance(value, str) else value
