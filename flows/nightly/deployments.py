"""The deployments of `tariff-audit serve`: those of prefect.yaml, without a work pool."""

import asyncio
import signal
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from prefect.deployments import arun_deployment
from prefect.deployments.runner import EntrypointType
from prefect.events import DeploymentEventTrigger
from prefect.runner import Runner
from prefect.schedules import Cron

from flows.nightly import TIMEZONE
from flows.nightly.backlog import close_dead_runs
from flows.nightly.pipeline import INDEX_UPDATED, WAREHOUSE, recalculate, refresh

# Events that come within this time start one recalculation between them.
_GATHER = timedelta(seconds=10)


async def serve(
    settings: dict[str, Any], dask: str | None, cron: str, now: bool, ready: Callable[[], None]
) -> None:
    """Runs until SIGINT or SIGTERM. `settings` are the parameters that both flows take."""
    trigger = DeploymentEventTrigger(
        name="index-updated",
        expect={INDEX_UPDATED},
        match={"prefect.resource.id": WAREHOUSE},
        within=_GATHER,
        schedule_after=_GATHER,
    )
    by_module = EntrypointType.MODULE_PATH
    nightly = await refresh.ato_deployment(
        "nightly",
        schedule=Cron(cron, timezone=TIMEZONE, slug="nightly"),
        parameters=settings | {"dask": dask},
        entrypoint_type=by_module,
        paused=False,
    )
    on_event = await recalculate.ato_deployment(
        "on-index-update",
        triggers=[trigger],
        parameters=settings,
        entrypoint_type=by_module,
        paused=False,
    )
    runner = Runner(name="tariff-audit", limit=1, query_seconds=5)
    nightly_id = await runner.aadd_deployment(nightly)
    for deployment in (nightly_id, await runner.aadd_deployment(on_event)):
        await asyncio.to_thread(close_dead_runs, deployment, settings["home"])
    if now:
        await arun_deployment(nightly_id, timeout=0)
    # Set outright: a shell starts a background job with SIGINT ignored.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, runner.handle_sigterm)
    asyncio.get_running_loop().call_soon(ready)
    await runner.start()
