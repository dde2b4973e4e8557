"""How much room text takes in the house font, Calibri at 10 points."""

import math

# In pixels. Any other character is as wide as a digit.
_WIDTHS = {
    3.0: "ijl' ",
    3.5: "I,.:;",
    4.0: "f()-[]{}",
    4.5: "rtJ!",
    5.0: "s/\\",
    5.5: 'czL"',
    6.0: "kvxyFSZ?|",
    6.5: "aegETY#*+<=>^_~",
    8.0: "ABVDGHNU",
    9.5: "OQ&w%",
    11.5: "mMW@",
}
_WIDTH_OF = {character: width for width, characters in _WIDTHS.items() for character in characters}
_DIGIT = 6.8
# Programs differ a little in where they wrap a line.
_SURE_TO_FIT = 0.94
_POINTS_A_LINE = 13.5


def pixels_of(text: str) -> float:
    return sum(_WIDTH_OF.get(character, _DIGIT) for character in text)


def lines_of(text: str, pixels: float) -> int:
    """When it is wrapped in a cell of this width."""
    room = _SURE_TO_FIT * pixels
    lines = 1
    used = 0.0
    for word in text.split(" "):
        width = pixels_of(f"{word} ")
        if used and used + width > room:
            lines += 1
            used = 0
        broken = math.ceil(width / room) - 1
        lines += broken
        used += width - broken * room
    return lines


def row_height(lines: int) -> float:
    """In points."""
    return 3 + _POINTS_A_LINE * lines
