"""Installs and removes the Excel add-in, within the user's own profile."""

import contextlib
from pathlib import Path

from xlmort.core.errors import wrong_kind
from xlmort.hosts.excel.build import ADD_IN, build_add_in, is_current
from xlmort.hosts.excel.windows import Profile
from xlmort.sources.atomic import write_whole
from xlmort.sources.settings import ANSI, config_file, read_config

INTERPRETER = "INTERPRETER_WIN"


def build_into(folder: Path) -> Path:
    """Leaves an add-in that is already current alone, as Excel may have it open."""
    path = folder / ADD_IN
    if not is_current(path):
        content = build_add_in()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)
        except OSError as error:
            raise wrong_kind(
                f"{path} cannot be written ({error.strerror}): close Excel, and run this again"
            ) from None
    return path


def install(profile: Profile) -> Path:
    interpreter = interpreter_for_vba(profile)
    path = build_into(profile.add_in.parent)
    _write_config(profile, read_config(profile.home) | {INTERPRETER: interpreter})
    return path


def uninstall(profile: Profile) -> bool:
    """False if there was nothing to remove. The user's other settings, cache and workbooks stay."""
    settings = read_config(profile.home)
    found = profile.add_in.exists() or INTERPRETER in settings
    try:
        profile.add_in.unlink(missing_ok=True)
    except OSError as error:
        raise wrong_kind(
            f"{profile.add_in} cannot be removed ({error.strerror}): close Excel, and run this again"
        ) from None
    if settings.pop(INTERPRETER, None) is not None:
        _write_config(profile, settings)
    return found


def interpreter_for_vba(profile: Profile) -> str:
    """VBA and xlwings' DLL take paths only in the system's own code page, and the DLL expands $(...)."""
    for path in (profile.interpreter, profile.short_path(profile.interpreter)):
        if str(path).encode(ANSI, "replace").decode(ANSI) == str(path) and "$(" not in str(path):
            return str(path)
    raise wrong_kind(
        f"Excel cannot start Python from {profile.interpreter}, as that path has characters outside this "
        "computer's code page: make the environment in a plainer folder, such as C:\\xlmort"
    )


def _write_config(profile: Profile, settings: dict[str, str]) -> None:
    path = config_file(profile.home)
    if settings:
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = "".join(f'"{name}","{value}"\r\n' for name, value in settings.items())
        write_whole(path, lines.encode(ANSI, "replace"))
    else:
        path.unlink()
        with contextlib.suppress(OSError):
            path.parent.rmdir()
