"""Spreads compression over the processor's cores."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_THREADS = 8
_BATCH = 16  # whatever the number of cores, so that a poster's memory does not grow with them


def map_on_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, holding only a few items at a time. Pays where `work` lets go of the GIL.

    concurrent.futures takes longer to import than this saves on a small picture.
    """
    count = min(os.cpu_count() or 1, _MAX_THREADS)
    source = iter(items)
    while batch := list(islice(source, _BATCH)):
        yield from _map_batch(work, batch, count)


def _map_batch(work: Callable[[Item], Result], batch: list[Item], count: int) -> list[Result]:
    waiting = iter(list(enumerate(batch)))  # a list's iterator is safe to share
    results: dict[int, Result] = {}
    failures: list[Exception] = []

    def drain() -> None:
        try:
            for index, item in waiting:
                results[index] = work(item)
        except Exception as error:
            failures.append(error)

    helpers = [threading.Thread(target=drain) for _ in range(min(count, len(batch)) - 1)]
    for helper in helpers:
        helper.start()
    drain()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]
    return [results[index] for index in range(len(batch))]
