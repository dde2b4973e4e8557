"""Runs a script in LibreOffice's own Python, against a LibreOffice that is open."""

import json
import os
import subprocess
from pathlib import Path

from xlmort.hosts.libreoffice.office import office_environment, stop


def run_in_calc(office, script, given=None, display=None):
    """The script gets a pipe's name as its argument and JSON as its input, and prints JSON.

    LibreOffice is headless unless it is given an X display.
    """
    pipe = f"xlmort{os.getpid()}"
    command = [*office.command("soffice"), "--norestore", f"--accept=pipe,name={pipe};urp;"]
    command.append("--nologo" if display else "--headless")
    environment = office_environment() | ({"DISPLAY": display} if display else {})
    process = subprocess.Popen(command, env=environment, start_new_session=True)
    try:
        printed = subprocess.check_output(
            [next(office.programs.glob("python.exe"), "python3"), "-B", script, pipe],
            input=json.dumps(given).encode(),
            env=environment | {"PYTHONPATH": str(Path(__file__).parent)},
            timeout=200,
        )
    finally:
        stop(process)
    return json.loads(printed)
