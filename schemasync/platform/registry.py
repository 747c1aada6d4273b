"""The Schema Registry: classes, field groups, data types, schemas and descriptors."""

import builtins
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from schemasync.platform.calls import Call, Check, Json, dig, has_text, is_object, list_of, segment
from schemasync.platform.cursors import pages
from schemasync.platform.gateway import Gateway
from schemasync.platform.refusals import NotFoundError

ROOT = "/data/foundation/schemaregistry"
DESCRIPTORS = f"{ROOT}/tenant/descriptors"

# A listing refuses a version and a lookup demands one. Descriptors refuse every xed type.
LIST_WHOLE = "application/vnd.adobe.xed+json"
LIST_SUMMARY = "application/vnd.adobe.xed-id+json"
LIST_DESCRIPTORS = "application/vnd.adobe.xdm-v2+json"
LIST_DESCRIPTOR_IDS = "application/vnd.adobe.xdm-id+json"
DESCRIPTOR = "application/vnd.adobe.xdm+json"
STORED = "application/vnd.adobe.xed+json; version=1"
RESOLVED = "application/vnd.adobe.xed-full+json; version=1"
# Where Adobe documents no Accept, this is what the curl commands in its guides send.
UNSPECIFIED = "*/*"


@dataclass(frozen=True)
class Tenant:
    """The org behind a sandbox. `tenant_id` has no leading underscore."""

    tenant_id: str
    org_id: str
    #: How many schemas the registry says that the sandbox has; 0 if it does not say.
    schema_count: int = field(default=0, compare=False)


