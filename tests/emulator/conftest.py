import pytest

from schemasync.emulator import Emulator
from tests.emulator.api import Api


@pytest.fixture
def emulator():
    with Emulator() as instance:
        yield instance


@pytest.fixture
def api(emulator):
    with Api(emulator) as client:
        yield client
