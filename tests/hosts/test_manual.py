"""The manual as it is built and opened: from a folder, with no server and no network."""

import os
import re
import shutil
import subprocess
import sys
from urllib.parse import quote, unquote, urlsplit

import pytest
from typer.testing import CliRunner

from xlmort.cli.main import app
from xlmort.hosts import manual
from xlmort.hosts.excel.bridge import PROCEDURES

from support import CHECKOUT, refused


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manuel d'été")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(build, cwd=CHECKOUT, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stderr
    return folder


def test_everything_that_a_page_loads_or_links_to_is_a_file_beside_it(site):
    pages = list(site.rglob("*.html"))
    assert len(pages) == len(list(CHECKOUT.glob("docs/**/*.md")))
    for page in pages:
        for address in re.findall(r'(?:href|src)="([^"]+)"', page.read_text(encoding="utf-8")):
            if address != "data:,":
                assert (page.parent / (unquote(urlsplit(address).path) or page.name)).is_file(), address
    for name in ("style.css", "search.js"):
        assert not re.search(r"url\(|@import|fetch|https?:", (site / name).read_text(encoding="utf-8"))


def test_no_table_or_list_is_left_as_a_paragraph(site):
    """MkDocs wants a blank line before each, which other readers of Markdown do not."""
    for page in site.rglob("*.html"):
        for paragraph in re.findall(r"(?s)<p>(.*?)</p>", page.read_text(encoding="utf-8")):
            assert not re.search(r"(?m)^(- |\d\. |\|)", paragraph), (page.name, paragraph)


def links_found_by(query, page, profile):
    browser = shutil.which("chromium")
    if browser is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not installed")
    flags = [
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={profile}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium will not start as root without it.
    address = f"{page.as_uri()}?q={quote(query)}"
    done = subprocess.run(
        [browser, *flags, "--dump-dom", address], capture_output=True, check=True, timeout=180
    )
    [results] = re.findall(r'(?s)<section id="searchResults".*?</section>', done.stdout.decode())
    return re.findall(r'href="([^"]+)"', results)


@pytest.mark.parametrize(
    ("query", "page", "first"),
    [
        ("annuity_due", "index.html", ["./functions/pricing.html#annuity_due"]),
        ("What are US segment rates?", "functions/index.html", ["../pricing.html#us-segment-rates"]),
        ("annuity xylophone", "index.html", []),
    ],
)
def test_search_works_in_a_real_browser(site, tmp_path, query, page, first):
    assert links_found_by(query, site / page, tmp_path)[:1] == first


@pytest.fixture
def opened(folder, monkeypatch):
    """What the system was asked to open, for a manual that is in `folder`."""
    asked = []
    monkeypatch.setattr(manual, "shipped_folder", lambda name: folder)
    monkeypatch.setattr("webbrowser.open", lambda address: asked.append(address) or True)
    monkeypatch.setattr("os.startfile", lambda path: asked.append(path.as_uri()), raising=False)
    return asked


@pytest.mark.windows
def test_the_command_and_the_ribbon_open_the_first_page(folder, opened):
    page = folder / "index.html"
    page.touch()
    assert CliRunner().invoke(app, ["docs"]).output == f"Opened {page}\n"
    assert PROCEDURES["open_manual"]() == ""
    assert opened == [page.as_uri()] * 2


def test_without_a_browser_they_name_the_file(folder, opened, monkeypatch):
    (folder / "index.html").touch()
    monkeypatch.setattr(manual, "open_in_browser", lambda page: False)
    for said in (CliRunner().invoke(app, ["docs"]).output, PROCEDURES["open_manual"]()):
        assert f"Open this file: {folder / 'index.html'}" in said


def test_a_missing_manual_says_how_to_get_it(opened):
    with refused("#N/A", "install xlmort again"):
        manual.first_page()
    assert "install xlmort again" in PROCEDURES["open_manual"]()
    assert not opened
