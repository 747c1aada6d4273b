"""The data dictionary as one HTML page that needs nothing else.

`packing` turns the dictionary into the data that the page embeds. The files in `scripts` draw it, and share one scope.
"""

import json
import re
from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from schemasync.reports.dictionary.packing import packed
from schemasync.workflows.dictionary_data import Dictionary

#: Up to this many fields, a reader without JavaScript gets them all as plain tables.
PLAIN_FIELD_LIMIT = 5000

_STYLES = ("base", "frame", "pages", "fields", "search", "diagram", "print")
_SCRIPTS = (
    "dom",
    "data",
    "fields",
    "links",
    "parts",
    "marks",
    "details",
    "tree",
    "explorer",
    "layout",
    "drawing",
    "diagram",
    "overview",
    "resource",
    "sidebar",
    "ranking",
    "search",
    "theme",
    "main",
)
# JSON files can hold these, and UTF-8 cannot.
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_BEYOND_ASCII = re.compile("[^\x00-\x7f]+")


def page(dictionary: Dictionary) -> str:
    """Render the page. The same dictionary always gives the same text."""
    environment = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies |= {"json.dumps_function": _compact_json, "json.dumps_kwargs": {}}
    style = _joined(f"styles/{name}.css" for name in _STYLES)
    script = _joined(f"scripts/{name}.js" for name in _SCRIPTS)
    text = environment.get_template("page.html").render(
        dictionary=dictionary,
        data=packed(dictionary),
        has_plain_fields=sum(len(schema.fields) for schema in dictionary.schemas) <= PLAIN_FIELD_LIMIT,
        style=style,
        style_hash=_policy_hash(style),
        script=script,
        script_hash=_policy_hash(script),
    )
    return _LONE_SURROGATE.sub("\ufffd", text)


def _compact_json(data: object) -> str:
    """Write well-formed text as JSON in ASCII, which a browser reads fastest. Jinja escapes what would end a script."""
    text = _LONE_SURROGATE.sub("\ufffd", json.dumps(data, ensure_ascii=False, separators=(",", ":")))
    return _BEYOND_ASCII.sub(lambda match: json.dumps(match[0])[1:-1], text)


def _joined(paths: Iterable[str]) -> str:
    return "\n".join(files(__name__).joinpath(path).read_text(encoding="utf-8") for path in paths)


def _policy_hash(text: str) -> str:
    """Return the hash by which the Content-Security-Policy allows this inline text and no other."""
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
