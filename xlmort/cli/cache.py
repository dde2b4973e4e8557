"""xlmort cache"""

from collections import Counter

from xlmort.cli.output import print_table
from xlmort.functions.handles.stored.store import store
from xlmort.functions.runtime.kept_results import results_folder
from xlmort.sources.storage.cache_folder import CacheFolder

_ENTRIES_SHOWN = 20


def show_cache() -> None:
    disk = store().disk
    entries = disk.entries()
    size = sum(entry.size for entry in entries)
    print(f"Cache: {disk.folder}")
    print(f"{len(entries):,} entries, {size / 1e6:.1f} MB of at most {disk.size_cap / 1e6:.0f} MB")
    rows = []
    for entry in entries[::-1][:_ENTRIES_SHOWN]:
        recipe = disk.read_recipe(entry.key)
        rows.append(
            (recipe.handle if recipe else "(incomplete: made again when needed)", f"{entry.size / 1e3:,.0f}")
        )
    if rows:
        print()
        print_table(("Most recently used", "kB"), rows)
    _show_simulations()


def _show_simulations() -> None:
    kept = results_folder()
    entries = kept.entries()
    if not entries:
        return
    size = sum(entry.size for entry in entries)
    print(f"\nSimulations: {kept.folder}")
    print(f"{len(entries):,} results, {size / 1e6:.1f} MB of at most {kept.size_cap / 1e6:.0f} MB\n")
    counts = Counter(str((kept.read(entry.key) or {}).get("function", "(incomplete)")) for entry in entries)
    print_table(("Function", "Results"), [(name, f"{count:,}") for name, count in sorted(counts.items())])


def clear_cache() -> None:
    _clear(store().disk)
    if results_folder().entries():
        _clear(results_folder())


def _clear(disk: CacheFolder) -> None:
    entries = disk.entries()
    for entry in entries:
        disk.remove(entry)
    left = len(disk.entries())
    print(f"Removed {len(entries) - left:,} entries from {disk.folder}")
    if left:
        print(f"{left:,} are in use or read-only, and remain")
