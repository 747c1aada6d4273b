"""Order events for the example's "Purchases" schema, and the loops that `records check` is compared with.

Run as a script, it is one of those loops: `orjson FILE`, or `jsonschema FILE SCHEMA COUNT`.
"""

import json
import sys
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

TENANT = "_acme"

Order = dict[str, Any]


def orders(count: int, change: Callable[[Order], None] | None = None) -> Iterator[str]:
    """Yield orders as JSON text, the same ones each time."""
    random = Random(0)
    for number in range(count):
        order = _order(number, random)
        if change:
            change(order)
        yield json.dumps(order)


def _order(number: int, random: Random) -> Order:
    items = [_item(random) for _ in range(random.randint(1, 3))]
    total = round(sum(item["priceTotal"] for item in items), 2)
    return {
        "_id": f"order-{number}",
        "timestamp": f"2025-{random.randint(1, 12):02}-{random.randint(1, 28):02}T12:{number % 60:02}:00Z",
        "eventType": "commerce.purchases",
        "identityMap": {
            "ECID": [{"id": f"{random.getrandbits(120):038}", "primary": True}],
            "Email": [{"id": f"buyer{number}@example.com", "authenticatedState": "authenticated"}],
        },
        "commerce": {
            "purchases": {"value": 1},
            "order": {"purchaseID": f"P{number}", "currencyCode": "USD", "priceTotal": total},
        },
        "productListItems": items,
        TENANT: {
            "storeCode": f"S{random.randrange(500)}",
            "pointsEarned": int(total),
            "coupons": [{"code": "SPRING", "discount": 2.5}],
        },
    }


def _item(random: Random) -> Order:
    sku = random.randrange(10_000)
    price = random.randrange(100, 20_000) / 100
    return {"SKU": f"SKU-{sku}", "name": f"Product {sku}", "quantity": random.randint(1, 4), "priceTotal": price}


def spoil(order: Order) -> None:
    """Give an order two faults that no mode accepts."""
    order["commerce"]["order"]["currencyCode"] = "dollars"
    order[TENANT]["storecode"] = order[TENANT].pop("storeCode")


def loosen(order: Order) -> None:
    """Make an order need three to five of batch ingestion's conversions."""
    order["timestamp"] = 1_750_000_000_000
    order[TENANT]["pointsEarned"] = str(order[TENANT]["pointsEarned"])
    for item in order["productListItems"]:
        item["quantity"] = str(item["quantity"])


def _parse_only(file: str) -> None:
    import orjson

    with Path(file).open("rb") as lines:
        for line in lines:
            orjson.loads(line)


def _validate(file: str, schema: str, count: str) -> None:
    """Print the CPU seconds that the first records take, without the start, and how many of them have errors."""
    from time import process_time

    from jsonschema import Draft202012Validator

    validator = Draft202012Validator(json.loads(Path(schema).read_bytes()))
    started = process_time()
    with Path(file).open("rb") as lines:
        invalid = sum(bool(list(validator.iter_errors(json.loads(line)))) for line in islice(lines, int(count)))
    print(process_time() - started, invalid)


if __name__ == "__main__":
    {"orjson": _parse_only, "jsonschema": _validate}[sys.argv[1]](*sys.argv[2:])
