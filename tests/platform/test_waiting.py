from threading import Event

import pytest

from schemasync.platform import StoppedError
from tests.platform.fakes import DOCUMENT, ID, Adobe, reply


def test_a_stop_during_a_wait_ends_the_call_and_says_what_it_waited_for():
    stop = Event()
    adobe = Adobe(reply(429), DOCUMENT, sleep=lambda _: stop.set())
    with adobe.sandbox.waiter.stopping_on(stop), pytest.raises(StoppedError, match=r"GET .*HTTP 429"):
        adobe.registry.get("schemas", ID)
    assert len(adobe.requests) == 1
    assert adobe.registry.get("schemas", ID) == DOCUMENT


def test_a_closed_sandbox_does_not_wait():
    adobe = Adobe(DOCUMENT, sleep=None)
    adobe.sandbox.close()
    with pytest.raises(StoppedError):
        adobe.sandbox.waiter.wait(3600, "HTTP 429")


def test_a_check_comes_between_a_throttled_write_and_its_repeat():
    adobe, seen = Adobe(reply(429), reply(429), DOCUMENT), []
    with adobe.sandbox.waiter.rechecking(lambda: seen.append((len(adobe.requests), len(adobe.waits)))):
        adobe.registry.patch("schemas", ID, [])
    assert seen == [(1, 1), (2, 2)]


def test_a_read_is_repeated_without_the_check():
    adobe = Adobe(reply(429), DOCUMENT)
    with adobe.sandbox.waiter.rechecking(pytest.fail):
        assert adobe.registry.get("schemas", ID) == DOCUMENT