class Registry:
    """`kind` is a collection's name: classes, fieldgroups, datatypes or schemas."""

    def __init__(self, gateway: Gateway, org_id: str) -> None:
        self._gateway = gateway
        self._org_id = org_id
        self._tenant: Tenant | None = None
        self._tenant_lock = threading.Lock()

    def tenant(self) -> Tenant:
        with self._tenant_lock:
            if self._tenant is None:
                call = Call("GET", f"{ROOT}/stats", accept=UNSPECIFIED, expect=has_text("tenantId"))
                stats = self._gateway.send(call)
                org_id = stats["imsOrg"] if has_text("imsOrg")(stats) else self._org_id
                count = dig(stats, "counts", "schemas")
                self._tenant = Tenant(stats["tenantId"].removeprefix("_"), org_id, count if type(count) is int else 0)
            return self._tenant

    def list(self, kind: str, *, container: str = "tenant", summary: bool = False) -> Iterator[Json]:
        """List the stored documents, or with `summary` their id, version and title. Pages are fetched on demand."""
        # The default order is by last update, which shifts under anyone's edit while we page.
        path = f"{ROOT}/{segment(container)}/{segment(kind)}"
        call = Call("GET", path, {"orderby": "title"}, accept=LIST_SUMMARY if summary else LIST_WHOLE)
        return chain.from_iterable(pages(self._gateway, call, "$id"))

    def find(self, kind: str, title: str) -> builtins.list[Json]:
        """List the summaries with exactly this title."""
        # Matched here, because how the registry's filter treats commas and operators in a value is undocumented.
        return [item for item in self.list(kind, summary=True) if item.get("title") == title]

    def get(self, kind: str, id: str) -> Json | None:
        """Look up a stored document. Returns None if the registry itself says that there is none."""
        return self._look_up(_path(kind, id), STORED)

    def resolved(self, kind: str, id: str) -> Json | None:
        """Look up a tenant resource with every reference resolved. `kind` may also be unions."""
        return self._look_up(_path(kind, id), RESOLVED)

    def standard(self, id: str, kinds: Sequence[str]) -> Json | None:
        """Look up one of Adobe's resources, resolved. Its id does not tell its kind, so `kinds` are tried in order."""
        for kind in kinds:
            document = self._look_up(_path(kind, id, "global"), RESOLVED)
            if document is not None:
                return document
        return None

    def create(self, kind: str, body: Json) -> Json:
        created: Json = self._write("POST", f"{ROOT}/tenant/{segment(kind)}", body, has_text("$id"))
        return created

    def patch(self, kind: str, id: str, operations: Sequence[Json]) -> Json:
        # Sent as plain JSON: the registry refuses application/json-patch+json with 415.
        patched: Json = self._write("PATCH", _path(kind, id), [*operations], has_text("$id"))
        return patched

    def patch_if_match(self, kind: str, id: str, operations: Sequence[Json], tag: str) -> None:
        """Patch with an If-Match header, to learn whether the registry heeds one."""
        self._gateway.send(Call("PATCH", _path(kind, id), accept=UNSPECIFIED, body=[*operations], if_match=tag))

    def replace(self, kind: str, id: str, body: Json) -> Json:
        replaced: Json = self._write("PUT", _path(kind, id), body, has_text("$id"))
        return replaced

    def delete(self, kind: str, id: str) -> None:
        """Delete a resource. Raises NotFoundError if it is not there."""
        self._write("DELETE", _path(kind, id))

    def descriptors(self, schema_id: str | None = None) -> builtins.list[Json]:
        """List every descriptor of the sandbox, or those whose source is one schema."""
        query = {} if schema_id is None else {"property": f"xdm:sourceSchema=={schema_id}"}
        call = Call("GET", DESCRIPTORS, query, accept=LIST_DESCRIPTORS)
        listed = [*pages(self._gateway, call, "@id", grouped=True)]
        found = [*chain.from_iterable(listed)]
        if len(listed) > 1:
            found += self._skipped_descriptors(found, query)
        return [item for item in found if schema_id is None or item.get("xdm:sourceSchema") == schema_id]

    def _skipped_descriptors(self, found: Sequence[Json], query: dict[str, str]) -> builtins.list[Json]:
        """Fetch the descriptors that the unpaged listing of ids has, and `found` lacks.

        Adobe documents no order for descriptors, so paging may skip some at the edge of a page.
        """
        call = Call("GET", DESCRIPTORS, query, accept=LIST_DESCRIPTOR_IDS, expect=_is_grouped_ids)
        ids = set(chain.from_iterable(self._gateway.send(call).values()))
        skipped = []
        for id in sorted(ids - {item["@id"] for item in found}):
            descriptor = self.descriptor(id)
            # One that the registry no longer finds was deleted since the listing.
            if descriptor is not None:
                skipped.append(descriptor)
        return skipped

    def descriptor(self, id: str) -> Json | None:
        """Look up a descriptor by its `@id`. Returns None if the registry itself says that there is none."""
        return self._look_up(f"{DESCRIPTORS}/{segment(id)}", DESCRIPTOR, "@id")

    def create_descriptor(self, body: Json) -> Json:
        created: Json = self._write("POST", DESCRIPTORS, body, has_text("@id"))
        return created

    def replace_descriptor(self, id: str, body: Json) -> None:
        # Adobe's sources disagree on the status and the body of the reply, so any 2xx will do.
        self._write("PUT", f"{DESCRIPTORS}/{segment(id)}", body)

    def delete_descriptor(self, id: str) -> None:
        """Delete a descriptor. Raises NotFoundError if it is not there."""
        self._write("DELETE", f"{DESCRIPTORS}/{segment(id)}")

    def audit_log(self, id: str) -> builtins.list[Json]:
        """List the changes to a resource and to what it depends on, in no promised order."""
        call = Call("GET", f"{ROOT}/rpc/auditlog/{segment(id)}", accept=STORED, expect=list_of(is_object))
        entries: builtins.list[Json] = self._gateway.send(call)
        return entries

    def _look_up(self, path: str, accept: str, id_key: str = "$id") -> Json | None:
        try:
            document: Json = self._gateway.send(Call("GET", path, accept=accept, expect=has_text(id_key)))
        except NotFoundError:
            return None
        return document

    def _write(self, method: str, path: str, body: Any = None, expect: Check | None = None) -> Any:
        return self._gateway.send(Call(method, path, accept=UNSPECIFIED, body=body, expect=expect))


def _is_grouped_ids(reply: Any) -> bool:
    are_ids = list_of(lambda id: isinstance(id, str) and bool(id))
    return isinstance(reply, dict) and all(map(are_ids, reply.values()))


def _path(kind: str, id: str, container: str = "tenant") -> str:
    return f"{ROOT}/{container}/{segment(kind)}/{segment(id)}"
