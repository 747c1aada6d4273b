"""Numbers within a field's bounds, and on its multiples."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from schemasync.model.fields import INTEGER_RANGES, Field, is_number
from schemasync.records.sampling.scene import Scene

_ATTEMPTS = 50
#: Without a hint from its name, a number is one of this many steps near zero.
_USUAL_STEPS = {"integer": 100, "number": 10_000}
_LARGEST = Fraction(10) ** 300


def numbers_for(field: Field, suggested: Iterable[float], scene: Scene) -> Iterator[int | float]:
    """Yield numbers that are likely to fit, the suggested ones first. The caller must test them."""
    limits = tuple((key, value) for key, value in field.attributes.items() if is_number(value))
    step, lowest, highest = _grid(field.type, limits)
    if lowest > highest:
        return
    usual = _USUAL_STEPS["number" if step < 1 else "integer"]
    start = max(lowest, min(1, highest))
    if highest < 1:
        start = max(lowest, highest - usual)
    multiples = [round(_exact(number) / step) for number in suggested]
    if scene.spread:
        multiples.append(lowest + (scene.number - lowest) % (highest - lowest + 1))
    multiples.append(scene.dice.between(start, min(highest, start + usual)))
    # Beside a huge bound, a float cannot tell neighbouring steps apart.
    multiples.append(max(lowest, min(2 * start, highest)))
    inexact = []
    for multiple in _with_neighbours(multiples, lowest, highest):
        number = _as_json(multiple * step, field)
        if _divides_as_float(field, number):
            yield number
        else:
            inexact.append(number)
    yield from inexact


def _with_neighbours(multiples: list[int], lowest: int, highest: int) -> Iterator[int]:
    for multiple in multiples:
        if lowest <= multiple <= highest:
            for offset in range(min(_ATTEMPTS, highest - lowest + 1)):
                yield lowest + (multiple - lowest + offset) % (highest - lowest + 1)


@lru_cache(1024)
def _grid(type_name: str, limits: tuple[tuple[str, float], ...]) -> tuple[Fraction, int, int]:
    """Return a field's step, and its lowest and highest multiple. Fractions are slow, so this is done once."""
    field = Field(type_name, dict(limits))
    step = _step(field)
    return step, *_multiples(field, step)


def _step(field: Field) -> Fraction:
    """Return the distance between two values."""
    multiple_of = field.attributes.get("multipleOf")
    step = None
    if is_number(multiple_of) and field.attributes["multipleOf"] > 0:
        step = _exact(field.attributes["multipleOf"])
    if field.type in INTEGER_RANGES:
        return Fraction(step.numerator if step else 1)
    if step:
        return step
    step = Fraction(1, 100)
    while step > 1 / _LARGEST:
        lowest, highest = _multiples(field, step)
        if lowest <= highest:
            break
        step /= 10
    return step


def _multiples(field: Field, step: Fraction) -> tuple[int, int]:
    """Return how many steps from zero the smallest and the largest value are."""
    low, high = INTEGER_RANGES.get(field.type, (-_LARGEST, _LARGEST))
    bounds = {key: _exact(value) / step for key, value in field.attributes.items() if is_number(value)}
    lowest = math.ceil(max(bounds.get("minimum", low / step), low / step))
    highest = math.floor(min(bounds.get("maximum", high / step), high / step))
    if "exclusiveMinimum" in bounds:
        lowest = max(lowest, math.floor(bounds["exclusiveMinimum"]) + 1)
    if "exclusiveMaximum" in bounds:
        highest = min(highest, math.ceil(bounds["exclusiveMaximum"]) - 1)
    return lowest, highest


def _exact(number: float) -> Fraction:
    """Read a number as it was written: 0.1 is a tenth."""
    return Fraction(str(number))


def _as_json(number: Fraction, field: Field) -> int | float:
    if field.type in INTEGER_RANGES:
        return int(number)
    return float(number)


def _divides_as_float(field: Field, number: float) -> bool:
    """Tell whether validators that divide floats see a multiple too. To them, 19.99 is not one of 0.01."""
    multiple_of = field.attributes.get("multipleOf")
    return not isinstance(multiple_of, float) or multiple_of <= 0 or (number / multiple_of).is_integer()
