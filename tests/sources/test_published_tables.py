import warnings

import numpy as np
import pytest
from pymort import MortXML

import xlmort
from xlmort.core.life.table import make_table
from xlmort.sources.published_tables import catalogue, open_table
from xlmort.sources.soa_layouts import tables_in

from support import refused


def from_pymort(identity):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return [table.Values.vals for table in MortXML.from_id(identity).Tables]


def test_every_mortality_table_opens_by_its_handle():
    assert len(catalogue()) > 1800
    for heading in catalogue():
        tables = tables_in(heading.identity)
        for rates in tables.values():
            assert np.nanmax(make_table(0, rates.grid).grid) > 0, heading
        handle = xlmort.mort_table(f"SOA {heading.identity}", {"column": next(iter(tables))})
        assert xlmort.mort_info(handle, "Name") == handle, heading


def test_select_and_ultimate_rates_are_pymorts():
    select, ultimate = from_pymort(1149)
    assert xlmort.mort_qx("SOA 1149", 47, options="since_selection=7") == select[40, 8]
    assert xlmort.mort_qx("SOA 1149", 70, options="since_selection=30") == ultimate[70]


def test_ultimate_rates_filed_by_issue_age_are_moved():
    assert xlmort.mort_qx("SOA 3601", 65) == from_pymort(3601)[1][50]


def test_a_file_of_several_tables_asks_which():
    with refused("#VALUE!", "Healthy Annuitant"):
        xlmort.mort_qx("SOA 3123", 65)
    handle = xlmort.mort_table("SOA 3123", "column=healthy")
    assert handle == "SOA 3123 [Healthy Annuitant Male]"
    assert xlmort.mort_qx(handle, 65) == from_pymort(3123)[1][65]
    assert xlmort.mort_qx("SOA 1501 [2007]", 65) == from_pymort(1501)[0][65, 2007]


def test_survivors_become_rates():
    [survivors] = from_pymort(2827)
    assert xlmort.mort_px("SOA 2827", 3, 60) == pytest.approx(survivors[63] / survivors[3])


def test_an_abridged_table_is_marked_and_its_open_group_is_not_a_rate():
    assert xlmort.mort_table("SOA 2965").endswith("(reconstructed)")
    assert xlmort.mort_px("SOA 2965", 70, 5) == pytest.approx(1 - from_pymort(2965)[1][70])
    with refused("#NUM!", "stops at age 79"):
        xlmort.mort_ex("SOA 2965", 65)


def test_zeros_that_pad_a_table_are_not_rates():
    [*_, ultimate] = from_pymort(364)
    assert ultimate.iloc[-1] == 0
    assert open_table("SOA 364").value.last_given_age == ultimate[ultimate > 0].index[-1]


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("PCMAOO", "#N/A", '"PCMA00"'),
        ("S3PMA", "#N/A", "MORT_TABLE"),
        ("SOA 999999", "#N/A", "MORT_TABLES"),
        ("SOA 3135", "#VALUE!", "projection scale"),
        ("SOA 1473", "#VALUE!", "monthly"),
        ("SOA 1705 [ELT No. 16]", "#VALUE!", "one table"),
        ("Medium Cohort", "#VALUE!", "is a projection"),
        ("Lockwod CMI", "#N/A", '"Lockwood CMI"'),
    ],
)
def test_what_is_not_a_table_says_so(name, code, words):
    with refused(code, words):
        xlmort.mort_qx(name, 65)


def test_names_and_searches():
    assert xlmort.mort_table(' "s1pma l" ') == "S1PMA_L"
    assert xlmort.mort_table(2338) == xlmort.mort_table("SOA 2338") == "PCMA00"
    assert xlmort.mort_table("The Carlisle Table") == "SOA 251 [The Carlisle Table]"
    assert xlmort.mort_tables("RP-2014 total dataset")["SOA identity"].tolist() == [3123, 3124]
    assert xlmort.mort_info("S1PFL", "Base date") == "2002-09-01"
