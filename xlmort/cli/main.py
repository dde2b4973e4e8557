"""The commands. Each imports what it needs when it runs, so that the rest start quickly."""

from pathlib import Path
from typing import Annotated

import typer

from xlmort.cli.paths import from_home, matching_files, one_matching_file
from xlmort.core.errors import wrong_kind
from xlmort.core.version import VERSION

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

_Book = Annotated[Path, typer.Argument(help="An xlsx or xlsm workbook.", callback=one_matching_file)]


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
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to put the workbook.", callback=from_home)
    ] = Path("xlmort-demo"),
) -> None:
    """Recalculate the worked examples, and print results beside the published figures."""
    from xlmort.cli.demo import run_demo

    raise typer.Exit(0 if run_demo(folder) else 1)


@app.command()
def docs() -> None:
    """Open the manual in your browser. It needs no network."""
    from xlmort.hosts.manual import first_page, open_in_browser

    page = first_page()
    print(f"Opened {page}" if open_in_browser(page) else f"No browser would start. Open this file: {page}")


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
    from xlmort.cli.formula import print_formula

    raise typer.Exit(0 if print_formula(formula) else 1)


@app.command()
def recalc(
    book: _Book,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Save here, and leave BOOK as it is.", callback=from_home),
    ] = None,
    libreoffice: Annotated[
        bool,
        typer.Option("--libreoffice", help="Calculate in LibreOffice. The output may then be an ods file."),
    ] = False,
    spill: Annotated[
        bool,
        typer.Option("--spill", help="Let array formulas spill again, after openpyxl has fixed their sizes."),
    ] = False,
) -> None:
    """Recalculate a workbook without Excel, keeping its charts and formatting."""
    from xlmort.cli.workbooks import run_recalc

    raise typer.Exit(0 if run_recalc(book, output, libreoffice, spill) else 1)


@app.command()
def freeze(
    book: _Book,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="Where to save the copy.", callback=from_home)
    ],
) -> None:
    """Save a copy that opens anywhere: xlmort formulas become values, and are recorded on an added sheet."""
    from xlmort.cli.workbooks import run_freeze

    raise typer.Exit(0 if run_freeze(book, output) else 1)


@app.command()
def export(
    basis: Annotated[str, typer.Argument(help='A name or a handle, such as "PCMA00 + 1.5% p.a.".')],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The workbook to create.", callback=from_home)
    ],
    name: Annotated[str, typer.Option(help="The start of each function's name.")] = "BASIS",
    years: Annotated[
        str | None,
        typer.Option(help="The valuation years to cover, such as 2025-2040. Default: 60 from the base date."),
    ] = None,
) -> None:
    """Export a basis as rates, with LAMBDA functions that need no Python; or a projection as factors."""
    from xlmort.cli.workbooks import run_export

    run_export(basis, output, name, years)


@app.command("import")
def import_files(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...", help="A CMI Library volume, a grid of factors or improvements, or a table."
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="Default: the projection's title, or the sheet's or file's name.")
    ] = None,
    options: Annotated[
        str | None,
        typer.Option(
            help='As for LIBRARY_PROJECTION or MORT_TABLE, such as "kind=improvements; sheet=Males".'
        ),
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace what has the same name.")] = False,
    show: Annotated[bool, typer.Option("--list", help="List the library.")] = False,
    remove: Annotated[str | None, typer.Option(metavar="NAME", help="Remove this from the library.")] = None,
) -> None:
    """Add your own projections and tables to your library, to be used by name."""
    from xlmort.cli.imports import list_imports, remove_import, run_import

    if bool(files) + show + (remove is not None) != 1:
        raise wrong_kind("give files to import, or --list, or --remove NAME")
    if files:
        run_import(matching_files(files), name, options, replace)
    elif remove is not None:
        remove_import(remove)
    else:
        list_imports()


_LibreOffice = Annotated[
    bool, typer.Option("--libreoffice", help="The LibreOffice Calc add-in, in place of Excel's.")
]


@app.command()
def install(
    libreoffice: _LibreOffice = False,
    to: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Only build the add-in, into this folder. Works on any system.",
            callback=from_home,
        ),
    ] = None,
) -> None:
    """Install the add-in for this user. It is safe to repeat, and is needed after each upgrade."""
    from xlmort.cli.add_ins import run_install

    raise typer.Exit(0 if run_install(libreoffice, to) else 1)


@app.command()
def uninstall(libreoffice: _LibreOffice = False) -> None:
    """Remove the add-in. Your workbooks, cache and other settings stay."""
    from xlmort.cli.add_ins import run_uninstall

    run_uninstall(libreoffice)


@app.command()
def doctor(libreoffice: _LibreOffice = False) -> None:
    """Check for each known reason why the add-in fails, and say what to do."""
    from xlmort.cli.add_ins import run_doctor

    raise typer.Exit(0 if run_doctor(libreoffice) else 1)


@app.command()
def new(
    template: Annotated[
        str | None, typer.Argument(help="The template to copy. Leave it out to list them.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file or folder to copy it to.", callback=from_home),
    ] = None,
) -> None:
    """List the template workbooks, or copy one."""
    from xlmort.templates.catalogue import TEMPLATES, copy_template

    if template is None:
        for name, description in TEMPLATES.items():
            print(f"{name:<26}{description}")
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
    """Show or clear the cache of tables, data, fitted models and simulations."""
    from xlmort.cli.cache import clear_cache, show_cache

    if action not in ("show", "clear"):
        raise wrong_kind(f'"{action}" is not an action: use show or clear')
    if clear or action == "clear":
        clear_cache()
    else:
        show_cache()
