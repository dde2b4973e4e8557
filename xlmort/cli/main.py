"""The commands. Each imports what it needs when it runs, so that the rest start quickly."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from xlmort.cli.output import NO_REASON, cell_text, complain, print_report, working
from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.core.version import VERSION

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"xlmort {VERSION}")
        raise typer.Exit


@app.callback()
def xlmort(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Mortality tables, projections, annuities and longevity capital as worksheet formulas."""


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put the workbook.")] = Path(
        "xlmort-demo"
    ),
) -> None:
    """Recalculate the worked examples, and print results beside the published figures."""
    from xlmort.cli.demo import run_demo

    raise typer.Exit(0 if run_demo(folder) else 1)


@app.command("eval", context_settings={"ignore_unknown_options": True})
def evaluate(
    formula: Annotated[
        str,
        typer.Argument(
            help="""Such as '=ANNUITY_DUE("PCMA00",65,5%)', or - to read it from standard input."""
        ),
    ],
) -> None:
    """Calculate one formula. An array is printed tab-separated."""
    from xlmort.functions import journal
    from xlmort.functions.cells import Caller
    from xlmort.hosts.headless.engine import evaluate_formula

    with journal.recording() as used:
        rows = evaluate_formula(sys.stdin.read().lstrip("\ufeff") if formula == "-" else formula, Caller())
    print("\n".join("\t".join(map(cell_text, row)) for row in rows))
    for name, status in used.used.items():
        if status == "reconstructed":
            complain(f"Note: uses {name}; see MORT_INFO")
    reasons = dict.fromkeys(
        f"{cell.code} {cell.reason or NO_REASON}"
        for row in rows
        for cell in row
        if isinstance(cell, XlmortError)
    )
    for reason in reasons:
        complain(reason)
    raise typer.Exit(1 if reasons else 0)


@app.command()
def recalc(
    book: Annotated[Path, typer.Argument(help="An xlsx or xlsm workbook.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save here, and leave BOOK as it is.")
    ] = None,
) -> None:
    """Recalculate a workbook without Excel, keeping its charts and formatting."""
    from xlmort.hosts.headless.recalc import read_workbook, recalculate, save_workbook

    content = read_workbook(book)
    with working(f"Recalculating {book.name}"):
        outcome = recalculate(content, book.name, book.resolve().parent)
    print_report(outcome)
    if output is None and outcome.beyond_the_engine:
        raise wrong_kind(
            "not saved, as that would replace values that only Excel can calculate: use -o to save a copy"
        )
    if output is None and read_workbook(book) != content:
        raise wrong_kind("not saved, as the workbook changed while it was being calculated: run this again")
    save_workbook(output or book, outcome.content)
    print(f"Saved {output or book}")
    raise typer.Exit(1 if outcome.errors else 0)


@app.command()
def new(
    template: Annotated[
        str | None, typer.Argument(help="The template to copy. Leave it out to list them.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file or folder to copy it to.")
    ] = None,
) -> None:
    """List the template workbooks, or copy one."""
    from xlmort.templates.catalogue import TEMPLATES, copy_template

    if template is None:
        for name, description in TEMPLATES.items():
            print(f"{name:<22}{description}")
    else:
        print(f"Created {copy_template(template, output or Path())}")


@app.command()
def check(
    every: Annotated[
        bool, typer.Option("--all", help="Print every figure, not a line for each group.")
    ] = False,
) -> None:
    """Recompute the published figures that need no outside data."""
    from xlmort.cli.check import run_check

    raise typer.Exit(0 if run_check(every) else 1)


@app.command()
def cache(
    action: Annotated[
        str, typer.Argument(metavar="[show|clear]", help="clear is the same as --clear.")
    ] = "show",
    clear: Annotated[
        bool, typer.Option("--clear", help="Empty the cache. Models are fitted again when next needed.")
    ] = False,
) -> None:
    """Show or clear the cache of tables, data and fitted models."""
    from xlmort.cli.cache import clear_cache, show_cache

    if action not in ("show", "clear"):
        raise wrong_kind(f'"{action}" is not an action: use show or clear')
    if clear or action == "clear":
        clear_cache()
    else:
        show_cache()


def main() -> None:
    # A Windows console or pipe may not be able to encode a table's title.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="xlmort")
    except (XlmortError, OSError) as error:
        complain(f"Error: {error.reason if isinstance(error, XlmortError) else error}")
        sys.exit(1)
