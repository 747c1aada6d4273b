"""A stream of made-up records whose keys and primary identities never repeat."""

from collections.abc import Iterator
from typing import Any

from schemasync.errors import ConfigError
from schemasync.model.fields import INTEGER_RANGES, Json
from schemasync.model.paths import FieldPath, dotted
from schemasync.records.sampling.builder import NATURAL_ATTEMPTS, Builder
from schemasync.records.sampling.scene import Scene
from schemasync.records.sampling.selection import STANDARD_FIELDS, chosen_paths
from schemasync.records.sampling.values import NoValueError
from schemasync.records.schema import RecordSchema

_MAX_ATTEMPTS = 50_000


def samples(
    schema: RecordSchema,
    count: int,
    seed: int = 0,
    tenant: str | None = None,
    primary_key: tuple[FieldPath, ...] = (),
    standard_fields: int = STANDARD_FIELDS,
) -> Iterator[Json]:
    """Yield records. Raises a ConfigError if a required field can have no value, or a key no further one."""
    builder = Builder(schema, chosen_paths(schema, standard_fields), tenant)
    unique_fields = [identity.path for identity in schema.identities if identity.primary]
    record_id = schema.root.children.get("_id")
    # In a few of Adobe's classes, `_id` names the kind of record.
    if record_id and not record_id.attributes.keys() & {"const", "enum"}:
        unique_fields.append(("_id",))
    groups = [*((path,) for path in unique_fields), primary_key]
    keys = [_Key(schema, paths, builder) for paths in dict.fromkeys(groups) if _are_fields(schema, paths)]
    for index in range(count):
        scene = Scene.of_record(seed, index)
        given: dict[FieldPath, Any] = {}
        try:
            for key in keys:
                given |= key.next_values(scene, given)
            yield builder.record(scene, given)
        except NoValueError as error:
            subject = f"the required field {dotted(error.path)}" if error.path else "the record as a whole"
            raise ConfigError(
                f'"{schema.title}": no value was found for {subject} that {error.reason}. '
                "Check that its constraints agree with each other, or write records for this schema by hand."
            ) from None


def _are_fields(schema: RecordSchema, paths: tuple[FieldPath, ...]) -> bool:
    fields = [schema.root.find(path) for path in paths]
    return bool(paths) and all(field and not field.children for field in fields)


class _Key:
    """Fields whose values, taken together, differ in every record."""

    def __init__(self, schema: RecordSchema, paths: tuple[FieldPath, ...], builder: Builder) -> None:
        self._title = schema.title
        self._fields = {path: field for path, field in schema.root.walk() if path in paths}
        self._builder = builder
        self._used: set[str] = set()

    def next_values(self, scene: Scene, given: dict[FieldPath, Any]) -> dict[FieldPath, Any]:
        """Find values that no earlier record has. Those in `given` belong to another key too, and stay."""
        for attempt in range(min(200 + 30 * len(self._used), _MAX_ATTEMPTS)):
            values = {path: given.get(path, self._value(path, scene, attempt)) for path in self._fields}
            text = repr(list(values.values()))
            if text not in self._used:
                self._used.add(text)
                return values
        names = " and ".join(map(dotted, self._fields))
        raise ConfigError(
            f'"{self._title}": {names} must differ in each record, and only {len(self._used):,} '
            f"different values were found. Pass --count {len(self._used)} or less."
        )

    def _value(self, path: FieldPath, scene: Scene, attempt: int) -> Any:
        field = self._fields[path]
        # A whole number counts up, which uses all the room between its bounds.
        spread = attempt > NATURAL_ATTEMPTS or (field.type in INTEGER_RANGES and len(self._fields) == 1)
        step = attempt
        if len(self._fields) > 1 and attempt:
            # In step with each other, the fields would miss most of their combinations.
            step = scene.dice.below(attempt + 1)
        return self._builder.values(field, path).make(scene.varied(step, spread))
