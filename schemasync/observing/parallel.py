"""A few calls at a time."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def in_parallel(function: Callable[[T], R], items: Iterable[T], workers: int) -> list[R]:
    """Call the function on each item, and return the results in order.

    The first error ends it, and calls that have not started never do.
    """
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(function, items))
    except Exception:
        # Reads in flight end before the caller closes their client. After Ctrl-C nobody waits for them.
        pool.shutdown(cancel_futures=True)
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
