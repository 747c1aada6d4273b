"""The least that any plan must do: import the libraries, parse the files and fetch the pages. It compares nothing.

Usage: python benchmarks/floor.py PROJECT SANDBOX, with the variables that `emulator serve` prints.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

# Only what an empty plan loads. deepdiff and the emulator's libraries would raise the floor and flatter the ratio.
import click  # noqa: F401
import httpx
import yaml
from pydantic import BaseModel  # noqa: F401

REGISTRY = "/data/foundation/schemaregistry"
COLLECTIONS = ("fieldgroups", "schemas", "datatypes", "classes", "descriptors")
PARALLELISM = 16


def log(response: httpx.Response) -> None:
    sys.stderr.write(f"{response.request.method} {response.url.path} -> {response.status_code}\n")
    response.raise_for_status()


def sign_in(client: httpx.Client, sandbox: str) -> None:
    client_id, secret = os.environ["AEP_CLIENT_ID"], os.environ["AEP_CLIENT_SECRET"]
    form = {"grant_type": "client_credentials", "client_id": client_id, "client_secret": secret, "scope": "openid"}
    token = client.post(os.environ["AEP_TOKEN_URL"], data=form).json()["access_token"]
    client.headers.update({"Authorization": f"Bearer {token}", "x-api-key": client_id})
    client.headers.update({"x-gw-ims-org-id": os.environ["AEP_ORG_ID"], "x-sandbox-name": sandbox})


def fetch(client: httpx.Client, collection: str) -> list[Any]:
    form, query = "xed", {"orderby": "title"}
    if collection == "descriptors":
        form, query = "xdm-v2", {}
    headers = {"Accept": f"application/vnd.adobe.{form}+json"}
    found = []
    while True:
        page = client.get(f"{REGISTRY}/tenant/{collection}", params=query, headers=headers).json()
        found += page["results"]
        if not page["_page"].get("next"):
            return found
        query["start"] = page["_page"]["next"]


def main(project: str, sandbox: str) -> None:
    paths = Path(project, "schemas").rglob("*.yaml")
    documents = [yaml.load(path.read_bytes(), yaml.CSafeLoader) for path in paths]
    with (
        httpx.Client(base_url=os.environ["AEP_BASE_URL"], timeout=120, event_hooks={"response": [log]}) as client,
        ThreadPoolExecutor(PARALLELISM) as pool,
    ):
        sign_in(client, sandbox)
        listings = pool.map(lambda collection: fetch(client, collection), COLLECTIONS)
        pool.submit(client.get, f"{REGISTRY}/stats").result()
        # With more than one page of descriptors, a plan cross-checks them with the listing of their ids.
        client.get(f"{REGISTRY}/tenant/descriptors", headers={"Accept": "application/vnd.adobe.xdm-id+json"})
        print(len(documents), sum(map(len, listings)))


if __name__ == "__main__":
    main(*sys.argv[1:])
