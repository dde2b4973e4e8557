"""Builds the manual whenever xlmort itself is built, so that every installation has it."""

import subprocess
import sys
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ManualHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        # A broken link should fail the checks, and not somebody's installation.
        command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--no-strict"]
        # An editable installation reads the checkout's own manual/.
        if version != "editable":
            command += ["--site-dir", self._scratch.name]
            build_data["force_include"][self._scratch.name] = "xlmort/manual"
        subprocess.run(command, cwd=self.root, check=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
