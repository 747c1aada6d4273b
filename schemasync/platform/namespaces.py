"""Identity Service: the namespaces that an identity descriptor may name."""

import builtins
from dataclasses import dataclass
from typing import Any

from schemasync.platform.calls import Call, Json, has_text, list_of
from schemasync.platform.gateway import Gateway

PATH = "/data/core/idnamespace/identities"


@dataclass(frozen=True)
class Namespace:
    """`code` is spelled as the sandbox lists it. Compare codes without regard to case."""

    id: int
    code: str


class Namespaces:
    def __init__(self, gateway: Gateway, base_url: str) -> None:
        self._base_url = base_url
        self._gateway = gateway

    def list(self) -> list[Namespace]:
        return [Namespace(int(item["id"]), item["code"]) for item in self.documents()]

    def documents(self) -> builtins.list[Json]:
        """List the standard and custom namespaces as the service gives them."""
        call = Call("GET", PATH, expect=list_of(_is_namespace))
        listed: builtins.list[Json] = self._gateway.send(call, self._base_url)
        return listed

    def create(self, body: Json) -> Json:
        """Create a namespace, which can never be deleted. Raises ConflictError if its code is taken."""
        created: Json = self._gateway.send(Call("POST", PATH, body=body, expect=has_text("code")), self._base_url)
        return created


def _is_namespace(item: Any) -> bool:
    return has_text("code")(item) and str(item.get("id")).isdecimal()
