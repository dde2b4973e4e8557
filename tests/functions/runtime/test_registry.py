"""The registry reads its names from the families' text, before any family is loaded."""

import importlib
import pkgutil

from xlmort.functions.runtime import registry


def test_it_names_exactly_the_functions_that_the_families_declare():
    families = importlib.import_module(registry.FAMILIES)
    for module in pkgutil.walk_packages(families.__path__, f"{registry.FAMILIES}."):
        importlib.import_module(module.name)
    assert list(registry.functions().items()) == sorted(registry._declared.items())
    assert (registry.functions().get("SUM"), "SUM" in registry.functions()) == (None, False)
