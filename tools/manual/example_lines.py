"""A MkDocs hook that marks each line of an example, so that a long formula wraps under its own start."""

import re

_BLOCK = re.compile(r"(?<=<pre><code>).*?(?=</code></pre>)", re.DOTALL)
_CELL_AND_FORMULA = re.compile(r"^([A-Z]\d+) +(=.*)\n", re.MULTILINE)


def on_page_content(content: str, **_: object) -> str:
    # The style sheet draws the cell's address, which keeps it out of whatever the reader copies.
    line = r'<span class="formula" data-cell="\1">\2\n</span>'
    return _BLOCK.sub(lambda block: _CELL_AND_FORMULA.sub(line, block[0]), content)
