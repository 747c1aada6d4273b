import pytest

from tests.records.shop import Checker, record_schema, write_shop
from tests.support import Workspace


@pytest.fixture(scope="session")
def shop_schemas(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("shop"))
    with workspace.emulator:
        write_shop(workspace)
        return {title: record_schema(workspace.root, title) for title in ("Members", "Visits", "stock")}


@pytest.fixture
def members(shop_schemas, tmp_path):
    return Checker(shop_schemas["Members"], tmp_path)


@pytest.fixture
def visits(shop_schemas, tmp_path):
    return Checker(shop_schemas["Visits"], tmp_path)


@pytest.fixture
def stock(shop_schemas, tmp_path):
    return Checker(shop_schemas["stock"], tmp_path)
