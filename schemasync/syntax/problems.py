"""The errors for an invalid file that YAML and JSON share."""

from schemasync.errors import InvalidFilesError, Position, Problem


def invalid_file(name: str, line: int, message: str, hint: str) -> InvalidFilesError:
    return InvalidFilesError([Problem(message, hint, Position(name, line))])


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def excerpt(text: str) -> str:
    """Quote text from a file for a message, short and free of control codes."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def huge_number(name: str, line: int, number: str) -> InvalidFilesError:
    message = f"the number {excerpt(number)} is too large"
    return invalid_file(name, line, message, "Use a number below 1e308, or put it in quotes if it is text.")


def bad_escape(name: str, line: int) -> InvalidFilesError:
    message = "an escape names half of a surrogate pair, or no Unicode character at all"
    return invalid_file(name, line, message, "Type the character itself in place of the escape.")
