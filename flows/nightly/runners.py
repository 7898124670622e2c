"""Where documents are extracted: in this process, or on Dask through Prefect's task runner."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from extractors.errors import Refused
from flows.run import Run
from flows.sources.receive import Start
from flows.step1_extract.file import Extracted, Item, extract

_CONNECT_SECONDS = 30
_WORKER_WAIT_SECONDS = 300


# The work comes as a partial: Prefect would walk through the fields of plain arguments.
@task(name="extract", task_run_name="extract {name}", cache_policy=NO_CACHE, persist_result=False)
def extract_document(name: str, work: Callable[[], Extracted]) -> Extracted:
    return work()


@contextmanager
def extraction(run: Run, dask: str | None) -> Iterator[tuple[Start, int]]:
    """Gives the way to start an extraction, and how many to keep under way.

    `dask` is a scheduler's address, or a number of workers to start on this machine.
    """
    if not dask:
        yield partial(_start_here, run), 1
        return
    with _dask_runner(dask) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except OSError as error:
            raise Refused(f"Dask at {dask}", f"no worker could be reached ({error})") from None
        yield partial(_start_on, runner, run), 2 * sum(runner.client.nthreads().values())


def _start_here(run: Run, item: Item) -> Callable[[], Extracted]:
    run.progress(f"Reading {item.name}")
    read = partial(extract, item, run.options, run.progress)
    return partial(extract_document, label(item.name), read)


def _start_on(runner: Any, run: Run, item: Item) -> Callable[[], Extracted]:
    """The bytes and the vocabulary travel with the task, and only records come back."""
    work = partial(extract, item, replace(run.options, workers=1))
    future = runner.submit(extract_document, {"name": label(item.name), "work": work})

    def result() -> Extracted:
        run.progress(f"Reading {item.name} on Dask")
        try:
            extracted: Extracted = future.result()
        except Exception as error:  # a worker that dies costs one document, until the next run
            return Extracted(None, f"its Dask task failed ({type(error).__name__}: {error})")
        return extracted

    return result


def label(name: str) -> str:
    return "".join("_" if char in "/%&<>" else char for char in name)  # Prefect bans these


def _dask_runner(dask: str) -> Any:
    if not find_spec("prefect_dask"):
        raise Refused("--dask", "it needs the dask extra: pip install '.[dask]' in the checkout")
    from prefect_dask import DaskTaskRunner

    if dask.isdecimal() and int(dask) > 0:
        # One thread each: PDFium is not thread-safe.
        cluster = {"n_workers": int(dask), "threads_per_worker": 1, "host": "127.0.0.1"}
        quiet = {"dashboard_address": "127.0.0.1:0", "silence_logs": logging.CRITICAL}
        return DaskTaskRunner(cluster_kwargs=cluster | quiet)
    if ":" not in dask:
        raise Refused("--dask", "give a number of workers, or an address such as tcp://host:8786")
    return DaskTaskRunner(address=dask, client_kwargs={"timeout": _CONNECT_SECONDS})
