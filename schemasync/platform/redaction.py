"""Makes text that came from a server or a library fit to show: no secrets, no control codes, one short line."""

import html
import json
import re
import threading
from urllib.parse import quote

HIDDEN = "[hidden]"

# A server may cut a long value short when it quotes it, so this much of a secret's start is enough to hide it.
_RECOGNISABLE = 16
# A made-up secret such as "x" is hidden only as a whole word, or no message would stay readable.
_WORD = 8


class Redactor:
    """Remembers every secret and token of one connection."""

    def __init__(self, *secrets: str) -> None:
        self._lock = threading.Lock()
        self._patterns: tuple[re.Pattern[str], ...] = ()
        for secret in secrets:
            self.add(secret)

    def add(self, secret: str) -> None:
        if not secret:
            return
        in_json = json.dumps(secret)[1:-1]
        in_url = quote(secret, safe="", errors="replace")
        forms = {secret, in_json, in_json.replace("/", r"\/"), in_url, html.escape(secret)}
        pattern = re.compile("|".join(map(_pattern, sorted(forms, key=len, reverse=True))), re.IGNORECASE)
        with self._lock:
            self._patterns += (pattern,)

    def clean(self, text: str, limit: int = 600) -> str:
        # Control codes go first and the cut comes last, so that neither can leave a secret unrecognised.
        text = "".join(char for char in text[: limit * 50] if char.isprintable() or char in "\t\r\n")
        for pattern in self._patterns:
            text = pattern.sub(HIDDEN, text)
        text = " ".join(text.split())
        return text if len(text) <= limit else f"{text[: limit - 3]}..."


def _pattern(form: str) -> str:
    if len(form) < _WORD:
        return rf"(?<![\w-]){re.escape(form)}(?![\w-])"
    if len(form) <= _RECOGNISABLE:
        return re.escape(form)
    return rf"{re.escape(form[:_RECOGNISABLE])}\S*"
