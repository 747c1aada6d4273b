"""The data that the page embeds, and that `scripts/data.js` reads. Resources refer to each other by number."""

from collections.abc import Iterable
from dataclasses import asdict

from schemasync.model.fields import Json
from schemasync.model.refs import Ref, reference
from schemasync.planning.facts import Usage
from schemasync.reports.dictionary.field_table import FieldTable, without_empty
from schemasync.workflows.dictionary_data import (
    Component,
    Dictionary,
    End,
    Entry,
    Inclusion,
    Named,
    Relationship,
    Schema,
    Union,
    count_fields,
)
from schemasync.workflows.dictionary_entities import Entity, entities_of


def packed(dictionary: Dictionary) -> Json:
    return _Packer().pack(dictionary)


class _Packer:
    """Lists every resource that is mentioned. Those that the dictionary describes get `runs` of fields, and a page."""

    def __init__(self) -> None:
        self._resources: list[Json] = []
        self._numbers: dict[Ref, int] = {}
        self._fields = FieldTable(self._number)

    def pack(self, dictionary: Dictionary) -> Json:
        described = [_named(schema) for schema in dictionary.schemas]
        described += [component.named for component in dictionary.components]
        # These come first, in the dictionary's order, whatever mentions them.
        self._all_numbers(described)
        for schema in dictionary.schemas:
            self._resources[self._number(_named(schema))] |= self._schema(schema)
        for component in dictionary.components:
            self._resources[self._number(component.named)] |= self._component(component)
        for union in dictionary.unions:
            self._resources.append(self._union(union))
        for entity in entities_of(dictionary):
            self._resources[self._schema_number(entity.title)]["keyFields"] = _key_fields(entity)
        return {
            "name": dictionary.name,
            "origin": dictionary.origin,
            "tenant": dictionary.tenant,
            "notes": dictionary.notes,
            "relationships": [self._relationship(relationship) for relationship in dictionary.relationships],
            "resources": self._resources,
            **self._fields.packed(),
        }

    def _number(self, named: Named) -> int:
        if named.ref not in self._numbers:
            self._numbers[named.ref] = len(self._resources)
            flags = without_empty(standard=named.standard, unknown=not named.known)
            self._resources.append({"kind": named.kind, "title": _title(named), "name": named.ref.name, **flags})
        return self._numbers[named.ref]

    def _all_numbers(self, resources: Iterable[Named]) -> list[int]:
        return [self._number(named) for named in resources]

    def _schema_number(self, title: str) -> int:
        return self._number(Named(reference("schema", title), title, "schema", standard=False, known=False))

    def _schema(self, schema: Schema) -> Json:
        details = without_empty(
            description=schema.description,
            behavior=schema.behavior,
            profile=schema.profile,
            includes=self._inclusions(schema.field_groups),
            labels=schema.labels,
            datasets=schema.datasets,
            missing=self._all_numbers(schema.unknown),
            lock=_lock(schema.lock),
        )
        if schema.base:
            details["base"] = self._number(schema.base)
        return details | self._fields_of(schema.fields)

    def _component(self, component: Component) -> Json:
        details = without_empty(
            description=component.description,
            behavior=component.behavior,
            classes=self._all_numbers(component.classes),
            includes=self._inclusions(component.includes),
            usedBy=self._all_numbers(component.used_by),
            schemas=[self._schema_number(title) for title in component.schemas],
            lock=_lock(component.lock),
        )
        return details | self._fields_of(component.fields)

    def _union(self, union: Union) -> Json:
        return {
            "kind": "union",
            "title": _title(union.base),
            "name": union.base.ref.name,
            "base": self._number(union.base),
            "schemas": [self._schema_number(title) for title in union.members],
            "notes": union.notes,
            **self._fields_of(union.fields),
        }

    def _fields_of(self, entries: list[Entry]) -> Json:
        return {"runs": self._fields.add(entries), "fieldCount": count_fields(entries)}

    def _inclusions(self, inclusions: Iterable[Inclusion]) -> list[Json]:
        return [{"part": self._number(inclusion.part), "only": inclusion.only} for inclusion in inclusions]

    def _relationship(self, relationship: Relationship) -> Json:
        return {
            "source": self._end(relationship.source),
            "target": self._end(relationship.target),
            "cardinality": relationship.cardinality,
            "title": relationship.title,
        }

    def _end(self, end: End) -> Json:
        return {"schema": self._schema_number(end.schema), "paths": end.paths}


def _named(schema: Schema) -> Named:
    return Named(schema.ref, schema.title, schema.kind, standard=False, known=True)


def _title(named: Named) -> str:
    """Shorten an id that stands in for a title to its last part, since all of Adobe's ids start alike."""
    if named.standard and named.title == named.ref.name:
        return named.title.rstrip("/").rpartition("/")[2]
    return named.title


def _lock(usage: Usage | None) -> Json | None:
    return asdict(usage) if usage else None


def _key_fields(entity: Entity) -> list[Json]:
    fields = []
    for key in entity.fields:
        facts = without_empty(type=key.type, keys=key.keys, foreign=key.foreign, primary=key.primary)
        if key.identity:
            facts["identity"] = {"namespace": key.identity.namespace, "primary": key.identity.primary}
        fields.append({"path": key.path, **facts})
    return fields
