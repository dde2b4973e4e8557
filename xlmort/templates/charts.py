"""Charts in the house style."""

from collections.abc import Mapping, Sequence
from itertools import chain, repeat
from typing import Any

from xlmort.templates.style import NAVY

WHOLE_AXIS = {"num_format": "0", "label_position": "low"}

_KINDS = {
    "scatter": {"type": "scatter", "subtype": "straight"},
    "stacked column": {"type": "column", "subtype": "stacked"},
}
_AXIS = {"name_font": {"size": 9, "bold": False}, "num_font": {"size": 9}, "line": {"color": "#BFBFBF"}}
_GRID = {"major_gridlines": {"visible": True, "line": {"color": "#E5E5E5"}}}


def dots(colour: str) -> dict[str, Any]:
    """The look of a series that has points and no line."""
    marker = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"none": True}, "marker": marker}


def chart_of(
    workbook: Any,
    kind: str,
    series: Sequence[tuple[str, str, str]],
    colours: Sequence[str],
    looks: Sequence[Mapping[str, Any]],
) -> Any:
    chart = workbook.add_chart(_KINDS.get(kind, {"type": kind}))
    for (name, categories, values), colour, own in zip(
        series, colours, chain(looks, repeat({})), strict=False
    ):
        look = (
            {"line": {"color": colour, "width": 2}}
            if kind == "scatter"
            else {"fill": {"color": colour}, "gap": 60}
        )
        chart.add_series(
            {"name": name, "categories": f"={categories}", "values": f"={values}", **look, **own}
        )
    chart.set_legend({"position": "bottom", "font": {"size": 9}} if len(series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    return chart


def label(
    chart: Any, kind: str, titles: tuple[str, str, str], x_axis: Mapping[str, Any], y_axis: Mapping[str, Any]
) -> None:
    title, categories, values = titles
    category_axis = {"name": categories, **_AXIS, **x_axis}
    value_axis = {"name": values, **_AXIS, **_GRID, **y_axis}
    # XlsxWriter names a bar chart's axes by where they are drawn.
    chart.set_x_axis(value_axis if kind == "bar" else category_axis)
    chart.set_y_axis(category_axis if kind == "bar" else value_axis)
    chart.set_title({"name": title, "name_font": {"size": 11, "color": NAVY}})
