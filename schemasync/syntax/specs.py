"""The pydantic base of everything that users write, and the shorthands that it allows."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from schemasync.syntax.scalars import Bare, typed


class Spec(BaseModel):
    """A mapping with known keys, in which an empty value counts as left out."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def annotations(cls) -> dict[str, Any]:
        """Return each key as users write it, with its type."""
        return {field.alias or name: field.annotation for name, field in cls.model_fields.items()}

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        """Drop known keys whose value is null. `description: null` is never meant as the text "null"."""
        if not isinstance(data, dict) or not any(map(_is_null, data.values())):
            return data
        known = cls.annotations()
        return {key: value for key, value in data.items() if key not in known or not _is_null(value)}


def _is_null(value: Any) -> bool:
    return value is None or (type(value) is Bare and typed(value) is None)


def shorthand(key: str, accepts: Any, given: type | tuple[type, ...] = str) -> BeforeValidator:
    """Let a bare value stand for a mapping with this one key."""

    def expand(value: Any) -> Any:
        return {key: value} if isinstance(value, given) else value

    return BeforeValidator(expand, json_schema_input_type=accepts)


def one_or_more(accepts: Any) -> BeforeValidator:
    """Let one value stand for a list of one."""

    def expand(value: Any) -> Any:
        if value is None:
            return []
        return value if isinstance(value, list) else [value]

    return BeforeValidator(expand, json_schema_input_type=accepts | list[accepts])


Text = Annotated[str, Field(min_length=1, pattern=r"\S")]
Texts = Annotated[list[Text], one_or_more(str)]


class DefinitionSpec(Spec):
    """The keys that a definition of any kind has."""

    format: int = Field(1, ge=1, description="The version of this format; the project's by default.")
    title: Text = Field(description="With the kind, the resource's identity.")
    previous_titles: Texts = Field([], description="Retitles a live resource in place.")
    environments: Texts = Field(
        [], description="The only environments that have it; all, if left out.", json_schema_extra={"minItems": 1}
    )
    absent: bool = Field(False, description="Asks for the resource to be deleted.")
