import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import httpx
import pytest

from schemasync.errors import PlatformError, UncertainWriteError
from tests.platform.fakes import DOCUMENT, ID, Adobe, reply

NOT_RUN = {
    "429": reply(429),
    "refused": httpx.ConnectError("refused"),
    "connect timeout": httpx.ConnectTimeout("timed out"),
    "proxy outage": httpx.ProxyError("503 Service Unavailable"),
}
MAYBE_RUN = {
    "408": reply(408),
    "500": reply(500, {"title": "Oops"}),
    "502": reply(502, "<title>Bad Gateway</title>"),
    "504": reply(504),
    "read timeout": httpx.ReadTimeout("timed out"),
    "write error": httpx.WriteError("broken pipe"),
    "dropped": httpx.RemoteProtocolError("Server disconnected"),
    "bad gzip": httpx.DecodingError("incorrect header check"),
    "html 200": reply(200, "<title>Sign in</title>"),
    "cut 200": reply(200, '{"$id": "ht'),
}
WRITES = {
    "create": lambda adobe: adobe.registry.create("schemas", {"title": "Members"}),
    "patch": lambda adobe: adobe.registry.patch("schemas", ID, [{"op": "remove", "path": "/allOf/1"}]),
    "delete": lambda adobe: adobe.registry.delete("schemas", ID),
    "create descriptor": lambda adobe: adobe.registry.create_descriptor({}),
    "replace descriptor": lambda adobe: adobe.registry.replace_descriptor("1", {}),
    "delete descriptor": lambda adobe: adobe.registry.delete_descriptor("1"),
    "create mapper": lambda adobe: adobe.mappers.create({}),
    "upload": lambda adobe: adobe.mappers.upload("a.json", b"{}"),
}


def each(name, table):
    return pytest.mark.parametrize(name, table.values(), ids=table)


@each("fault", NOT_RUN | MAYBE_RUN)
def test_a_read_is_retried_and_says_so(fault):
    adobe = Adobe(fault, DOCUMENT)
    assert adobe.registry.get("schemas", ID) == DOCUMENT
    (notice,) = adobe.notices
    assert notice.startswith(f"GET /data/foundation/schemaregistry/tenant/schemas/{ID}: ")
    assert f"retrying in {adobe.waits[0]:.1f} s (attempt 2 of " in notice


@each("write", WRITES)
@each("fault", NOT_RUN)
def test_a_write_that_surely_did_not_run_is_resent_unchanged(fault, write):
    adobe = Adobe(fault, {"$id": ID, "@id": "1", "id": "1"})
    write(adobe)
    first, second = adobe.requests
    assert first.content == second.content


@each("write", WRITES)
@each("fault", MAYBE_RUN)
def test_a_write_that_may_have_run_is_never_resent(fault, write):
    adobe = Adobe(fault)
    with pytest.raises(UncertainWriteError, match="may have happened"):
        write(adobe)
    assert len(adobe.requests) == 1


@pytest.mark.parametrize("answer", [reply(201), reply(201, {"title": "no id"}), reply(200, [])])
def test_a_create_whose_reply_has_no_id_is_uncertain(answer):
    with pytest.raises(UncertainWriteError):
        Adobe(answer).registry.create("schemas", {})


@each("fault", NOT_RUN)
def test_a_write_that_never_ran_is_a_plain_failure(fault):
    with pytest.raises(PlatformError, match=r"failed after \d attempts") as caught:
        Adobe(fault).registry.create("schemas", {})
    assert type(caught.value) is PlatformError


@pytest.mark.parametrize("status", [400, 403, 404, 409, 415, 422])
def test_a_refusal_is_not_retried(status):
    adobe = Adobe(reply(status))
    with pytest.raises(PlatformError):
        adobe.registry.tenant()
    assert (len(adobe.requests), adobe.waits) == (1, [])


