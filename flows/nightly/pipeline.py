"""The two Prefect flows, which order the steps of `flows.sources` and `flows.run`."""

import errno
import os
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.events import emit_event
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.states import State
from prefect.task_runners import ThreadPoolTaskRunner

from extractors.errors import Refused
from extractors.fetch.client import Fetcher
from flows.home import Home
from flows.nightly.backlog import drop_late_runs
from flows.nightly.notices import call_webhook, one_line, tell_of_error, what_changed
from flows.nightly.runners import extraction, label
from flows.run import Progress, Run, open_run
from flows.sources.collect import Collected, Collector
from flows.sources.config import read_plan
from flows.sources.model import Plan, Source
from flows.sources.receive import Receiver, memory_of
from flows.step1_extract.file import our_fault
from flows.summary import Summary

INDEX_UPDATED = "tariff-audit.index.updated"
WAREHOUSE = "tariff-audit.warehouse"
_SOURCES_AT_ONCE = 16

# A flow's parameters are stored by the server, so a function can't be one of them.
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


@dataclass(frozen=True, slots=True)
class Result:
    summary: Summary
    warnings: list[str] = field(default_factory=list)


class PartlyFailed(Exception):
    """Marks the flow run as failed, after all that could be loaded was published."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        summary = self.result.summary
        failed = {
            "these sources failed": [each.source for each in summary.failed_sources],
            "these documents could not be audited": [row["document"] for row in summary.unfinished],
        }
        said = (f"{what}: {', '.join(names)}" for what, names in failed.items() if names)
        return f"published, but {'; '.join(said)}"


class SourcesFailed(PartlyFailed):
    """A source failed, and `keep_going` was not set."""


def _log_failure(flow: object, flow_run: object, state: State) -> None:
    _log(state.message or "the run failed")


@flow(name="tariff-audit-refresh", persist_result=False, on_failure=[_log_failure])
def refresh(
    home: str | None = None,
    sources: str | None = None,
    dask: str | None = None,
    offline: bool = False,
    keep_going: bool = False,
    with_reference: bool = False,
) -> Result:
    """Fetches every source, reads what is new, recomputes what depends on it, and publishes."""
    with _unattended("refresh", home, sources, offline) as (run, plan):
        _take_in(run, plan.sources, dask or os.environ.get("TARIFF_AUDIT_DASK"), offline)
        summary = run.finish(with_reference=with_reference)
    result = Result(summary, _announce(summary, plan, offline))
    if summary.changed_series:
        emit_event(
            INDEX_UPDATED,
            resource={"prefect.resource.id": WAREHOUSE},
            payload={"run_id": summary.run_id, "series": summary.changed_series[:100]},
        )
    if summary.failed_sources and not keep_going:
        raise SourcesFailed(result)
    if summary.unfinished:
        raise PartlyFailed(result)
    return result


@flow(name="tariff-audit-recalculate", persist_result=False, on_failure=[_log_failure])
def recalculate(home: str | None = None, sources: str | None = None) -> Result:
    """Recomputes whatever has changed inputs. It goes by stored hashes, not by the event."""
    with _unattended("recalc", home, sources, offline=False) as (run, plan):
        summary = run.finish()
    result = Result(summary, _announce(summary, plan, offline=False))
    if summary.unfinished:
        raise PartlyFailed(result)
    return result


def refresh_here(
    home: str,
    sources: str | None,
    dask: str | None,
    offline: bool,
    keep_going: bool,
    say: Progress,
    with_reference: bool = False,
) -> Result:
    """For a command, whose server may stop as soon as this returns."""
    token = _progress.set(say)
    try:
        # Prefect may have been imported before the command chose its server.
        with temporary_settings({PREFECT_API_URL: os.environ["PREFECT_API_URL"]}):
            return refresh(home, sources, dask, offline, keep_going, with_reference)
    except PartlyFailed as failure:
        return failure.result
    finally:
        _progress.reset(token)
        for sender in (EventsWorker, APILogWorker):
            with suppress(TimeoutError):
                sender.drain_all(timeout=30)


@task(name="collect", task_run_name="collect {name}", cache_policy=NO_CACHE, persist_result=False)
def collect_source(name: str, collect: Callable[[], Collected]) -> Collected:
    try:
        return collect()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise  # our own disk, which the other sources need too
        return Collected(
            failures=[Refused(str(error.filename or name), error.strerror or str(error))]
        )
    except Exception as error:
        return Collected(failures=[Refused(name, our_fault(error))])


@contextmanager
def _unattended(
    command: str, home: str | None, sources: str | None, offline: bool
) -> Iterator[tuple[Run, Plan]]:
    """A run that nobody watches: if it breaks off, the webhook hears of it."""
    plan = Plan(())
    try:
        _drop_backlog()
        folder, plan = _settings(home, sources)
        with open_run(folder, command, _listener()) as run:
            yield run, plan
    except Exception as error:
        if warning := tell_of_error(_webhook(plan), error, offline):
            get_run_logger().warning("%s", warning)
        raise


def _drop_backlog() -> None:
    """After downtime, Prefect would run every missed night, back to back."""
    context = FlowRunContext.get()
    if context and (this := context.flow_run) and this.deployment_id:
        try:
            drop_late_runs(this.deployment_id, this.parameters)
        except Exception as error:  # they only cost time
            get_run_logger().warning("late runs were not cancelled: %s", error)


def _webhook(plan: Plan) -> str | None:
    return os.environ.get("TARIFF_AUDIT_WEBHOOK") or plan.webhook


def _take_in(run: Run, sources: Sequence[Source], dask: str | None, offline: bool) -> None:
    """Sources are fetched side by side, and loaded in their order by this one writer."""
    with (
        extraction(run, dask) as (start, at_once),
        tempfile.TemporaryDirectory(dir=run.home.building) as spool,
        ThreadPoolTaskRunner[Collected](max_workers=_SOURCES_AT_ONCE) as threads,
        closing(Fetcher(offline=offline)) as fetcher,
    ):
        futures = []
        for source in sources:
            collector = Collector(source, memory_of(run, source), fetcher, Path(spool))
            parameters = {"name": label(source.name), "collect": collector.collect}
            futures.append(threads.submit(collect_source, parameters))
        for source, future in zip(sources, futures, strict=True):
            if source.url and not fetcher.offline:
                run.progress(f"Fetching {source.name}")
            Receiver(run, source, future.result(), start, at_once).receive()


def _listener() -> Progress | None:
    """Dask pickles a flow with the globals that it names, and can't pickle a ContextVar."""
    return _progress.get()


