"""What an entity diagram draws of a dictionary: schemas with their key, identity and foreign key fields."""

from dataclasses import dataclass, field

from schemasync.workflows.dictionary_data import Dictionary, Identity, Key, Schema


@dataclass(slots=True)
class KeyField:
    path: str
    #: Empty where it is not known.
    type: str
    identity: Identity | None = None
    keys: tuple[Key, ...] = ()
    #: Whether a relationship starts at it.
    foreign: bool = False

    @property
    def primary(self) -> bool:
        """Whether it is the primary identity or a part of the primary key."""
        return "primary key" in self.keys or bool(self.identity and self.identity.primary)


@dataclass(slots=True)
class Entity:
    title: str
    #: None for the far end of a relationship that is not in the dictionary.
    schema: Schema | None
    #: Primary ones first.
    fields: list[KeyField] = field(default_factory=list)


def entities_of(dictionary: Dictionary) -> list[Entity]:
    """List the boxes of the diagram. Its lines are the dictionary's relationships."""
    schemas = {schema.title: schema for schema in dictionary.schemas}
    fields = {schema.title: _key_fields(schema) for schema in dictionary.schemas}
    for relationship in dictionary.relationships:
        for end in (relationship.source, relationship.target):
            own = fields.setdefault(end.schema, {})
            for path, type_name in zip(end.paths, end.types, strict=True):
                own.setdefault(path, KeyField(path, type_name))
        for path in relationship.source.paths:
            fields[relationship.source.schema][path].foreign = True
    entities = []
    for title, own in fields.items():
        entities.append(Entity(title, schemas.get(title), sorted(own.values(), key=lambda key: not key.primary)))
    return entities


def _key_fields(schema: Schema) -> dict[str, KeyField]:
    marked = [entry for entry in schema.fields if entry.identity or entry.keys]
    return {entry.path: KeyField(entry.path, entry.type, entry.identity, entry.keys) for entry in marked}
