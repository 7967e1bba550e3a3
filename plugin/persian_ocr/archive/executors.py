"""Running tasks here or on a cluster. Few are in flight at once, so memory does not grow."""

import logging
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from queue import SimpleQueue
from typing import Any, TypeVar

from persian_ocr.archive.settings import Settings
from persian_ocr.archive.task import Result, Task, failed
from persian_ocr.archive.worker import Worker, run_in_own_worker
from persian_ocr.errors import UsageError

log = logging.getLogger(__name__)
Key = TypeVar("Key")
Finished = Generator[tuple[Key, Task, Result], None, None]


def _in_children(work: Iterable[tuple[Key, Task]], jobs: int) -> Finished[Key]:
    workers, idle, waiting = [Worker() for _ in range(jobs)], SimpleQueue[Worker](), iter(work)
    for worker in workers:
        idle.put(worker)

    def run(task: Task) -> Result:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    running: dict[Future[Result], tuple[Key, Task]] = {}
    pool = ThreadPoolExecutor(jobs)
    try:
        while True:
            running |= {
                pool.submit(run, task): (key, task)
                for key, task in islice(waiting, 2 * jobs - len(running))
            }
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield *running.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()
        pool.shutdown()
        for worker in workers:
            worker.close()


def _on_dask(work: Iterable[tuple[Key, Task]], address: str) -> Finished[Key]:
    try:
        import distributed
    except ImportError as error:
        raise UsageError(
            "--scheduler needs Dask. Install persian-ocr with its extra: [dask]."
        ) from error
    try:
        client: Any = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"{address}: no Dask scheduler answers there. Start one with `dask scheduler`."
        ) from error
    running: dict[Any, tuple[Key, Task]] = {}
    waiting = iter(work)
    with client:
        if not client.nthreads():
            log.warning(
                "%s: the scheduler has no workers, so the run waits. Start one with `dask worker`.",
                address,
            )
        while True:
            room = 2 * max(sum(client.nthreads().values()), 1) - len(running)
            running |= {
                client.submit(run_in_own_worker, task, pure=False): (key, task)
                for key, task in islice(waiting, max(room, 0))
            }
            if not running:
                return
            for future in distributed.wait(list(running), return_when="FIRST_COMPLETED").done:
                key, task = running.pop(future)
                try:
                    result = future.result()
                except Exception as error:  # whatever a cluster does costs only this page
                    result = failed(
                        task,
                        f"the cluster lost it ({type(error).__name__}). Check "
                        "that every worker has this version, and run again.",
                    )
                yield key, task, result


def execute(work: Iterable[tuple[Key, Task]], settings: Settings, pages: int) -> Finished[Key]:
    """Each task with its key and result, as they finish. `pages` is the most that there can be."""
    if settings.scheduler:
        yield from _on_dask(work, settings.scheduler)
    elif pages == 1 and settings.timeout is None:  # no other page to protect, so save a start-up
        from persian_ocr.archive.process import process
        from persian_ocr.recognise.engines import on_cores

        for key, task in work:
            with on_cores(settings.jobs):
                result = process(task)
            yield key, task, result
    else:
        yield from _in_children(work, max(min(settings.jobs, pages), 1))
