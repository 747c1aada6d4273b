"""Values for one field that has no fields below it: suggest some, and keep the first that its rules accept."""

import string
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, LOWER_BOUNDS, RESTRICTIONS, UPPER_BOUNDS, Field, is_number
from schemasync.model.paths import FieldPath, dotted
from schemasync.records import identities
from schemasync.records.json_schema import portable_pattern
from schemasync.records.sampling import addresses, meanings
from schemasync.records.sampling.numbers import numbers_for
from schemasync.records.sampling.patterns import MAX_LENGTH, texts_for
from schemasync.records.sampling.scene import Scene

#: Tells whether a value meets a field's rules.
Accepts = Callable[[Any], bool]

_CONSTRAINTS = LOWER_BOUNDS | UPPER_BOUNDS | RESTRICTIONS | {"enum"}
_ADDRESSES = (
    addresses.emails,
    addresses.hosts,
    addresses.urls,
    addresses.ip_addresses,
    addresses.ipv4_addresses,
    addresses.ipv6_addresses,
    addresses.phone_numbers,
)
_ALPHABETS = (string.ascii_uppercase + string.digits, string.ascii_lowercase, string.digits)


class NoValueError(Exception):
    """No value was found for a field. `reason` continues the sentence "no value was found that"."""

    def __init__(self, path: FieldPath, reason: str = "meets all of its constraints") -> None:
        super().__init__(dotted(path))
        self.path = path
        self.reason = reason


