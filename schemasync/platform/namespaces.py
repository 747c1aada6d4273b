"""Identity Service: the namespaces that an identity descriptor may name."""

from dataclasses import dataclass
from typing import Any

from schemasync.platform.calls import Call, has_text, list_of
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
        listed = self._gateway.send(Call("GET", PATH, expect=list_of(_is_namespace)), self._base_url)
        return [Namespace(int(item["id"]), item["code"]) for item in listed]


def _is_namespace(item: Any) -> bool:
    return has_text("code")(item) and str(item.get("id")).isdecimal()
