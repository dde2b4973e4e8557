"""Tranches, increases, guarantees, spouses and active members, in combination, against the plain valuer."""

from dataclasses import replace

import numpy as np
import pytest

import xlmort
from xlmort.core.capital.simulation.scheme_risk import Simulation

from support.plain.drawn import close
from support.plain.drawn_benefits import TranchedScheme
from support.plain.lives import whole
from support.plain.money import duration, value
from support.plain.schemes import PARTS
from support.plain.tranched import moved

# Options are drawn whether or not the members drawn will use them.
pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")

ACTIVES = ("active", "active", "active")
EVERY_STATUS = ("active", "deferred", "pensioner", "dependant", "deferred")
# Cash flows are held in steps of six hours.
OF_CASH_FLOWS = 1e-7


def by_period(payments, periods, a_year):
    totals = np.zeros(periods + 1)
    for each in payments:
        totals[min(whole(each.time * a_year), periods)] += each.expected
    assert totals[-1] == pytest.approx(0, abs=1e-10)
    return totals[:-1].tolist()


def check_values(scheme):
    plain = scheme.plain
    payments = {row["id"]: plain.payments([row]) for row in scheme.rows}
    table = scheme.call(xlmort.pension_value, by="member")
    for row in scheme.rows:
        own = payments[row["id"]]
        assert table.Value[row["id"]] == close(plain.value(own)), (row, scheme.tranches, scheme.options)
        assert table.Duration[row["id"]] == close(duration(plain.funded(own), plain.curve()))
    everything = [each for own in payments.values() for each in own]
    in_rows = scheme.call(xlmort.pension_value, scheme.with_a_row_for_each_tranche(), by="tranche")
    assert in_rows.Members["Total"] <= len(scheme.rows)
    for name, found in in_rows.Value.items():
        assert found == close(plain.value([each for each in everything if name in ("Total", each.tranche)]))


@pytest.mark.parametrize("seed", range(30))
def test_values_of_tranches_in_columns_and_in_rows(seed):
    check_values(TranchedScheme(seed))


@pytest.mark.parametrize("seed", range(100, 114))
def test_active_members_and_their_service_cost(seed):
    scheme = TranchedScheme(seed, ACTIVES)
    scheme.options["frequency"] = min(scheme.options.get("frequency", 1), 4)
    for row in scheme.rows:
        row["sex"] = scheme.rows[0]["sex"]  # so that they are valued together
    check_values(scheme)
    costs = scheme.call(
        xlmort.pension_value, scheme.with_a_row_for_each_tranche(), measure="service cost", by="member"
    )
    assert costs.groupby(level=0)["Service cost"].sum().tolist() == close(
        [scheme.plain.service_cost(row) for row in scheme.rows]
    )


@pytest.mark.parametrize("seed", range(200, 208))
def test_cash_flows_and_working(seed):
    scheme = TranchedScheme(seed, EVERY_STATUS)
    plain = scheme.plain
    payments = plain.payments(scheme.rows)
    discounted = [each._replace(expected=plain.value([each])) for each in payments]
    by, a_year = ("month", 12) if seed % 2 else ("year", 1)

    table = scheme.call(xlmort.pension_cashflows, by=by)
    for part in PARTS:
        own = [each for each in payments if each.part == part]
        assert table[part].tolist() == close(by_period(own, len(table), a_year), OF_CASH_FLOWS)
    assert table["Present value"].tolist() == close(by_period(discounted, len(table), a_year), OF_CASH_FLOWS)

    table = scheme.call(xlmort.pension_cashflows, by=by, split="indexation")
    for column, is_linked in (("Fixed", False), ("Inflation-linked", True)):
        own = [each for each in payments if each.is_linked == is_linked]
        assert table[column].tolist() == close(by_period(own, len(table), a_year), OF_CASH_FLOWS)

    row = scheme.rows[seed % 3]
    rows = scheme.with_a_row_for_each_tranche()
    working = scheme.call(xlmort.pension_value, rows, show="working", member=row["id"])
    assert working.Value.sum() == close(plain.value(plain.payments([row])))


