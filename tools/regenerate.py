"""Rewrites a checkout's generated files: python tools/regenerate.py [--data FOLDER]"""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from calibrate_psplines import calibrate_psplines

from xlmort.core.errors import XlmortError
from xlmort.hosts.excel import vba_wrappers
from xlmort.sources.published import reconstructions
from xlmort.sources.published.built_in_models import PARAMETER_FILE
from xlmort.sources.published.library import measured_errors, open_projection
from xlmort.sources.storage.atomic import write_whole
from xlmort.templates import basis_comparison, llma_index, self_test
from xlmort.templates.cmi import workbook as cmi
from xlmort.templates.experience import workbook as experience
from xlmort.templates.fitting import workbook as fitting
from xlmort.templates.ica import workbook as ica
from xlmort.templates.illustrative import workbook as illustrative
from xlmort.templates.lee_carter import workbook as lee_carter
from xlmort.templates.pricing import workbook as pricing
from xlmort.templates.scheme import hedges, valuation

from reference import function_reference, type_stub
from refit_library import refit_library
from refit_lockwood import refit_parameters
from scoreboard import library_errors, scoreboard_page

CHECKOUT = Path(__file__).resolve().parents[1]

TEXT_FILES: dict[str, Callable[[], str]] = {
    "xlmort/__init__.pyi": type_stub,
    "xlmort/sources/published/data/library_errors.csv": library_errors,
    "docs/scoreboard.md": scoreboard_page,
    **function_reference(),
    "vba/XlmortFunctions.bas": vba_wrappers.functions_module,
    "vba/XlmortRegistry.cls": vba_wrappers.registry_module,
}
WORKBOOKS: dict[str, Callable[[], bytes]] = {
    "workbook-templates/cmi-worked-examples.xlsx": cmi.build,
    "workbook-templates/cmi-illustrative-values.xlsx": illustrative.build,
    "workbook-templates/basis-comparison.xlsx": basis_comparison.build,
    "workbook-templates/ica-capital.xlsx": ica.build,
    "workbook-templates/model-fitting.xlsx": fitting.build,
    "workbook-templates/lee-carter.xlsx": lee_carter.build,
    "workbook-templates/annuity-pricing.xlsx": pricing.build,
    "workbook-templates/pension-scheme.xlsx": valuation.build,
    "workbook-templates/longevity-hedges.xlsx": hedges.build,
    "workbook-templates/experience-study.xlsx": experience.build,
    "workbook-templates/llma-index.xlsx": llma_index.build,
    "workbook-templates/self-test.xlsx": self_test.build,
}


def regenerate(
    data: Annotated[
        Path | None,
        typer.Option(help="Also refit the built-in models from this folder's cmi/ and ons/ files."),
    ] = None,
) -> None:
    """Write the templates, the VBA wrappers, the function reference and the type stub again."""
    if not (CHECKOUT / "pyproject.toml").is_file():
        raise SystemExit("Run this from a checkout of xlmort, installed with pip install -e")
    if data is not None:
        try:
            _write(PARAMETER_FILE, refit_parameters(data).encode())
            _write(reconstructions.LAMBDA_FILE, calibrate_psplines(data).encode())
            reconstructions.calibrated_lambdas.cache_clear()
            _write(reconstructions.PARAMETER_FILE, refit_library(data))
        except XlmortError as error:
            raise SystemExit(f"Error: {error.reason}") from None
    for name, text in TEXT_FILES.items():
        _write(CHECKOUT / name, text().encode())
        measured_errors.cache_clear()
        open_projection.cache_clear()
    for name, workbook in WORKBOOKS.items():
        _write(CHECKOUT / name, workbook())


def _write(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        write_whole(path, content)
        print(f"Wrote {path.relative_to(CHECKOUT)}")


if __name__ == "__main__":
    # An empty cache and library, so that no older result and no import is saved in a template.
    with tempfile.TemporaryDirectory() as home:
        os.environ["XLMORT_HOME"] = os.environ["XLMORT_LIBRARY"] = home
        typer.run(regenerate)
