"""Makes the warehouse anew from the archive and the auditors' entries."""

from flows.home import Home
from flows.run import Progress, open_run
from flows.summary import Summary
from warehouse.errors import WarehouseError


def rebuild(
    home: Home,
    progress: Progress | None = None,
    *,
    force: bool = False,
    with_reference: bool = False,
) -> Summary:
    """Publishes nothing if a file can't be read again, unless `force` accepts the loss."""
    if not home.warehouse.exists() and not home.archive.journal():
        raise WarehouseError(f"there is no archive in {home.path} to rebuild from")
    with open_run(home, "rebuild", progress, rebuild=True, force=force) as run:
        if run.summary.refused and not force:
            lost = "".join(f"\n  {each.name}: {each.detail}" for each in run.summary.refused)
            raise WarehouseError(
                f"nothing was rebuilt, since these files would be lost:{lost}\n"
                "Add them again, or rebuild without them with --force."
            )
        return run.finish(with_reference=with_reference)
