import random
import threading

import pytest

from schemasync.errors import PlatformError
from tests.platform.fakes import Adobe, reply


class Shifting:
    """A Catalog whose list of datasets is edited before each reply."""

    def __init__(self, count, edit=None, cap=100, past_end=None):
        self.ids = [str(number) for number in range(count)]
        self._edit, self._cap, self._past_end = edit, cap, past_end
        self._lock = threading.Lock()

    def __call__(self, request):
        with self._lock:
            if self._edit:
                self._edit(self.ids)
            window = self.ids[int(request.url.params["start"]) :][: self._cap]
        if not window and self._past_end:
            return reply(self._past_end)
        return {id: {} for id in window}


def listed(catalog, expected=0, **options):
    return [dataset.id for dataset in Adobe(catalog, **options).catalog.datasets(expected)]


@pytest.mark.parametrize("expected", [0, 1700])
@pytest.mark.parametrize("count", [1, 2, 9, 10, 11, 89, 90, 91, 99, 100, 101, 180, 190, 191, 1090, 2000])
@pytest.mark.parametrize("past_end", [None, 404])
def test_each_dataset_is_listed_once_and_in_order(count, expected, past_end):
    catalog = Shifting(count, past_end=past_end)
    assert listed(catalog, expected) == catalog.ids


@pytest.mark.parametrize("count", [19, 20, 21, 38, 250])
def test_pages_may_be_shorter_than_asked_for(count):
    catalog = Shifting(count, cap=20)
    assert listed(catalog, 300) == catalog.ids


@pytest.mark.parametrize("seed", range(30))
def test_no_dataset_is_missed_while_others_come_and_go(seed):
    chance = random.Random(seed)

    def edit(ids):
        if chance.random() < 0.4:
            start = chance.randrange(len(ids))
            del ids[start : start + chance.choice([1, 1, 3, 11, 40, 150])]
        ids += [f"new {chance.random()}" for _ in range(chance.randrange(5))]

    catalog = Shifting(2000, edit)
    found = listed(catalog, chance.choice([0, 1700]), parallelism=chance.choice([1, None]))

    assert {id for id in catalog.ids if id.isdigit()} <= set(found)
    assert len(found) == len(set(found))


def test_pages_that_never_join_are_an_error():
    def replace_all(ids):
        ids[:] = [f"{id}." for id in ids]

    with pytest.raises(PlatformError, match="kept moving"):
        listed(Shifting(300, replace_all))


def test_the_pages_of_a_large_sandbox_are_asked_for_together():
    together = threading.Barrier(15, timeout=30)
    catalog = Shifting(2000)

    def answer(request):
        together.wait()
        return catalog(request)

    assert len(listed(answer, 1700)) == 2000
