"""Sheets written into the current folder, and what they become in the short form."""

import csv
import io
from pathlib import Path
from textwrap import dedent

import openpyxl
import pytest

from schemasync.errors import InvalidFilesError
from schemasync.importing.draft import Request
from schemasync.importing.sheets import read_sheets
from schemasync.project.short_form import write_short
from tests.support import NS

PERSON = f"{NS}/xdm/context/profile-person-details"
CONTACT = f"{NS}/xdm/context/profile-personal-details"
COMMERCE = f"{NS}/xdm/context/experienceevent-commerce"


def rows_of(text):
    return list(csv.reader(io.StringIO(dedent(text).strip("\n"))))


def save_text(text, name="members.csv"):
    Path(name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return Path(name)


def save_rows(rows, name="members.csv", encoding="utf-8", **dialect):
    with Path(name).open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return Path(name)


def save_workbook(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    change(book)
    book.save("members.xlsx")
    return Path("members.xlsx")


def draft_of(source, **request):
    return read_sheets(source if isinstance(source, Path) else save_text(source), Request(**request))


def definitions(source, **request):
    resources = draft_of(source, **request).resources
    return {ref.name: write_short(resource, resources) for ref, resource in resources.items()}


def fields(source, **request):
    return definitions(source, title="Group", **request)["Group"]["fields"]


def notes(source, **request):
    return "\n".join(note.message for note in draft_of(source, **request).notes)


def errors(source, **request):
    with pytest.raises(InvalidFilesError) as raised:
        draft_of(source, **request)
    assert all(problem.hint and problem.position for problem in raised.value.problems)
    return [problem.message for problem in raised.value.problems]
