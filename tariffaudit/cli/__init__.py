"""The `tariff-audit` command.

Each module here is a command: it defines a click `command`, and is imported only when it is
called or listed. It reads `tariffaudit.settings` for `--home` and `--offline`, and may let
`Refused` and `WarehouseError` rise: they become one line and an exit code.
"""

import atexit
import difflib
import gc
import importlib
import os
import pkgutil
import shlex
import sys
from enum import IntEnum
from typing import Any, NoReturn

import click

from extractors.errors import Refused
from tariffaudit import settings
from tariffaudit.terminal.text import plain
from warehouse.errors import StorageError, WarehouseError, is_interrupt

_INTERRUPTED = "interrupted. What was published before is untouched."
_OTHER_WORDS = {"audit": "add", "check": "add", "delete": "remove", "rm": "remove"}
_OTHER_WORDS |= {"fetch": "refresh", "update": "refresh", "sql": "query", "help": "--help"}


class Exit(IntEnum):
    DONE = 0
    FINDINGS = 1  # only under --fail-on-discrepancy
    REFUSED = 2  # a wrong call, or input that we will not take
    SOURCE_FAILED = 3
    COULD_NOT_FINISH = 4  # a full disk, or a fault of ours
    INTERRUPTED = 130


def _export(context: click.Context, option: click.Parameter, value: str | bool | None) -> None:
    """Puts an option in the environment for as long as the command runs."""
    if not value:
        return
    name = settings.HOME_VARIABLE if option.name == "home" else settings.OFFLINE_VARIABLE
    context.meta[f"{option.name}_given"] = True
    before = os.environ.get(name)
    os.environ[name] = "1" if value is True else str(value)
    context.call_on_close(
        lambda: os.environ.pop(name, None) if before is None else os.environ.update({name: before})
    )


def _shared_options() -> list[click.Parameter]:
    common: dict[str, Any] = {"callback": _export, "expose_value": False, "is_eager": True}
    return [
        click.Option(
            ["--home"],
            type=click.Path(file_okay=False),
            metavar="FOLDER",
            help=f"The data folder.  [default: ${settings.HOME_VARIABLE}, or ./data]",
            **common,
        ),
        click.Option(
            ["--offline"],
            is_flag=True,
            help=f"Fetch nothing. {settings.OFFLINE_VARIABLE}=1 does the same.",
            **common,
        ),
    ]


def _stop(message: str, code: Exit) -> NoReturn:
    lines = "\n".join(plain(line) for line in message.splitlines())
    click.echo(f"Error: {lines}", err=True)
    raise click.exceptions.Exit(code)


def _suggestion(given: str, names: list[str]) -> str:
    word = given.casefold()
    if "." in word or "/" in word:
        return f" To audit a file: tariff-audit add {shlex.quote(given)}"
    known = {name: name for name in names} | _OTHER_WORDS
    near = [name for name in names if name.startswith(word)]
    near = near or [known[each] for each in difflib.get_close_matches(word, known, 1)]
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        command.name = cmd_name
        taken = {option.name for option in command.params}
        command.params += [option for option in _shared_options() if option.name not in taken]
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """click's own suggestion knows only commands that have been imported."""
        given, names = args[0], self.list_commands(ctx)
        if given not in names and not given.startswith("-") and not ctx.resilient_parsing:
            ctx.fail(plain(f"No such command '{given}'.{_suggestion(given, names)}"))
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (KeyboardInterrupt, click.Abort):
            _stop(_INTERRUPTED, Exit.INTERRUPTED)
        except StorageError as error:
            _stop(str(error), Exit.COULD_NOT_FINISH)
        except (Refused, WarehouseError) as error:
            _stop(str(error), Exit.REFUSED)
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
            _stop(_os_error(error), Exit.REFUSED)
        except OSError as error:
            _stop(_os_error(error), Exit.COULD_NOT_FINISH)
        except Exception as error:
            if is_interrupt(error):
                _stop(_INTERRUPTED, Exit.INTERRUPTED)
            if os.environ.get("TARIFF_AUDIT_DEBUG"):
                raise
            _stop(
                f"a fault in tariff-audit ({type(error).__name__}: {error}). "
                "TARIFF_AUDIT_DEBUG=1 shows where.",
                Exit.COULD_NOT_FINISH,
            )


def _os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


@click.group(
    "tariff-audit",
    cls=_Commands,
    params=_shared_options(),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="tariff-audit", prog_name="tariff-audit")
def main() -> None:
    """Recompute the figures in Indian electricity tariff orders, and flag what disagrees.

    \b
    Example:
      tariff-audit refresh
      tariff-audit add order.pdf
      tariff-audit desk

    \b
    Exit codes:
      0  done, with or without findings
      1  findings, under --fail-on-discrepancy
      2  a wrong call, or refused input
      3  published, but a source failed
      4  could not finish, as on a full disk
    """
    # An audit makes millions of small objects; looking for cycles less often saves a sixth.
    gc.set_threshold(50_000, 20, 100)
    atexit.register(gc.freeze)  # and at the end, there is no need to look at all
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin
    # A console in a legacy code page can't show ₹; that must not end a run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
