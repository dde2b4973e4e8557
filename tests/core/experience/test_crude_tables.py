"""Deaths and exposures as a basis, and the further columns of a life table."""

import numpy as np
import pytest

import xlmort

from support import FOUR_RATES, refused

PERIOD = "view=period"


def data(deaths_by_age, options=None):
    """Two years, with 100 lives in each cell."""
    grids = [
        [["age", 2000, 2001], *([age, *cell(row)] for age, row in deaths_by_age.items())]
        for cell in (lambda row: row, lambda row: [100, 100])
    ]
    return xlmort.mort_data(*grids, options)


def q_of(m):
    return 2 * m / (2 + m)


def test_the_time_lived_by_hand():
    table = xlmort.mort_life_table(FOUR_RATES, radix=1000, options="columns=full")
    assert table.Lx.tolist() == pytest.approx([950, 810, 612, 252])
    assert table.Tx.tolist() == pytest.approx([2624, 1674, 864, 252])
    assert table.mx.tolist() == pytest.approx([100 / 950, 180 / 810, 216 / 612, 2])
    assert (table.Tx / table.lx).tolist() == pytest.approx(table.ex.tolist())
    assert xlmort.mort_life_table(FOUR_RATES[:3], options="columns=full").Tx.isna().all()


def test_ages_from_100_are_pooled_and_live_one_over_m():
    crude = data({98: [30, 20], 99: [40, 50], 100: [50, 0], 101: [90, 0]})
    assert xlmort.mort_ex(crude, 100, 2000, PERIOD) == pytest.approx(1 / 0.7, rel=1e-5)
    expected = 1 - q_of(0.4) / 2 + (1 - q_of(0.4)) / 0.7
    assert xlmort.mort_ex(crude, 99, 2000, PERIOD) == pytest.approx(expected, rel=1e-5)
    # With no deaths from 100, the group starts younger.
    assert xlmort.mort_qx(crude, [98, 99, 105], 2001) == pytest.approx(
        q_of(np.array([0.2, 0.5 / 3, 0.5 / 3]))
    )
    assert xlmort.mort_px(crude, 98, 2, 2000) == pytest.approx((1 - q_of(0.3)) * (1 - q_of(0.5 / 3)))


def test_bands_an_open_group_and_age_nearest_birthday():
    banded = data({"70-74": [5, 5], "75-79": [10, 10], "80+": [50, 50]})
    assert xlmort.mort_qx(banded, [70, 74, 75, 80, 90]) == pytest.approx(
        q_of(np.array([0.05, 0.05, 0.1, 0.5, 0.5]))
    )
    nearest = data({60: [1, 1], 61: [4, 4], 62: [16, 16]}, "age=nearest")
    assert xlmort.mort_life_table(nearest, options=PERIOD).qx.tolist() == pytest.approx(
        [q_of(0.02), q_of(0.08)]
    )


def test_it_takes_a_projection_from_its_last_year():
    crude = data({60: [1, 2], 61: [4, 4]})
    assert xlmort.mort_qx(xlmort.mort_basis(crude, 0.1), 60, 2003) == pytest.approx(q_of(0.02) * 0.81)


def test_what_the_data_does_not_hold_is_refused():
    with refused("#NUM!", "covers 1966-2005", "view=period", "MORT_FIT"):
        xlmort.annuity_due("Simulated males", 65, 0.04)
    with refused("#NUM!", "stops at age 89", "close=gompertz"):
        xlmort.mort_ex("Simulated males", 65, 2000, PERIOD)
    with refused("#NUM!", "no exposure at age 61 in 2001"):
        xlmort.mort_px(data({60: [1, 1], 61: [4, None], 62: [5, 5]}), 60, 3, 2001, PERIOD)
    closed = xlmort.mort_basis("Simulated males", options="close=next")
    assert xlmort.mort_info(closed, "Status") == xlmort.mort_info("Simulated males", "Status")
    assert xlmort.mort_ex(closed, 89, 2000, PERIOD) == pytest.approx(
        1.5 - q_of(xlmort.mort_mx("Simulated males", 89, 2000))
    )