@pytest.mark.parametrize("seed", range(300, 304))
def test_swaps_and_buy_ins(seed):
    scheme = TranchedScheme(seed, EVERY_STATUS if seed % 2 else EVERY_STATUS[1:])
    plain = scheme.plain
    market = scheme.draw.interest()
    payments = plain.payments(scheme.rows)
    lighter = replace(plain, scale=0.85).payments(scheme.rows)
    options = {"market_interest": market, "change": -0.15}

    table = scheme.call(xlmort.longevity_swap, **options)
    legs = [value(each, market.plain) for each in (payments, lighter)]
    assert table.Value.iloc[[0, 2]].tolist() == close(legs, OF_CASH_FLOWS)
    table = scheme.call(xlmort.longevity_swap, **options, show="funding", assets=150)
    assert table.iloc[0, 1:].tolist() == close([plain.value(payments), plain.value(lighter)], OF_CASH_FLOWS)

    table = scheme.call(xlmort.pension_buy_in, gilts=market, loading=0.03)
    expected = [1.03 * legs[0], plain.value(payments), legs[0]]
    assert table.Value.iloc[:3].tolist() == close(expected, OF_CASH_FLOWS)


@pytest.mark.parametrize("seed", range(500, 504))
def test_simulated_lifetimes_average_to_the_value(seed, monkeypatch):
    """On real tables, as a simulation gathers each year's payments, which the steep ones would distort."""
    scheme = TranchedScheme(seed, EVERY_STATUS[:3])
    for settings in (scheme.arguments, scheme.options):
        settings |= {name: "PCFA00" if "female" in name else "PCMA00" for name in settings if "basis" in name}
    scheme.rows = [row | {"id": f"{row['id']} {copy}"} for row in scheme.rows for copy in range(50)]
    outcomes = []
    run = Simulation.run
    monkeypatch.setattr(Simulation, "run", lambda *given: outcomes.append(run(*given)) or outcomes[-1])
    table = scheme.call(xlmort.pension_risk, by="status", model="Lockwood CMI", scenarios=400, basis_risk=0)
    [costs] = (each.given_lifetimes for each in outcomes)
    standard_errors = costs.std(axis=0) / len(costs) ** 0.5
    assert (abs(costs.mean(axis=0) - table.Value.iloc[:3].to_numpy()) < 4 * standard_errors).all()
    assert (standard_errors < 0.005 * costs.mean(axis=0)).all()


@pytest.mark.parametrize("seed", range(400, 404))
def test_sensitivities_are_those_of_valuing_again(seed):
    scheme = TranchedScheme(seed, EVERY_STATUS[seed % 2 : 3])
    scheme.options["frequency"] = 2
    plain = scheme.plain
    options = plain.options

    def total(valuation):
        return valuation.value(valuation.payments(scheme.rows))

    def interest(move):
        return total(plain.given(margin=options.get("margin", 0) + move))

    def inflation(move):
        changed = {name: moved(options[name], move) for name in ("rpi", "cpi")}
        if isinstance(options.get("salary_growth"), float):
            changed["salary_growth"] = options["salary_growth"] + move
        return total(plain.given(**changed))

    younger = {
        name: replace(each, rating=each.rating - 1) for name, each in options.items() if "basis" in name
    }
    expected = {
        "As valued": total(plain),
        "Interest +0.5%": interest(0.005),
        "Inflation -0.5%": inflation(-0.005),
        "Mortality -10%": total(replace(plain, scale=0.9)),
        "Rated a year younger": total(plain.given(**younger)),
    }
    table = scheme.call(xlmort.pension_sensitivities)
    assert table.Value[list(expected)].tolist() == close(list(expected.values()))
    changes = [(interest(-1e-4) - interest(1e-4)) / 2, (inflation(1e-4) - inflation(-1e-4)) / 2]
    assert table.Change[["PV01", "IE01"]].tolist() == close(changes, 1e-7)
    assert [scheme.call(xlmort.pension_value, measure=each) for each in ("pv01", "ie01")] == close(
        changes, 1e-7
    )
