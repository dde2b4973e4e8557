"""Turns a file's sheets into entries for the user's library."""

import re
from pathlib import Path

from xlmort.core.errors import XlmortError, quoted, wrong_kind
from xlmort.core.mortality.mortality import LIMITING_AGE
from xlmort.core.names import squeeze
from xlmort.functions.arguments.ranges import chosen_rows, decimal_mark, projection_recipe, table_recipe
from xlmort.functions.handles.named_projections import library_name, reads_as_built_in
from xlmort.functions.handles.stored.makers import PROJECTION, TABLE, makers
from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.functions.handles.text.basis_text import BasisText, parse_basis
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions
from xlmort.sources.described import IMPORTED, RECONSTRUCTED
from xlmort.sources.formats.cell_text import Grid
from xlmort.sources.formats.files import read_file, read_sheets
from xlmort.sources.formats.soa_export_layout import is_export, without_metadata
from xlmort.sources.grids.labelled_rows import is_blank, text_of
from xlmort.sources.grids.long_tables import conditions_in
from xlmort.sources.grids.surface_grid import first_grid, has_years, is_wide
from xlmort.sources.published import built_in_models, cmi_tables
from xlmort.sources.published.library_names import entry_for
from xlmort.sources.readers import projection_grid
from xlmort.sources.storage.user_library import Imported

# Written on an exported reconstruction, so that it cannot come back as the real thing.
RECONSTRUCTION_MARK = "Reconstructed by xlmort: not the publisher's own figures"
NAME_LABEL = "Projection"
ASSUMPTION_LABELS = "Limiting age", "Natural timing"

# Users may have imported these before they were built in, and must be able to replace them.
_MAY_BE_IMPORTED = ("Scale G2 male", "Scale G2 female", "CPM-B male", "CPM-B female")

_TITLE_ROWS = 12
_NAMING = re.compile(r"^(projection( name)?|name|title|sheet \d+)\b\W*", re.IGNORECASE)
_QUALIFYING = re.compile(r"\W*(with|plus|subject to|adjusted|less|minus|times)\b", re.IGNORECASE)


def read_entries(path: Path, name: str | None, options: str | None) -> list[Imported]:
    """An entry for each sheet, but for notes. Nothing is saved."""
    chosen = _option_in(options, "sheet")
    mark = decimal_mark({"decimal": _option_in(options, "decimal").lower()})
    sheets = [(chosen, read_file(path, chosen, mark))] if chosen else list(read_sheets(path, mark))
    if name and len(sheets) > 1:
        raise wrong_kind(
            f"{quoted(path.name)} has several sheets, so one name will not do: add --options "
            f'"sheet={sheets[0][0]}"'
        )
    entries = []
    for sheet, grid in sheets:
        source = f"{path.name}, sheet {sheet}" if sheet else path.name
        try:
            entries.append(
                _entry(grid, name, sheet, sheet if len(sheets) > 1 or chosen else path.stem, source, options)
            )
        except XlmortError as error:
            raise XlmortError(error.code, f"{source}: {error.reason}") from None
    if not entries:
        raise wrong_kind(f"{quoted(path.name)} holds only notes: give a file of rates or factors")
    return entries


def _option_in(options: str | None, name: str) -> str:
    """For the few options that are needed before it is known whose options they are."""
    found = re.search(rf"(?:^|[;,])\s*{name}\s*=([^;]*?)(?=;|,\s*\w+\s*=|$)", options or "", re.IGNORECASE)
    return found[1].strip().strip('"') if found else ""


def _is_a_projection(grid: Grid, options: str | None) -> bool:
    """One year of a grid of rates by year is a table."""
    if _option_in(options, "kind").lower() in projection_grid.KINDS:
        return True
    is_one_year = _option_in(options, "year") or (_option_in(options, "column") and is_wide(grid))
    return has_years(grid) and not is_one_year


def _entry(
    grid: Grid, name: str | None, sheet: str | None, fallback: str | None, source: str, options: str | None
) -> Imported:
    where = _option_in(options, "where")
    mark = _option_in(options, "decimal").lower()
    grid = chosen_rows(grid, {"where": conditions_in(where) if where else (), "decimal": mark})
    kind = (
        PROJECTION
        if _is_a_projection(without_metadata(grid) if is_export(grid) else grid, options)
        else TABLE
    )
    function = functions()["LIBRARY_PROJECTION" if kind == PROJECTION else "MORT_TABLE"]
    settings = function.parameters[-1].kind.read("options", options, Caller())
    name = name or settings["name"] or (_title(grid, sheet) if kind == PROJECTION else None) or fallback or ""
    name = (kind == PROJECTION and library_name(name)) or " ".join(name.split())
    _check_name(name, kind)
    settings["name"] = name
    if kind == TABLE:
        recipe = table_recipe(grid, settings)
    else:
        limit, timing = (_labelled(grid, label) for label in ASSUMPTION_LABELS)
        if limit and (age := re.fullmatch(r"age (\d{2,3}) ends life", limit)):
            settings["limiting_age"] = settings["limiting_age"] or int(age[1])
        settings["natural_timing"] = settings["natural_timing"] or timing
        if entry := entry_for(name):
            settings |= {
                "limiting_age": LIMITING_AGE,
                "natural_timing": "1 July" if entry.natural_month == 7 else "1 January",
            }
        recipe = projection_recipe(grid if is_export(grid) else first_grid(grid), settings)
    saved = recipe.to_json()
    makers()[kind].build(Recipe.from_json(saved))  # so that nothing is saved that cannot be opened
    is_marked = any(RECONSTRUCTION_MARK in row for row in grid[:_TITLE_ROWS])
    return Imported(name, source, RECONSTRUCTED if is_marked else IMPORTED, saved)


def _title(grid: Grid, sheet: str | None) -> str | None:
    """A sheet's tab is too short for many names, so a title above the grid comes first."""
    lines = [text_of(row) for row in grid[:_TITLE_ROWS] if not is_blank(row)]
    # "Based on Long Cohort", or "Medium Cohort" above "with a 1% minimum", is not that projection.
    texts = [
        _NAMING.sub("", line)
        for line, following in zip(lines, [*lines[1:], ""], strict=True)
        if not _QUALIFYING.match(following)
    ]
    return _labelled(grid, NAME_LABEL) or next(filter(None, map(library_name, [*texts, sheet or ""])), None)


def _labelled(grid: Grid, label: str) -> str | None:
    return next((row[1] for row in grid[:_TITLE_ROWS] if row[0] == label and isinstance(row[1], str)), None)


def _check_name(name: str, kind: str) -> None:
    if kind == PROJECTION and entry_for(name):
        return
    if not re.fullmatch(r"[^\W\d_][^#+\"]{1,79}", name) or parse_basis(name) != BasisText(name):
        raise wrong_kind(
            f"{quoted(name)} cannot be a name: give --name of 2 to 80 characters, starting with a letter, "
            "with no # or +"
        )
    if (
        (reads_as_built_in(name) and reads_as_built_in(name) not in _MAY_BE_IMPORTED)
        or squeeze(name) in (*cmi_tables.BY_KEY, *built_in_models.SPELLINGS)
        or re.match(r"(soa|t)\d+$", squeeze(name))
    ):
        raise wrong_kind(f"{quoted(name)} already means something in xlmort: give another with --name")
