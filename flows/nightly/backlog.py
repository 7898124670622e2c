"""Tidies what downtime leaves on the Prefect server: missed runs, and runs whose process died."""

from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import count
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas import filters
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import Cancelled, Crashed, State

_CANCELLING = StateType.CANCELLING
_UNDER_WAY = [StateType.PENDING, StateType.RUNNING, _CANCELLING]
_SECOND_TRY = "second try"
_PAGE = 200  # the most that a server gives


def close_dead_runs(deployment: UUID, home: str) -> None:
    """For a `serve` that is starting: a run that it finds under way has lost its process.

    Its work is tried once more, and only once: it may be what brought the machine down.
    """
    with get_client(sync_client=True) as client:
        found = _runs(client, deployment, _UNDER_WAY)
        dead = [run for run in found if run.parameters.get("home") == home]
        for run in dead:
            ended: State = Crashed(message="tariff-audit serve ended during this run.")
            client.set_flow_run_state(run.id, ended, force=True)
        if any(_SECOND_TRY not in run.tags and run.state_type != _CANCELLING for run in dead):
            client.create_flow_run_from_deployment(deployment, tags=[_SECOND_TRY])


def drop_late_runs(deployment: UUID, parameters: dict[str, object]) -> None:
    """For a run that is starting: it does the work of every overdue run with its parameters."""
    with get_client(sync_client=True) as client:
        for run in list(_runs(client, deployment, [StateType.SCHEDULED], datetime.now(UTC))):
            if _given(run.parameters) == _given(parameters):
                dropped: State = Cancelled(
                    message="Another run has done the work of this late one."
                )
                client.set_flow_run_state(run.id, dropped, force=True)


def _given(parameters: dict[str, object]) -> dict[str, object]:
    """A run that has started also lists the defaults, all of which are None or False."""
    return {name: value for name, value in parameters.items() if value}


def _runs(
    client: SyncPrefectClient, deployment: UUID, types: list[StateType], due: datetime | None = None
) -> Iterator[FlowRun]:
    wanted = filters.FlowRunFilter(
        deployment_id=filters.FlowRunFilterDeploymentId(any_=[deployment]),
        state=filters.FlowRunFilterState(type=filters.FlowRunFilterStateType(any_=types)),
        expected_start_time=filters.FlowRunFilterExpectedStartTime.model_validate({"before_": due}),
    )
    for offset in count(0, _PAGE):
        page = client.read_flow_runs(
            flow_run_filter=wanted, sort=FlowRunSort.ID_DESC, limit=_PAGE, offset=offset
        )
        yield from page
        if len(page) < _PAGE:
            return
