"""The short form, as pydantic models. The JSON Schema for editors is generated from them."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.syntax.specs import DefinitionSpec, Spec, Text, Texts, one_or_more, shorthand
from schemasync.xdm.standard_index import PREFIX

SCHEMA_HAS_NO_FIELDS = (
    "A schema has no fields of its own. Put them in a field group, and list that under `fieldgroups`."
)

TypeName = Literal[
    "string", "int", "long", "short", "byte", "number", "boolean", "date", "date-time", "array", "map", "object", "any"
]
Behavior = Literal["record", "time-series"]
Cardinality = Literal["1:1", "1:0", "M:1", "M:0"]
Granularity = Literal["hour", "day", "week", "month", "quarter", "year"]
Count = Annotated[int, Field(ge=0)]
#: Values in order, or values with their labels.
Choices = list[str] | dict[str, str | None]


class StandardTitleSpec(Spec):
    """What `adobe: TITLE`, with a space after the colon, reads as."""

    adobe: Text = Field(description="The title of one of Adobe's standard resources.")


def _as_reference(value: Any) -> Any:
    if isinstance(value, dict) and value.keys() == {"adobe"} and isinstance(value["adobe"], str):
        return PREFIX + value["adobe"]
    return value


def _as_include(value: Any) -> Any:
    """Read a reference alone, or `adobe: TITLE` beside `only`, as an inclusion."""
    if isinstance(value, dict) and "adobe" in value and "ref" not in value:
        others = {key: item for key, item in value.items() if key != "adobe"}
        return {"ref": {"adobe": value["adobe"]}, **others}
    return {"ref": value} if isinstance(value, str) else value


Reference = Annotated[Text, BeforeValidator(_as_reference, json_schema_input_type=str | StandardTitleSpec)]


class FieldSpec(Spec):
    """A field. A type's name alone is short for `{type: NAME}`."""

    type: TypeName | None = None
    ref: Reference | None = Field(None, description="A data type: a title, adobe:TITLE or a standard $id.")
    title: str | None = None
    description: str | None = None
    note: str | None = None
    required: bool = False
    deprecated: bool = Field(False, description="Hides the field in Adobe's tools and keeps its data.")
    default: Any = None
    enum: Choices | None = Field(None, description="The only values allowed.")
    suggestions: Choices | None = Field(None, description="Values to offer; others are still accepted.")
    format: str | None = None
    pattern: str | None = None
    minLength: Count | None = None
    maxLength: Count | None = None
    minimum: int | float | None = Field(None, description="An integer's bounds decide its storage type.")
    maximum: int | float | None = Field(None, description="An integer's bounds decide its storage type.")
    minItems: Count | None = None
    maxItems: Count | None = None
    items: "AnyField | None" = Field(None, description="What an array holds.")
    values: "AnyField | None" = Field(None, description="What a map holds: string or int.")
    fields: "Fields | None" = Field(None, description="An object's fields.")
    extra: dict[str, Any] | None = Field(None, description="Raw XDM keys. null removes a key from the live field.")


AnyField = Annotated[FieldSpec, shorthand("type", TypeName | FieldSpec)]
Fields = dict[str, AnyField]


class IncludeSpec(Spec):
    ref: Reference = Field(description="A title, KIND/TITLE where two kinds share it, adobe:TITLE or a standard $id.")
    only: Annotated[Texts, Field(min_length=1)] | None = Field(None, description="Take these paths alone.")


class IdentitySpec(Spec):
    namespace: Text = Field(description="An identity namespace's code.")
    primary: bool = False


class RelationshipSpec(Spec):
    to: Text = Field(description="The title of the other schema.")
    field: Text | None = Field(None, description="The path in the other schema; its primary identity by default.")
    cardinality: Cardinality | None = None
    namespace: Text | None = Field(None, description="The other schema's identity namespace.")
    name: Text | None = None
    title: Text | None = None
    reverse_name: Text | None = None
    reverse_title: Text | None = None
    reference_identity: bool | None = Field(None, description="By default, only a link without cardinality has one.")


class DisplaySpec(Spec):
    """Other texts for a standard field, in this schema alone. A mapping gives one text for each locale."""

    title: str | dict[str, str] | None = None
    description: str | dict[str, str] | None = None
    note: str | dict[str, str] | None = None
    suggestions: dict[str, str] | None = None
    hide_suggestions: dict[str, str] | None = None


class LabelSpec(Spec):
    labels: Annotated[Texts, Field(min_length=1)]
    exclude: Texts = []


