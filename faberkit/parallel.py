"""Many independent jobs: in this process, on several cores, or on any `concurrent.futures` executor."""

import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

import loky
from threadpoolctl import threadpool_limits

from faberkit import limits

T = TypeVar("T")
R = TypeVar("R")

MOST_JOBS = 1024


def cores() -> int:
    return int(loky.cpu_count())


def run_each(
    function: Callable[[T], R], items: Sequence[T], jobs: int = 1, executor: Executor | None = None
) -> Iterator[tuple[int, R]]:
    """Yields (k, function(items[k])) as each is ready. `function`, the items and the results must pickle."""
    jobs = min(limits.whole_number("jobs", jobs, 1, MOST_JOBS), len(items))
    with _one_blas_thread():
        if executor is None and jobs <= 1:
            yield from enumerate(map(function, items))
            return
        with _workers(jobs, executor) as pool:
            places = {pool.submit(_run, function, item): k for k, item in enumerate(items)}
            try:
                for future in as_completed(places):
                    yield places[future], future.result()
            finally:
                if executor is not None:
                    for future in places:
                        future.cancel()


@contextmanager
def pool(jobs: int, executor: Executor | None = None) -> Iterator[Executor | None]:
    """Workers for many calls of `run_in_order`; or None, if the work is to stay in this process."""
    with _one_blas_thread():
        if executor is None and limits.whole_number("jobs", jobs, 1, MOST_JOBS) == 1:
            yield None
            return
        with _workers(jobs, executor) as workers:
            yield workers


def run_in_order(function: Callable[[T], R], items: Sequence[T], workers: Executor | None) -> Generator[R, None, None]:
    """Yields the results in the order of the items. Closing it drops the work that has not begun."""
    if workers is None:
        yield from map(function, items)
        return
    futures = [workers.submit(_run, function, item) for item in items]
    try:
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def _run(function: Callable[[T], R], item: T) -> R:
    with _one_blas_thread():
        return function(item)


def _one_blas_thread() -> Any:
    """BLAS rounds differently on more threads, and a result must not depend on how it was run."""
    import scipy.linalg  # noqa: F401 (only the libraries already loaded can be limited)

    return threadpool_limits(1, "blas")


@contextmanager
def _workers(jobs: int, executor: Executor | None) -> Iterator[Executor]:
    if executor is not None:
        yield executor
        return
    # loky's processes do not run the caller's script again. They leave Ctrl-C to us.
    pool = loky.ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