@pytest.mark.parametrize(("status", "ceilings"), [(503, [1, 2, 4, 8]), (429, [1, 2, 4, 8, 16, 30, 30])])
def test_retries_are_bounded_and_back_off_with_jitter(status, ceilings):
    adobe = Adobe(reply(status))
    with pytest.raises(PlatformError, match=f"after {len(ceilings) + 1} attempts"):
        adobe.registry.tenant()
    assert all(ceiling / 2 <= wait <= ceiling for wait, ceiling in zip(adobe.waits, ceilings, strict=True))
    assert adobe.waits != ceilings


@pytest.mark.parametrize(
    ("header", "least", "most"),
    [
        ("7", 7, 7),
        ("86400", 120, 120),
        ("Fri, 01 Jan 2100 00:00:00 GMT", 120, 120),
        ("Thu, 01 Jan 1970 00:00:00 GMT", 0.5, 1),
        ("-5", 0.5, 1),
        ("nan", 0.5, 1),
        ("soon", 0.5, 1),
    ],
)
def test_retry_after_is_honoured_within_reason(header, least, most):
    adobe = Adobe(reply(429, Retry_After=header), DOCUMENT)
    adobe.registry.get("schemas", ID)
    assert least <= adobe.waits[0] <= most


def test_retry_after_may_be_a_date():
    date = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    adobe = Adobe(reply(503, Retry_After=date), DOCUMENT)
    adobe.registry.get("schemas", ID)
    assert 30 < adobe.waits[0] <= 100


def test_no_thread_sends_while_another_waits_out_a_429():
    sent_meanwhile = []

    def sleep(seconds):
        other.start()
        # The other thread cannot finish; this only gives it the chance to send if the gate were open.
        other.join(0.05)
        sent_meanwhile.extend(adobe.requests[1:])

    adobe = Adobe(reply(429), DOCUMENT, sleep=sleep)
    other = threading.Thread(target=adobe.registry.get, args=("classes", ID))
    adobe.registry.get("schemas", ID)
    other.join()
    assert (sent_meanwhile, len(adobe.requests)) == ([], 3)


def test_an_interrupted_wait_leaves_the_connection_usable():
    def sleep(seconds):
        raise KeyboardInterrupt

    adobe = Adobe(reply(429), DOCUMENT, sleep=sleep)
    with pytest.raises(KeyboardInterrupt):
        adobe.registry.get("schemas", ID)
    assert adobe.registry.get("schemas", ID) == DOCUMENT


def test_parallelism_bounds_the_requests_in_flight():
    pair, in_flight, counts = threading.Barrier(2, timeout=10), [], []

    def answer(request):
        in_flight.append(request)
        counts.append(len(in_flight))
        pair.wait()
        in_flight.remove(request)
        return DOCUMENT

    adobe = Adobe(answer, parallelism=2)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: adobe.registry.get("schemas", ID), range(16)))
    assert max(counts) == 2


def test_reads_go_wider_than_writes_until_the_service_shows_strain():
    def most_in_flight(call, width):
        together, in_flight, counts = threading.Barrier(width, timeout=10), [], []

        def answer(request):
            in_flight.append(request)
            counts.append(len(in_flight))
            together.wait()
            in_flight.remove(request)
            return DOCUMENT

        answers[:] = [answer]
        with ThreadPoolExecutor(32) as pool:
            list(pool.map(lambda _: call(), range(32)))
        return max(counts)

    answers = []
    adobe = Adobe(lambda request: answers[-1](request) if len(answers) == 1 else answers.pop())
    assert most_in_flight(lambda: adobe.registry.get("schemas", ID), 16) == 16
    assert most_in_flight(lambda: adobe.registry.patch("schemas", ID, []), 4) == 4

    answers[:] = [lambda request: DOCUMENT, reply(500)]
    adobe.registry.get("schemas", ID)
    assert most_in_flight(lambda: adobe.registry.get("schemas", ID), 4) == 4
