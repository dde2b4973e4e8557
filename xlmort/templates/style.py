"""The one look of every workbook: colours, number formats and the styles of cells."""

from typing import Any

NAVY, BLUE, ORANGE, GREEN, GREY = "#1F3864", "#2E75B6", "#ED7D31", "#548235", "#7F7F7F"
PALE_BLUE, MID_BLUE = "#BDD7EE", "#5B9BD5"
RED = "#9C0006"
INPUT_TAB = "#FFD966"

TEXT, WHOLE, MONEY, DATE = "General", "0", "#,##0", "d mmm yyyy"
PENCE = "#,##0.00"
# For a working cell. An error still shows.
UNSEEN = ";;;"
RATE = "0.000000"
FACTOR = "0.0000%"
VALUE = "0.000"
PERCENT = "0.0%"
YEARLY_RATE = "0.00%"
# The columns that show=working gives for two lives.
WORKING = (TEXT, VALUE, TEXT, "0.00", RATE, "0.00", RATE, YEARLY_RATE, PENCE, RATE, RATE, PENCE)

FONT = {"font_name": "Calibri", "font_size": 10}
_LINE = {"bottom": 1, "bottom_color": "#D9D9D9"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "subtitle": {"font_color": "#595959"},
    "section": {"bold": True, "font_size": 11, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY},
    "heading": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "align": "right"},
    "note": {"font_color": "#404040", "text_wrap": True, "valign": "top"},
    "plain": {},
    "cell": _LINE,
    "total": {"bold": True, "top": 1},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#D9C98C"},
    "printed": {"italic": True, "bg_color": "#EDEDED", **_LINE},
    "xlmort": {"bg_color": "#E4EEF8", **_LINE},
    "check": {"bold": True, "align": "right", **_LINE},
}
PASSED = {"font_color": "#1E6B2F", "bg_color": "#E2F0D9"}
FAILED = {"font_color": RED, "bg_color": "#FFC7CE"}
