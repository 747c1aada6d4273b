"""What every importer is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from schemasync.errors import Problem
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.xdm.standard import Library


@dataclass(frozen=True)
class Request:
    """What the user said about a file, and what the project already has."""

    #: The field group for fields that name none.
    title: str | None = None
    #: The class of the schemas, as typed: a title, `adobe:TITLE` or an id.
    class_name: str | None = None
    sheet: str | None = None
    dialect: str | None = None
    library: Library | None = None
    existing: Mapping[Ref, Resource] = field(default_factory=dict)


@dataclass(frozen=True)
class Column:
    """How one column of a sheet was understood."""

    sheet: str
    header: str
    #: None for an ignored column.
    meaning: str | None


@dataclass
class Draft:
    """The resources that a file describes. An importer that finds errors raises InvalidFilesError with them all."""

    resources: dict[Ref, Resource] = field(default_factory=dict)
    #: A comment for the line of a resource's field, such as what was guessed. The empty path is the resource itself.
    comments: dict[Ref, dict[FieldPath, str]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
