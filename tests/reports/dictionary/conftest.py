import os

import pytest

from benchmarks.browser import NO_BROWSER, chromium, find_chromium
from tests.reports.dictionary.reader import Reader


@pytest.fixture(scope="module")
def browser():
    executable = find_chromium()
    if executable is None:
        if os.environ.get("SCHEMASYNC_REQUIRE_BROWSER"):
            pytest.fail(NO_BROWSER)
        pytest.skip(NO_BROWSER)
    with chromium(executable) as browser:
        yield browser


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all tests, since a new one costs more than most of them."""
    return Reader(browser.new_page())


@pytest.fixture
def reader(tab):
    """Fails the test if the page logs anything, throws, opens a dialog or requests anything but itself."""
    tab.reset()
    yield tab
    assert tab.trouble == []
