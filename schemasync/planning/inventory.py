"""What `list` and `describe` report: plain data, like the plan."""

from schemasync.model.fields import Json
from schemasync.model.resources import Kind
from schemasync.planning.plan import Data

INVENTORY_FORMAT = 1


class Entry(Data):
    kind: Kind
    title: str
    id: str
    ad_hoc: bool = False


class Listing(Data):
    format: int = INVENTORY_FORMAT
    resources: list[Entry]


class DescribedField(Data):
    path: str
    type: str
    required: bool
    attributes: Json


class DescribedDescriptor(Data):
    type: str
    paths: list[str]
    detail: str
    values: Json


class Description(Data):
    format: int = INVENTORY_FORMAT
    kind: Kind
    title: str
    #: None for a resource that is only in the files.
    id: str | None
    description: str = ""
    #: A schema's class.
    base: str | None = None
    includes: list[str] = []
    classes: list[str] = []
    profile: bool = False
    fields: list[DescribedField] = []
    descriptors: list[DescribedDescriptor] = []
    #: References that lead nowhere, and whose fields are therefore not shown.
    missing: list[str] = []
    #: A mapper schema as Data Prep returns it.
    mapper: Json | None = None
