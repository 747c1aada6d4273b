"""The text of a CSV or SQL file, which programs also save in the code pages of Windows."""

import re

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.syntax.decoding import BOM, decode
from schemasync.syntax.problems import invalid_file

_WESTERN = "cp1252"
_OTHERS = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850"),
)
_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽžŸ"
_LETTER = f"[A-Za-z{_ACCENTED}]"
_SIGN = "[¡-©«-¬¯±¶¸¹»-¿×÷†‡ˆ‰‹›˜ƒ‚„]"  # noqa: RUF001
# What other code pages look like when they are read as the western one.
_NOT_WESTERN = re.compile(
    f"[{_ACCENTED}]{{4}}|{_LETTER}(?:{_SIGN}|[³²])+{_LETTER}|{_LETTER}[¹¿¡§]|[a-z][À-ÖØ-ÞŒŠŽŸ]|{_SIGN}{{3}}|[ƒ\u201a]{{2}}"
)
_FOREIGN_WORD = re.compile(r"\w{0,20}[^\x00-\x7f\s]\w{0,20}")
_SAMPLE_CELLS = 2000


def read_text(raw: bytes, file: str, notes: list[Problem]) -> str:
    """Decode a file. One that is not Unicode does not name its code page, so a note shows how it was read."""
    try:
        return decode(raw, file)
    except InvalidFilesError:
        if _is_damaged_unicode(raw):
            raise
    for encoding in _likely_code_pages(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        notes.append(_note(text, encoding, file))
        return text
    message = "the file is not UTF-8, and its code page cannot be told"
    raise invalid_file(file, 1, message, "Save it as CSV UTF-8 or as .xlsx.")


def _is_damaged_unicode(raw: bytes) -> bool:
    text = raw.decode("utf-8", "replace")
    if text.startswith(BOM) or "\0" in text:
        return True
    broken = text.count("\ufffd")
    whole = len(text) - len(text.encode("ascii", "ignore")) - broken
    return whole >= broken


def _likely_code_pages(raw: bytes) -> list[str]:
    """List the code pages to try. A detector misjudges short western text, so it is asked only about other text."""
    cells = [cell for cell in re.split(rb"[,;\t\r\n]", raw) if not cell.isascii()]
    sample = b" ".join(cells[:_SAMPLE_CELLS])
    western = sample.decode(_WESTERN, "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return [_WESTERN]
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=[_WESTERN, *_OTHERS], preemptive_behaviour=False)
    return [match.encoding for match in matches]


def _note(text: str, encoding: str, file: str) -> Problem:
    message = f"the file is not UTF-8, and was read in the code page {encoding.replace('cp125', 'Windows-125')}"
    line = 1
    example = _FOREIGN_WORD.search(text)
    if example:
        message += f', which gives "{example[0]}"'
        line += text.count("\n", 0, example.start())
    return Problem(message, "If that is wrong, save the file as CSV UTF-8 and import it again.", Position(file, line))
