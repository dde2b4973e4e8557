"""Finds LibreOffice, and runs its programs."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlmort.core.errors import wrong_kind
from xlmort.hosts.libreoffice.extension import EXTENSION, IDENTIFIER, build_extension

_USUAL_PLACES = (
    Path(os.environ.get("PROGRAMFILES", "C:/Program Files")) / "LibreOffice" / "program",
    Path("/Applications/LibreOffice.app/Contents/MacOS"),
)
_TIME_LIMIT = 1800

# Always recalculate on loading, or saved values would pass for results. Run no macro and follow no link.
_PRIVATE_SETTINGS = {
    ("Calc/Formula/Load", "OOXMLRecalcMode"): "0",
    ("Calc/Formula/Load", "ODFRecalcMode"): "0",
    ("Calc/Content/Update", "Link"): "1",
    ("Common/Security/Scripting", "DisableMacrosExecution"): "true",
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks"): "true",
}


@dataclass(frozen=True)
class Office:
    """LibreOffice's program folder, with the user's own profile unless a private one is given."""

    programs: Path
    profile: Path | None = None

    @classmethod
    def find(cls) -> "Office | None":
        chosen = os.environ.get("XLMORT_SOFFICE") or shutil.which("soffice") or shutil.which("libreoffice")
        folders = [Path(chosen).resolve().parent] if chosen else _USUAL_PLACES
        return next((cls(folder) for folder in folders if any(folder.glob("unopkg*"))), None)

    @classmethod
    def require(cls) -> "Office":
        found = cls.find()
        if found is None:
            raise wrong_kind(
                "LibreOffice was not found: install it, or set XLMORT_SOFFICE to the path of soffice"
            )
        return found

    @contextlib.contextmanager
    def privately(self) -> Iterator["Office"]:
        """A throwaway profile with the add-in in it. The user's own is not touched, and may be open."""
        with tempfile.TemporaryDirectory(prefix="xlmort-", ignore_cleanup_errors=True) as folder:
            office = Office(self.programs, Path(folder))
            items = "".join(
                f'<item oor:path="/org.openoffice.Office.{path}"><prop '
                f'oor:name="{name}"><value>{value}</value></prop></item>'
                for (path, name), value in _PRIVATE_SETTINGS.items()
            )
            settings = Path(folder) / "user" / "registrymodifications.xcu"
            settings.parent.mkdir()
            settings.write_text(
                f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
                encoding="utf-8",
            )
            office.add_extension()
            yield office

    def add_extension(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / EXTENSION).write_bytes(build_extension())
            self._manage("add", "--force", str(Path(folder) / EXTENSION))

    def remove_extension(self) -> bool:
        found = self.installed_extension() is not None
        if found:
            self._manage("remove", IDENTIFIER)
        return found

    def installed_extension(self) -> str | None:
        """What LibreOffice says of the add-in, if it has it."""
        listing = self._manage("list")
        return next(
            (each for each in listing.split("Identifier: ") if each.split()[:1] == [IDENTIFIER]), None
        )

    def convert(
        self, source: Path, extension: str, folder: Path, environment: Mapping[str, str] | None = None
    ) -> Path:
        said = self.run(
            "soffice",
            ["--headless", "--norestore", "--convert-to", extension, "--outdir", str(folder), str(source)],
            environment,
        )
        result = folder / f"{source.stem}.{extension}"
        if not result.is_file():
            raise wrong_kind(f"LibreOffice could not open the workbook: {said.strip()[-300:]}")
        return result

    def command(self, program: str) -> list[str]:
        # On Windows, the .com programs are the ones that wait and print.
        command = [str(self.programs / (f"{program}.com" if sys.platform == "win32" else program))]
        if self.profile:
            uri = self.profile.as_uri()
            command += [f"-env:UserInstallation={uri}", f"-env:UNO_SHARED_PACKAGES_CACHE={uri}/shared"]
        return command

    def run(
        self, program: str, arguments: Sequence[str], environment: Mapping[str, str] | None = None
    ) -> str:
        with tempfile.TemporaryFile() as said:
            process = subprocess.Popen(
                [*self.command(program), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=said,
                stderr=subprocess.STDOUT,
                env=office_environment() | dict(environment or {}),
                start_new_session=True,
            )
            try:
                process.wait(_TIME_LIMIT)
            except subprocess.TimeoutExpired:
                raise wrong_kind(
                    f"LibreOffice did not finish in {_TIME_LIMIT // 60} minutes, and was stopped"
                ) from None
            finally:
                stop(process)
            said.seek(0)
            text = said.read().decode(errors="replace")
        if process.returncode:
            raise wrong_kind(
                f"{program} failed: {' '.join(text.split())[-400:]} (is LibreOffice open, or python3-uno "
                "missing?)"
            )
        return text

    def _manage(self, action: str, *arguments: str) -> str:
        # unopkg refuses to change root's own extensions.
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        return self.run("unopkg", [action, *(["--shared"] if is_root else []), *arguments])


def office_environment() -> dict[str, str]:
    """On Linux, LibreOffice takes its Python from PATH, where an activated environment would mislead it."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV")
    }
    if sys.platform == "linux":
        environment["PATH"] = f"/usr/bin:/bin:{environment.get('PATH', '')}"
    return environment


def stop(process: "subprocess.Popen[bytes]") -> None:
    """A stuck LibreOffice ignores anything milder than a kill, and runs as a child of its launcher."""
    if process.poll() is None:
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
