import pytest

import xlmort


@pytest.fixture(scope="module")
def lee_carter():
    return xlmort.mort_fit("LC", "Simulated males", "55-89")
