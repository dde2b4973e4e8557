import os

import pytest

from xlmort.hosts.libreoffice.office import Office


@pytest.fixture(scope="module")
def office():
    if Office.find() is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("LibreOffice is not installed")
    with Office.require().privately() as private:
        yield private
