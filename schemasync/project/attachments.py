"""JSON files that a definition names, to be sent along with it."""

import re
from pathlib import Path

from schemasync.errors import InvalidValueError
from schemasync.model.fields import Json
from schemasync.syntax import inside, read_file

_SECRET_KEY = re.compile(r"'(client_?secrets?|secret|access_token|private_key)':", re.IGNORECASE)


class Attachments:
    """Reads attachments, and remembers in `paths` which files they are, so that none is read as a definition."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.paths: set[Path] = set()

    def read(self, folder: Path, name: str) -> tuple[str, Json]:
        """Return the file's name and content. A pull request chooses `name`, so it must be JSON of the project."""
        path = self._find(folder, name)
        self.paths.add(path)
        documents = read_file(path, path.relative_to(self._root.resolve()).as_posix())
        if not documents or not isinstance(documents[0].data, dict):
            raise InvalidValueError(f"{name} holds no JSON object", "Upload a JSON Schema or one sample record.")
        if _SECRET_KEY.search(repr(documents[0].data)):
            raise InvalidValueError(f"{name} looks like a credentials file", "Remove the secret's key from it.")
        return path.name, documents[0].data

    def _find(self, folder: Path, name: str) -> Path:
        if not name.isprintable() or len(name) > 1000:
            raise InvalidValueError("this is not a file name", "Give a path relative to this definition.")
        if not inside(self._root, folder / name):
            raise InvalidValueError(f"{name} is outside the project", "Only files inside the project are uploaded.")
        for path in (folder / name, self._root / name):
            if inside(self._root, path) and _is_file(path):
                path = path.resolve()
                hidden = any(part.startswith(".") for part in path.relative_to(self._root.resolve()).parts)
                if path.suffix.lower() == ".json" and not hidden:
                    return path
                break
        hint = "Give a .json file, relative to this definition."
        raise InvalidValueError(f"{name} is not a JSON file of the project", hint)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