def _settings(home: str | None, sources: str | None) -> tuple[Home, Plan]:
    """A worker runs a flow in a temporary folder, so there is no default data folder here."""
    home = home or os.environ.get("TARIFF_AUDIT_HOME")
    if not home or not Path(home).expanduser().is_absolute():
        raise Refused("TARIFF_AUDIT_HOME", "set it, or the home parameter, to an absolute path")
    folder, file = Home.at(home), sources or os.environ.get("TARIFF_AUDIT_SOURCES")
    return folder, read_plan(Path(file).expanduser() if file else None, folder.path)


def _announce(summary: Summary, plan: Plan, offline: bool) -> list[str]:
    """The warehouse is published by now, and a failure to tell of it must not say otherwise."""
    warnings = list(filter(None, [call_webhook(_webhook(plan), summary, offline)]))
    try:
        create_markdown_artifact(what_changed(summary), key=f"tariff-audit-{summary.command}")
    except Exception as error:
        warnings.append(f"Prefect did not take the run's artifact: {error}")
    for line in (*(f"{s.source} failed: {s.detail}" for s in summary.failed_sources), *warnings):
        get_run_logger().warning("%s", _printable(line))
    _log("; ".join([one_line(summary), *warnings]))
    return warnings


def _log(line: str) -> None:
    """For whoever watches `serve` or a worker. A command prints its own summary."""
    if _listener() is None:
        print(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {_printable(line)}", flush=True)


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
