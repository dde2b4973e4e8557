"""Where the xlmort command starts."""

import io
import sys

from xlmort.cli.output import complain
from xlmort.core.errors import XlmortError


def main() -> None:
    # A Windows console or pipe may not be able to encode a table's title.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        match sys.argv[1:]:
            # Loading the parser of commands takes longer than calculating a formula does.
            case ["eval", formula] if formula.startswith("="):
                from xlmort.cli.formula import print_formula

                sys.exit(0 if print_formula(formula) else 1)
            case _:
                from xlmort.cli.main import app

                app(prog_name="xlmort")
    except (XlmortError, OSError) as error:
        complain(f"Error: {error.reason if isinstance(error, XlmortError) else error}")
        sys.exit(1)
