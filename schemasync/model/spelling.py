"""Guessing what a user meant to type."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from unicodedata import normalize

#: Words from JSON Schema, SQL and Adobe's editor, with ours for them.
_OTHER_WORDS = {
    "integer": "int",
    "double": "number",
    "float": "number",
    "decimal": "number",
    "text": "string",
    "timestamp": "date-time",
    "list": "array",
    "properties": "fields",
    "mixin": "fieldgroup",
    "mixins": "fieldgroups",
    "min": "minimum",
    "max": "maximum",
}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return `Did you mean ...?` with the closest choice, or nothing if none is close."""
    by_lower = {choice.lower(): choice for choice in choices}
    ours = _OTHER_WORDS.get(word.lower(), "")
    if ours and ours in by_lower:
        return f"Did you mean `{by_lower[ours]}`?"
    matches = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    if not matches:
        return ""
    guess = by_lower[matches[0]]
    if guess != word and normalize("NFKC", guess) == normalize("NFKC", word):
        return f"Did you mean `{guess}`? It is spelled with other characters: {guess!a}, not {word!a}."
    return f"Did you mean `{guess}`?"


def choices_hint(word: str, choices: Collection[str]) -> str:
    """Suggest the closest choice, or else list them all."""
    return suggestion(word, choices) or f"Use one of: {', '.join(choices)}."
