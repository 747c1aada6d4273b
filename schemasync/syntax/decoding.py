"""Bytes to text, in the encodings that editors and shells save."""

import codecs
import re

from schemasync.syntax.limits import MAX_BYTES, too_large
from schemasync.syntax.problems import invalid_file, line_at

BOM = "\ufeff"

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONFLICT = re.compile(r"^(?:<{7}|>{7})(?: |$)", re.MULTILINE)


def decode(raw: bytes, name: str) -> str:
    """Decode a file, with its line ends as saved, and no leading byte order mark."""
    if len(raw) > MAX_BYTES:
        raise too_large(name)
    encoding = _encoding(raw)
    try:
        return raw.decode(encoding).lstrip(BOM)
    except UnicodeDecodeError as error:
        before = normalise(raw[: error.start].decode(encoding, "replace"))
        if encoding == "utf-8":
            message = f"byte 0x{raw[error.start]:02X} is not UTF-8; the file may be in a legacy code page"
            hint = "Code pages such as Windows-1252 cannot be told apart safely. Save the file as UTF-8."
        else:
            message = f"the file starts as {encoding[:6].upper()} but is damaged here ({error.reason})"
            hint = "Check the text at this line and save the file as UTF-8."
        raise invalid_file(name, line_at(before, len(before)), message, hint) from None


def normalise(text: str) -> str:
    """End every line in LF."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joining files with cat leaves their byte order marks at the start of lines.
    return text.replace("\n" + BOM, "\n")


def check_text(text: str, name: str) -> None:
    """Raise for binary data, code fences and git conflict markers, which the parsers would report confusingly."""
    if "\0" in text:
        message = "the file holds a NUL character, so it is binary or in an encoding that cannot be recognised"
        raise invalid_file(name, line_at(text, text.index("\0")), message, "Save it as UTF-8 text.")
    if text.lstrip().startswith("```"):
        hint = "Delete the lines that start with ```, above and below the definition."
        raise invalid_file(name, line_at(text, text.index("```")), "the file starts with a Markdown code fence", hint)
    # Looking for the plain text first is much faster than the pattern.
    if "<<<<<<<" not in text and ">>>>>>>" not in text:
        return
    marker = _CONFLICT.search(text)
    if marker:
        hint = "Finish the merge: keep one side and delete the <<<<<<<, ======= and >>>>>>> lines."
        raise invalid_file(name, line_at(text, marker.start()), "the file holds a git conflict marker", hint)


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # The syntax is ASCII, so UTF-16 without a mark has many zero bytes, nearly all on one side of each pair.
    head = raw[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(head) // 16, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