class GranularitySpec(Spec):
    unit: Granularity
    timezone: Text | None = None


class RecordsSpec(Spec):
    """Example records, which `validate` and `check` judge. A path alone is short for `{path: PATH}`."""

    path: Text = Field(description="A file or a pattern inside the project, relative to this definition's file.")
    mode: Literal["streaming", "batch"] | None = Field(None, description="streaming by default; batch for Parquet.")


_IncludeForms = str | IncludeSpec | StandardTitleSpec
Include = Annotated[IncludeSpec, BeforeValidator(_as_include, json_schema_input_type=_IncludeForms)]
Includes = Annotated[list[Include], one_or_more(_IncludeForms)]
Relationships = Annotated[
    list[Annotated[RelationshipSpec, shorthand("to", str | RelationshipSpec)]], one_or_more(str | RelationshipSpec)
]
Labels = Annotated[LabelSpec, shorthand("labels", str | list[str] | LabelSpec, (str, list))]
Records = Annotated[
    list[Annotated[RecordsSpec, shorthand("path", str | RecordsSpec)]],
    one_or_more(str | RecordsSpec),
    Field(description="Example records that the schema must accept. They are never sent to Adobe."),
]


class ResourceSpec(DefinitionSpec):
    description: str | None = None
    ids: dict[str, Text] = Field({}, description="Environment to $id, for a live title that is empty or repeated.")
    labels: dict[str, Labels] = Field({}, description='Data usage labels by path; "*" is the whole resource.')
    descriptors: list[dict[str, Any]] = Field([], description="Raw descriptors, without xdm:sourceSchema.")
    extra: dict[str, Any] = Field({}, description="Raw XDM keys for the resource's root.")


class ComponentSpec(ResourceSpec):
    fields: Fields = {}
    include: Includes = Field([], description="Other resources whose fields this one takes in.")


class DataTypeSpec(ComponentSpec):
    """A reusable structure for fields."""

    kind: Literal["datatype"]
    items: AnyField | None = Field(None, description="Makes the data type an array of this.")


class NamespacedSpec(ComponentSpec):
    root_fields: Fields = Field({}, description="Fields from the schema's root, with _tenant written out.")


class FieldGroupSpec(NamespacedSpec):
    """Fields that schemas can take in. They sit under _tenant."""

    kind: Literal["fieldgroup"]
    classes: Annotated[list[Reference], one_or_more(str | StandardTitleSpec)] = Field(
        [], description="The classes that it fits; any, if left out."
    )


class ClassSpec(NamespacedSpec):
    """A custom class. Its fields sit under _tenant."""

    kind: Literal["class"]
    behavior: Behavior = "record"


class DescribedSpec(ResourceSpec):
    profile: bool = Field(False, description="Enables Profile with the union tag. This can never be undone.")
    identities: dict[str, Annotated[IdentitySpec, shorthand("namespace", str | IdentitySpec)]] = {}
    relationships: dict[str, Relationships] = {}
    reference_identities: dict[str, Text] = Field({}, description="Path to namespace. A relationship brings its own.")
    display: dict[str, DisplaySpec] = {}
    deprecated_fields: Texts = Field([], description="Paths to hide in this schema alone.")
    granularity: Annotated[GranularitySpec, shorthand("unit", str | GranularitySpec)] | None = None
    primary_key: Texts = []
    version_field: Text | None = None
    timestamp_field: Text | None = None
    records: Records = []


class SchemaSpec(DescribedSpec):
    """A class with field groups."""

    kind: Literal["schema"]
    base: Reference | None = Field(None, alias="class", description="A title, adobe:TITLE or a standard $id.")
    fieldgroups: Includes = []
    required: Texts = Field([], description="Top-level fields that this schema alone requires.")
    primary_identity: bool = Field(True, description="false enables Profile without an identity.")


class RelationalSpec(DescribedSpec):
    """A table: fields at the root, with keys and no class."""

    kind: Literal["relational"]
    behavior: Behavior = "record"
    fields: Fields = {}


class NativeKeysSpec(Spec):
    """The keys of the short form that a native document may have too."""

    previous_titles: Texts = []
    environments: Texts = []
    absent: bool = False
    ids: dict[str, Text] = {}
    records: Records = []


SPECS: dict[str, type[DefinitionSpec]] = {
    "datatype": DataTypeSpec,
    "class": ClassSpec,
    "fieldgroup": FieldGroupSpec,
    "schema": SchemaSpec,
    "relational": RelationalSpec,
    **{name: kind.spec for name, kind in EXTERNAL_KINDS.items()},
}
