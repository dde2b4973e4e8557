"""A MkDocs hook that writes the text of every section to search-index.js.

MkDocs' own search fetches its index, which a browser refuses to do for a page opened from a file. A script
may be loaded from one.
"""

import html
import json
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.pages import Page

_HEADING = re.compile(r'<h\d id="([^"]+)">(.*?)<a class="headerlink".*?</h\d>', re.DOTALL)

# These touch on every subject, and should not come before the page that explains it.
_IN_PASSING = (
    "index.md",
    "functions/index.md",
    "architecture.md",
    "performance.md",
    "scoreboard.md",
    "upgrading.md",
    "validation.md",
)

_sections: list[dict[str, str | float]] = []


def on_pre_build(**_: object) -> None:
    _sections.clear()


def on_page_content(content: str, page: Page, **_: object) -> None:
    # After whatever precedes the title, the parts run: anchor, heading, body.
    parts = _HEADING.split(content)[1:]
    headings = parts[1::3]
    for anchor, heading, body in zip(parts[::3], headings, parts[2::3], strict=True):
        _sections.append(
            {
                "address": f"{page.url}#{anchor}",
                "page": _plain(headings[0]),
                "heading": _plain(heading),
                "text": _plain(body),
                "weight": 0.6 if page.file.src_uri in _IN_PASSING else 1,
            }
        )


def on_post_build(config: MkDocsConfig) -> None:
    script = f"const SECTIONS = {json.dumps(_sections)};\n"
    Path(config.site_dir, "search-index.js").write_text(script, encoding="utf-8")


def _plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
