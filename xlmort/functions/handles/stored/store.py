"""The handle store: a bounded memory cache over the disk cache."""

from collections import OrderedDict
from functools import cache
from typing import TYPE_CHECKING, Any

from xlmort.core.errors import XlmortError, unknown
from xlmort.functions.handles.stored.disk_cache import DiskCache
from xlmort.functions.handles.stored.makers import MODEL, makers
from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.functions.runtime import journal
from xlmort.sources.described import Described, warnings_among
from xlmort.sources.storage.settings import home
from xlmort.sources.warning import collecting

if TYPE_CHECKING:
    from xlmort.sources.storage.model_state import State

MEMORY_CAP = 300_000_000

# An allowance for what an object holds beyond its recipe. A projection spans every age and year.
_SIZES = {"projection": 1_600_000, "convergence": 1_600_000, "model": 100_000}
_SMALLEST_SIZE = 3_000


class Store:
    def __init__(self, disk: DiskCache, memory_cap: int = MEMORY_CAP) -> None:
        self.disk = disk
        self.memory_cap = memory_cap
        self._memory: OrderedDict[str, tuple[Recipe, Described[Any]]] = OrderedDict()
        self._size = 0
        self._on_disk: set[str] = set()

    def make(self, recipe: Recipe, keep_on_disk: bool = True) -> Described[Any]:
        """The object for a recipe, made only if neither cache has it."""
        made = self._recall(recipe.key)
        if made is None or self._memory[recipe.key][0].reading != recipe.reading:
            made = self._build(recipe)
        if keep_on_disk:
            # Checked in full once, so that a damaged file is mended; after that only its presence is.
            is_there = self.disk.touch(recipe.key)
            if not is_there or (
                recipe.key not in self._on_disk and self.disk.read_recipe(recipe.key) is None
            ):
                self.disk.write_recipe(recipe)
            self._on_disk.add(recipe.key)
        return made

    def find(self, key: str) -> Described[Any]:
        if found := self._recall(key):
            return found
        recipe = self.disk.read_recipe(key)
        if recipe is None or recipe.kind not in makers():
            raise unknown(
                f"handle #{key} is not known on this computer: recalculate the cell that makes it "
                "(Ctrl+Alt+F9)"
            )
        self.disk.touch(key)
        return self._build(recipe)

    def recipe_of(self, key: str) -> Recipe:
        self.find(key)
        return self._memory[key][0]

    def _recall(self, key: str) -> Described[Any] | None:
        if key not in self._memory:
            return None
        self._memory.move_to_end(key)
        recipe, described = self._memory[key]
        if isinstance(described, XlmortError):
            raise XlmortError(described.code, described.reason)
        if recipe.kind == MODEL:
            journal.note_model(recipe.handle, fitted=False)
        return described

    def _build(self, recipe: Recipe) -> Described[Any]:
        maker = makers()[recipe.kind]
        if maker.compute is None:
            return self._remember(recipe, _built(recipe))
        result = self.disk.read_result(recipe.key)
        is_new = result is None
        if result is None:
            try:
                result = maker.compute(recipe)
            except XlmortError as error:
                # A fit that fails is the slowest kind, so it is not tried again at every recalculation.
                self._remember(recipe, error.with_traceback(None))
                raise
            self.disk.write_result(recipe.key, result)
        if recipe.kind == MODEL:
            journal.note_model(recipe.handle, fitted=is_new)
        return self._remember(recipe, _built(recipe, result))

    def _remember(self, recipe: Recipe, made: Any) -> Any:
        self._size += _size_of(recipe) * (recipe.key not in self._memory)
        self._memory[recipe.key] = recipe, made
        while self._size > self.memory_cap and len(self._memory) > 1:
            key, (oldest, _) = self._memory.popitem(last=False)
            self._size -= _size_of(oldest)
            self._on_disk.discard(key)
        return made


def _built(recipe: Recipe, *result: "State") -> Described[Any]:
    """It keeps the warnings from reading its input, and any from making it."""
    with collecting() as warned:
        made = makers()[recipe.kind].build(recipe, *result)
    return made.with_warnings([*warnings_among(recipe.reading), *warned])


def _size_of(recipe: Recipe) -> int:
    return _SIZES.get(recipe.kind, _SMALLEST_SIZE) + sum(array.nbytes for array in recipe.arrays.values())


@cache
def store() -> Store:
    return Store(DiskCache(home() / "cache"))