class Values:
    """Makes the values of one field of the schema with this title. `namespace` is set if the field is an identity."""

    def __init__(self, title: str, path: FieldPath, field: Field, accepts: Accepts, namespace: str | None) -> None:
        self._path = path
        self._variants = _variants(field)
        self._accepts = accepts
        self._namespace = namespace
        self._phrase = meanings.phrase_of(path, title)
        self._texts = meanings.NAMESPACES.get((namespace or "").lower()) or meanings.texts_named(self._phrase)
        if path == ("_id",):
            self._texts = meanings.uuids
        self._numbers = meanings.numbers_named(self._phrase)
        self._is_phone = self._texts is addresses.phone_numbers
        if self._is_phone:
            self._numbers = meanings.phone_digits
        self._is_ecid = (namespace or "").lower() == "ecid"
        self._last: Any = None
        #: Whether a text has met the field's rules, and was held back for the address in it.
        self._found_real_address = False

    def make(self, scene: Scene) -> Any:
        """Return a value. Raises NoValueError only if none has ever been found, so luck cannot end a long run."""
        for variant in self._variants:
            for value in self._candidates(variant, scene):
                if value is not None and self._accepts(value) and self._suits_identity(value):
                    self._last = value
                    return value
        if self._last is None:
            raise NoValueError(self._path, self._demands())
        return self._last

    def _demands(self) -> str:
        """Say what a value would have had to be."""
        demands = "meets all of its constraints"
        keywords = sorted(self._variants[-1].attributes.keys() & _CONSTRAINTS)
        if keywords:
            demands += f" ({', '.join(keywords)})"
        if self._is_ecid:
            return f"{demands} and has the {identities.ECID_DIGITS} digits of an ECID"
        if self._is_phone or self._found_real_address:
            return f"{demands} and cannot be a real address or phone number"
        return demands

    def _suits_identity(self, value: Any) -> bool:
        if self._namespace is None:
            return True
        text = str(value)
        if self._is_ecid:
            return len(text) == identities.ECID_DIGITS and text.isdigit()
        return len(text) <= identities.MAX_LENGTH and text.strip().lower() not in ("", *identities.DROPPED_WORDS)

    def _candidates(self, field: Field, scene: Scene) -> Iterator[Any]:
        if "const" in field.attributes:
            yield field.attributes["const"]
        elif isinstance(field.attributes.get("enum"), list):
            yield from _rotated(field.attributes["enum"], scene)
        elif field.type == "boolean":
            yield from _rotated([True, False], scene)
        elif field.type == "number" or field.type in INTEGER_RANGES:
            yield from self._number_candidates(field, scene)
        elif field.type == "any":
            yield from self._text_candidates(field, scene)
            yield from self._number_candidates(replace(field, type="int"), scene)
            yield from (0.5, True, ["example"], [], {})
        else:
            yield from self._text_candidates(field, scene)

    def _number_candidates(self, field: Field, scene: Scene) -> Iterator[float]:
        if self._is_phone:
            yield from meanings.phone_digits(scene)
            yield from (number for number in numbers_for(field, [], scene) if abs(number) < 1_000_000)
        elif self._numbers and not scene.spread:
            yield from numbers_for(field, self._numbers(scene), scene)
        else:
            yield from numbers_for(field, [], scene)

    def _text_candidates(self, field: Field, scene: Scene) -> Iterator[str]:
        shortest = limit_of(field, "minLength", 0)
        longest = limit_of(field, "maxLength", MAX_LENGTH)
        if shortest > min(longest, MAX_LENGTH):
            return
        texts = self._texts_for(field)
        if texts:
            for text in texts(scene):
                yield text
                if len(text) < shortest:
                    yield _lengthened(text, shortest)
        is_host = texts in (addresses.hosts, addresses.urls)
        for text in self._made_up_texts(field, min(max(shortest, 1), longest), longest, scene):
            yield from addresses.harmless_forms(text, scene, self._is_phone, is_host)
            self._found_real_address |= self._accepts(text) and self._suits_identity(text)
        yield ""

    def _texts_for(self, field: Field) -> meanings.Texts | None:
        """Choose where natural values come from."""
        text_format = str(field.attributes.get("format") or field.type)
        if text_format == "date":
            return self._dates
        if text_format == "date-time":
            return self._date_times
        # Adobe gives ids the format uri-reference, which nearly any text has.
        is_loose = text_format in ("uri-reference", "iri-reference")
        if text_format in meanings.FORMATS and not (is_loose and (self._texts or meanings.is_code(self._phrase))):
            return meanings.FORMATS[text_format]
        if self._texts in (*_ADDRESSES, meanings.ecids, meanings.uuids):
            return self._texts
        return lambda scene: self._named_texts(field, scene)

    def _dates(self, scene: Scene) -> Iterator[str]:
        for moment in meanings.moments_for(self._phrase, scene):
            yield moment.date().isoformat()

    def _date_times(self, scene: Scene) -> Iterator[str]:
        for moment in meanings.moments_for(self._phrase, scene):
            yield from meanings.date_times(moment)

    def _named_texts(self, field: Field, scene: Scene) -> Iterator[str]:
        if scene.spread:
            return
        suggestions = field.attributes.get("meta:enum")
        if isinstance(suggestions, dict):
            natural = [text for text in self._texts(scene) if text in suggestions] if self._texts else []
            yield from natural
            yield from _rotated(list(suggestions), scene)
        if self._texts:
            yield from self._texts(scene)
        elif meanings.is_date(self._phrase):
            yield next(self._dates(scene))
        elif meanings.is_date_time(self._phrase):
            yield next(self._date_times(scene))

    def _made_up_texts(self, field: Field, shortest: int, longest: int, scene: Scene) -> Iterator[str]:
        """Yield texts from the field's name, then from its pattern, then from chance alone."""
        parent, _, name = self._phrase.partition("/")
        pattern = field.attributes.get("pattern")
        if meanings.is_code(self._phrase) or self._namespace or scene.spread:
            subject = name if " " in name or not parent else parent
            text = f"{(subject or 'id')[:3].strip().upper()}-{scene.number}"
        elif name in ("name", "title", "label"):
            text = f"Example {parent or name} {scene.number % 1000 + 1}"
        else:
            text = f"Example {name or 'text'}"
        if len(text) <= longest or not (pattern or scene.spread):
            yield text[:longest].strip().ljust(shortest, "x")
        if isinstance(pattern, str):
            yield from texts_for(portable_pattern(pattern), shortest, longest, scene.dice)
        for alphabet in _ALPHABETS:
            for length in (min(max(shortest, 12), longest), shortest):
                yield scene.dice.text(alphabet, length)


def _variants(field: Field) -> list[Field]:
    """List the field once for each of its alternatives, with that one's constraints added."""
    alternatives = field.attributes.get("oneOf") or field.attributes.get("anyOf")
    if not isinstance(alternatives, list):
        return [field]
    parts = [part for part in alternatives if isinstance(part, dict)]
    return [*(replace(field, attributes=field.attributes | part) for part in parts), field]


def _rotated(options: list[Any], scene: Scene) -> list[Any]:
    if not options:
        return []
    start = scene.number % len(options) if scene.spread else scene.dice.below(len(options))
    return options[start:] + options[:start]


def limit_of(field: Field, key: str, default: int) -> int:
    return int(field.attributes[key]) if is_number(field.attributes.get(key)) else default


def _lengthened(text: str, length: int) -> str:
    """Fill a text up to a length, where that leaves its domain or its number as it is."""
    filling = "x" * (length - len(text) - 1)
    if "@" in text:
        return text.replace("@", f"x{filling}@")
    if "://" in text:
        return f"{text}/{filling}"
    if addresses.is_reserved_host(text):
        return f"{filling}.{text}"
    if text[-1:].isalpha() or text.endswith("."):
        return f"{text}x{filling}"
    return text
