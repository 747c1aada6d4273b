import pytest

from tests.emulator.aepp_harness import aepp_against
from tests.support import SANDBOX


@pytest.fixture
def config(served):
    """aepp's configuration for the sandbox that the workspace's command line reaches."""
    with aepp_against(served.environ["AEP_BASE_URL"]) as harness:
        yield harness.config(SANDBOX)
