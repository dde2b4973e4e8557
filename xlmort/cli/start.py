"""Where the xlmort command starts."""

import gc
import sys

from xlmort.cli.output import complain, write_utf8
from xlmort.core.errors import XlmortError

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    write_utf8()
    try:
        match sys.argv[1:]:
            # Loading the parser of commands takes longer than calculating a formula does.
            case ["eval", formula] if formula.startswith("="):
                sys.exit(0 if _print_formula(formula) else 1)
            case _:
                from xlmort.cli.main import app

                # Typer would read "book [1].xlsx" as a pattern, and open "book 1.xlsx". See paths.py.
                app(prog_name="xlmort", windows_expand_args=False)
    except (XlmortError, OSError) as error:
        complain(f"Error: {error.reason if isinstance(error, XlmortError) else error}")
        sys.exit(1)


def _print_formula(formula: str) -> bool:
    # Most of this short life goes on loading code, in which the collector would search for garbage in vain.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from xlmort.cli.formula import print_formula

    has_no_error = print_formula(formula)
    gc.freeze()  # Python would search once more as it ends.
    return has_no_error
