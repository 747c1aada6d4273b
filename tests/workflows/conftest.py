import pytest


@pytest.fixture
def example(served):
    served.copy_example()
    served.apply()
    return served
