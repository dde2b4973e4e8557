"""The template workbooks that ship with xlmort."""

from pathlib import Path

from xlmort.core.errors import listed, quoted, unknown
from xlmort.core.names import suggestion
from xlmort.sources.storage.atomic import explaining_failure, write_whole
from xlmort.sources.storage.settings import shipped_folder

TEMPLATES = {
    "cmi-worked-examples": (
        "The CMI Library user guide's worked examples and tables, and a basis of your own"
    ),
    "cmi-illustrative-values": "Appendices A to D of that guide, and projections compared on your own basis",
    "basis-comparison": "Up to five bases, with charts of q, improvements, expectations and annuities",
    "ica-capital": "A book's capital, risk margin and model risk; the ICA by age, and Lockwood's tables",
    "model-fitting": "Fit a model to your data, judge it against others, and price annuities on it",
    "lee-carter": "De Feo's and Alrefai's tables and charts, on your own download or on simulated data",
    "annuity-pricing": "Quote a pension annuity, with a rate grid and sensitivities; an assurance's reserves",
    "pension-scheme": "A funding valuation by tranche, with sensitivities, cash flows and analysis of change",
    "longevity-hedges": "Longevity swaps, q-forwards and a buy-in for a scheme",
    "experience-study": "From members' records to a basis: A/E, rating factors, graduation and its tests",
    "llma-index": "The LLMA's longevity index, from your own deaths and populations",
    "self-test": "Every function once, with one PASS or FAIL, to confirm an installation",
}


def template_file(name: str) -> Path:
    key = name.lower().removesuffix(".xlsx")
    if key not in TEMPLATES:
        raise unknown(
            f"there is no template {quoted(name)}: {suggestion(key, TEMPLATES, f'use {listed(TEMPLATES)}')}"
        )
    return shipped_folder("workbook-templates") / f"{key}.xlsx"


def copy_template(name: str, destination: Path) -> Path:
    """Copies a template to a file, or into a folder. It never replaces a file."""
    source = template_file(name)
    target = destination if destination.suffix.lower() == ".xlsx" else destination / source.name
    content = source.read_bytes()
    with explaining_failure(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        write_whole(target, content, overwrite=False)
    return target
