"""Notices a men's table given as the basis for women, beside a women's table given as that for men."""

from collections.abc import Mapping
from functools import lru_cache

from xlmort.functions.runtime.cells import Value
from xlmort.sources.warning import warn


def warn_of_swapped_sexes(given: Mapping[str, Value]) -> None:
    """`given` holds arguments and options by name. One table for both sexes is common, and is left alone."""
    for female_name, female in given.items():
        if "female" not in female_name or not isinstance(female, str):
            continue
        male_name = female_name.replace("female", "male")
        if female_name == "female_basis" and male_name not in given:
            male_name = "basis"
        male = given.get(male_name)
        if isinstance(male, str) and _are_swapped(male, female):
            warn(
                f"{male_name} is a table for females, and {female_name} one for males: swap them, unless "
                "that is meant"
            )


@lru_cache(maxsize=256)
def _are_swapped(male: str, female: str) -> bool:
    from xlmort.sources.published.names.table_words import FEMALE, MALE
    from xlmort.sources.published.names.uk_codes import sexes_in

    return sexes_in(male) == {FEMALE} and sexes_in(female) == {MALE}
