import pytest

from tests.emulator.api import (
    STRING,
)

MAP = {"type": "object", "meta:xdmType": "map", "additionalProperties": STRING}


def integer(minimum, maximum):
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ({"type": "integer"}, "int"),
        ({"type": "integer", "minimum": 0}, "int"),
        (integer(1, 31), "byte"),
        (integer(-128, 128), "short"),
        (integer(0, 32768), "int"),
        (integer(0, 2**31), "long"),
        ({"type": "integer", "meta:xdmType": "long"}, "int"),
        ({"type": "string", "format": "date"}, "date"),
        ({"type": "string", "format": "string"}, "string"),
        ({"properties": {}}, "object"),
        (MAP, "map"),
    ],
)
def test_the_storage_type_is_derived(api, field, expected):
    assert api.datatype("Thing", x=field)["properties"]["x"]["meta:xdmType"] == expected
