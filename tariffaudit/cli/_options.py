"""Options that several commands share."""

from pathlib import Path

import click

sources_option = click.option(
    "--sources",
    type=click.Path(dir_okay=False, path_type=Path),
    envvar="TARIFF_AUDIT_SOURCES",
    help="A TOML file of sources, in place of the built-in ones.",
)
dask_option = click.option(
    "--dask",
    metavar="N|ADDRESS",
    envvar="TARIFF_AUDIT_DASK",
    help="Extract on N local Dask workers, or on the cluster at ADDRESS.",
)
reference_option = click.option(
    "--with-reference", is_flag=True, help="Count the reference set too, beside your documents."
)
reviewer_option = click.option(
    "--by",
    "reviewer",
    metavar="NAME",
    envvar="TARIFF_AUDIT_REVIEWER",
    help="Who decides.  [default: $TARIFF_AUDIT_REVIEWER, or your login]",
)
