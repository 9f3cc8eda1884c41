"""The commands, their arguments and their exit status."""

import atexit
import gc
from pathlib import Path
from typing import Annotated

import typer

from cadlink import api
from cadlink.cli import display
from cadlink.errors import DesignError

app = typer.Typer(
    help="Describe a motion, get a one-motor mechanism that you can print, screw together and turn.",
    epilog="Exit status: 0 done; 1 no design meets the task, or the kit fails a check; 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

TaskName = Annotated[str, typer.Argument(metavar="TASK", help="A task file, or a template's name.")]
Folder = Annotated[Path | None, typer.Option("-o", "--output", metavar="DIR", help="By default, output/<task name>.")]
Solver = Annotated[str, typer.Option(metavar="NAME", help="For exact synthesis: builtin or phcpack.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="For exact synthesis: a Dask scheduler to share the paths with.")
]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"cadlink {version('cadlink')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def new(
    template: Annotated[str | None, typer.Argument(metavar="[TEMPLATE]", help="Or `printer`, for a profile.")] = None,
    out: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="By default, TEMPLATE.toml.")
    ] = None,
) -> None:
    """Write a commented task file to edit, or list the templates."""
    with display.messages():
        if template is None:
            display.show_templates(api.templates())
            return
        path = api.new(template, out)
        next_step = "name it in a task as [build] printer" if template == "printer" else f"run: cadlink build {path}"
        display.say(f"Wrote {path}. Edit it, then {next_step}")


@app.command()
def solve(task: TaskName, out: Folder = None, solver: Solver = "builtin", scheduler: Scheduler = None) -> None:
    """Find and rank linkages for a task, and write designs.json."""
    from cadlink.synthesis.designs_file import designs_path
    from cadlink.tasks import load_task

    with display.messages():
        loaded = load_task(task)
        with display.progress_bars() as progress:
            solution = api.solve(loaded, out, progress, solver=solver, scheduler=scheduler)
        display.show_designs(solution)
        display.say(f"Wrote {len(solution.designs)} designs to {designs_path(api.output_folder(loaded, out))}")


@app.command()
def build(
    task: TaskName,
    out: Folder = None,
    pick: Annotated[int | None, typer.Option(metavar="N", help="Build the design of this rank, from 1.")] = None,
    solver: Solver = "builtin",
    scheduler: Scheduler = None,
) -> None:
    """Solve a task, then make, check and export a printable kit."""
    with display.messages():
        with display.progress_bars() as progress:
            built = api.build(task, out, pick, progress, solver=solver, scheduler=scheduler)
        display.show_designs(built.solution, built.designs)
        display.show_kit(built)


@app.command()
def check(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `build` wrote.")]) -> None:
    """Check a built kit again, from its files."""
    with display.messages():
        with display.progress_bars() as progress:
            faults = api.check(folder, progress)
        if faults:
            raise DesignError(
                "\n".join([f"The kit in {folder} fails its checks:", *(f"- {fault}" for fault in faults)])
            )
        display.say(f"No fault found in {folder}")


def main() -> None:
    # Sweeping the libraries' objects at exit would take a fifth of a small solve's time.
    atexit.register(gc.freeze)
    app(prog_name="cadlink")
