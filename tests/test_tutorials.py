"""Each tutorial is followed in its template, and its results are worked out again by plain loops."""

import datetime as dt
import io
import math
import re
import warnings
from functools import cache
from itertools import count

import openpyxl
import pytest

import xlmort
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.xlsx.addresses import Box
from xlmort.sources.formats.spreadsheets import as_cell
from xlmort.templates.catalogue import template_file

import tutorials
from support import cell
from support.plain.lives import Basis, Life
from support.plain.money import Curve, slices
from support.saving import saved, text

NAMES = [path.stem for path in tutorials.pages()]
GILTS = ((1, 0.038), (2, 0.0385), (5, 0.04), (10, 0.044), (20, 0.048), (30, 0.049), (50, 0.046))


def page(name):
    return (tutorials.FOLDER / f"{name}.md").read_text(encoding="utf-8")


@cache
def followed(name):
    return list(tutorials.followed(page(name)))


def at(outcome, reference):
    sheet, _, address = reference.partition("!")
    box = Box.parse(address)
    return outcome.values[sheet][box.row, box.column]


def result(name, reference):
    return at(followed(name)[-1][1], reference)


def formula(name, address):
    """A cell of the page's block of formulas, with the cells that it uses written into it."""
    written = dict(re.findall(r"(?m)^    (B\d)  =(.*)", page(name)))[address]
    return re.sub(r"\bB\d\b", lambda used: f"({formula(name, used[0])})", written)


def is_clean(outcome):
    return not outcome.errors and not outcome.warnings and "CHECK" not in outcome.values["Guide"].values()


@pytest.mark.parametrize("name", NAMES)
def test_the_workbook_shows_what_the_page_quotes(name):
    for step, outcome in followed(name):
        assert step.shown and is_clean(outcome), (outcome.errors[:3], outcome.warnings)
        for line in step.shown:
            expected = tutorials.as_typed(line.text.removeprefix("+"))
            if isinstance(expected, float):
                places = len(line.text.partition(".")[2].rstrip("%")) + 2 * line.text.endswith("%")
                expected = pytest.approx(expected, abs=0.5 * 10**-places)
            assert outcome.values[line.sheet][line.cells.row, line.cells.column] == expected, line


@pytest.mark.parametrize("name", NAMES)
def test_the_reader_types_into_inputs_with_those_labels(name):
    book = openpyxl.load_workbook(tutorials.template_of(page(name)), read_only=True)
    for step in tutorials.steps_of(page(name)):
        for line in (line for line in step.typed if line.text != tutorials.CLEAR):
            sheet = book[line.sheet]
            assert sheet.cell(line.cells.row, 1).value.startswith(line.label), line
            assert sheet.cell(line.cells.row, line.cells.column).fill.fgColor.rgb == "FFFFF9E5", line
    book.close()


@pytest.mark.parametrize("name", NAMES)
def test_each_has_a_small_picture(name):
    assert f"]({name}.png " in page(name)
    assert (tutorials.FOLDER / f"{name}.png").stat().st_size < 60_000


def published(table, ages, options=None):
    return dict(zip(ages, xlmort.mort_qx(table, list(ages), options=options).tolist(), strict=True))


@cache
def improving(table, multiplier=1.0, extra=0.0):
    """An S1 table, which applies on 1 September 2002, improving by 1.5% a year."""
    rates = published(table, range(55, 121))
    factors = {(age, year): 0.985 ** (year - 2002) for age in range(55, 122) for year in range(2002, 2120)}
    return Basis(rates, factors=factors, base_year=2002, multiplier=multiplier, extra=extra)


def basis_time(day):
    year = day.year - (day < dt.date(day.year, 9, 1))
    return year + (day - dt.date(year, 9, 1)).days / 365


def alive(life, years):
    return life.alive(years) if years < life.end else 0.0


def test_the_impaired_annuity():
    bought = basis_time(dt.date(2027, 1, 1))
    man = Life(improving("S1PMA", 0.95 * 2, 0.005), 66, bought)
    wife = Life(improving("S1PFA", 0.95), 64, bought)
    annuity = 0
    for month in range(1, 12 * 60):
        years = month / 12
        share = 1 if years <= 10 else alive(man, years) + 0.5 * (1 - alive(man, years)) * alive(wife, years)
        annuity += share * 1.03 ** ((month - 1) // 12) / 12 / 1.045**years
    renewals = sum(
        40 * (1.03 / 1.045) ** year * (1 - (1 - alive(man, year)) * (1 - alive(wife, year)))
        for year in range(60)
    )
    pension = pytest.approx((150_000 * 0.97 - 400 - renewals) / annuity, rel=1e-9)
    assert result("impaired-annuity", "Quote!B36") == pension
    assert cell(f"={formula('impaired-annuity', 'B3')}") == pension


def test_the_term_assurance():
    select = tuple(
        published("AM92", [45 + years, 46 + years], f"since_selection={years}") for years in (0, 1)
    )
    life = Life(Basis(published("AM92", range(45, 121)), select), 45, since_selection=0)

    def claims_and_annuity(start, curve):
        claims = sum(
            life.dying(time) * width / curve.growth(time - start)
            for year in range(start, 20)
            for time, width in slices(year, year + 1)
        )
        annuity = sum(life.alive(n / 12) / curve.growth(n / 12 - start) / 12 for n in range(12 * start, 240))
        return 250_000 * claims / life.alive(start), annuity / life.alive(start)

    claims, annuity = claims_and_annuity(0, Curve(tuple((term, rate - 0.025) for term, rate in GILTS)))
    premium = (claims + 500 + 30 * annuity) / (0.97 * annuity)
    claims, annuity = claims_and_annuity(5, Curve(GILTS))
    reserve = claims + (30 - 0.97 * premium) * annuity
    for reference, address, expected in (("Assurance!B24", "B4", premium), ("Assurance!B32", "B5", reserve)):
        assert result("term-assurance", reference) == pytest.approx(expected, rel=1e-8)
        assert cell(f"={formula('term-assurance', address)}") == pytest.approx(expected, rel=1e-8)


def simulated_records():
    content = io.BytesIO(template_file("experience-study").read_bytes())
    rows = openpyxl.load_workbook(content, read_only=True)["Records"].iter_rows(min_row=7, values_only=True)
    return [[each.date() if isinstance(each, dt.datetime) else each for each in row] for row in rows]


def birthday(born, age):
    return born.replace(
        year=born.year + age, day=min(born.day, 28) if born.month == 2 and (born.year + age) % 4 else born.day
    )


def test_the_basis_from_records(folder, monkeypatch):
    headings, *records = simulated_records()
    start = dt.date(2016, 1, 1)
    end = dt.date(2024, 1, 1)
    actual = expected = 0
    for _, sex, born, entered, left, status, pension, _ in records:
        has_died = status == "Dead"
        until = min(left + dt.timedelta(has_died), end) if left else end
        actual += pension * (has_died and start <= left < end)
        for age in range(60, 106):
            this, following = birthday(born, age), birthday(born, age + 1)
            days = (min(following, until) - max(this, entered, start)).days
            if days > 0:
                rate = improving(f"S1P{sex}A").q(age, basis_time(this), math.inf)
                expected -= pension * days / (following - this).days * math.log(1 - rate)
    assert result("basis-from-records", "Basis!B6") == pytest.approx(actual / expected, rel=1e-9)

    monkeypatch.chdir(folder)
    saved(folder / "records.csv", text([[as_cell(each) for each in row] for row in (headings, *records)]))
    adopted = cell(f"={formula('basis-from-records', 'B2')}")
    assert adopted == pytest.approx(result("basis-from-records", "Basis!B10"), abs=0.0005)


def test_the_schemes_pensioners():
    valued = basis_time(dt.date(2026, 1, 1))
    gilts = Curve(GILTS, margin=0.005)
    total = 0
    for sex, other, age, gap, fixed, linked in (
        ("M", "F", 78, -3, 8240, 4140),
        ("F", "M", 72, 3, 2060, 5693),
    ):
        member = Life(improving(f"S1P{sex}A", 0.95), age, valued)
        spouse = Life(improving(f"S1P{other}A", 0.95), age + gap, valued)
        for month in range(12 * 60):
            years = month / 12
            aprils = (month + 9) // 12
            share = alive(member, years) + 0.8 * 0.5 * (1 - alive(member, years)) * alive(spouse, years)
            total += share * (fixed * 1.03**aprils + linked * 1.026**aprils) / 12 / gilts.growth(years)
    assert result("scheme-valuation", "Results!D16") == pytest.approx(total, rel=1e-9)


def test_a_study_takes_records_of_another_shape():
    """With other headings, no status, no region and no amounts."""
    rows = [["Member no", "Gender", "DOB", "Date retired", "Date of death"]]
    for number, (_, sex, born, entered, left, status, *_) in zip(count(1), simulated_records()[1:900]):
        dates = [day and day.isoformat() for day in (born, entered, left if status == "Dead" else None)]
        rows.append([float(number), sex, *dates])
    entries = dict.fromkeys((("Records", position) for position in Box.parse("A7:H3007").positions()), None)
    for corner, cells in {
        "Records!A7": rows,
        "Study!B8": [["sex"]],
        "A-E by factor!B4": [["sex"]],
        "Basis!B5": [["lives"]],
    }.items():
        entries |= tutorials.pasted(corner, cells)
    outcome = recalculate(tutorials.entered(template_file("experience-study").read_bytes(), entries))
    assert is_clean(outcome), (outcome.errors[:3], outcome.warnings)
    assert at(outcome, "Study!B21") == sum(row[4] is not None for row in rows[1:])
    assert at(outcome, "Factors!K7") == "", "the simulation's true figures do not apply"


def test_the_buy_in_and_the_swap():
    """From separate valuations of the members who are covered and the rest, with neither hedge."""
    [(_, outcome)] = followed("buy-in-or-swap")
    options = at(outcome, "Assumptions!E39")
    sheet = openpyxl.load_workbook(template_file("longevity-hedges"))["Members"]
    headings, *members = ([as_cell(each) for each in row] for row in sheet.iter_rows(7, values_only=True))

    def value(is_covered, share=100, fall=0.0):
        chosen = [row for row in members if (row[3] == "Pensioner") == is_covered]
        bases = (f"{0.95 * share}% S1P{sex}A + 1.5% p.a." for sex in "MF")
        curve = xlmort.yield_curve([[term, rate - fall] for term, rate in GILTS])
        with warnings.catch_warnings(action="ignore", category=xlmort.XlmortWarning):
            return xlmort.pension_value([headings, *chosen], *bases, curve, dt.date(2026, 1, 1), options)

    for row, stress in ((17, {}), (18, {"share": 90}), (19, {"share": 110}), (20, {"fall": 0.005})):
        others = value(False, **stress) - 3_500_000
        locked_in = 1.035 * value(True, fall=stress.get("fall", 0))
        expected = [others + value(True, **stress), others + locked_in, others + 2_550_000]
        assert [at(outcome, f"Compare!{column}{row}") for column in "BCD"] == pytest.approx(
            expected, rel=1e-6
        )


def test_the_hedges_take_plain_pensioners_with_no_swap_in_force():
    """On a table that starts at 50, for half of the benefits, and with no change in mortality on Swap."""
    members = [["Ref", "Gender", "Age", "Annual pension"], ["P1", "M", 70.0, 9e3], ["P2", "F", 66.0, 4e3]]
    entries = {}
    for sheet, cells in (("Members", "A7:N32"), ("Benefits", "A5:K10"), ("Assumptions", "B10:B33")):
        entries |= dict.fromkeys((sheet, position) for position in Box.parse(cells).positions())
    for corner, cells in {
        "Members!A7": members,
        "Assumptions!B6": [["PCMA00"], ["PCFA00"], [0.04]],
        "Compare!B4": [[150_000.0], ["all"], [0.5], [0.03], [85_000.0]],
        "Swap!B4": [[0.0]],
    }.items():
        entries |= tutorials.pasted(corner, cells)
    outcome = recalculate(tutorials.entered(template_file("longevity-hedges").read_bytes(), entries))
    assert is_clean(outcome), (outcome.errors[:3], outcome.warnings)
    assert at(outcome, "Swap in force!A3").startswith("No swap")

    def value(multiplier):
        total = 0
        for _, sex, age, pension in members[1:]:
            life = Life(Basis(published(f"PC{sex}A00", range(50, 121)), multiplier=multiplier), age)
            total += sum(pension * alive(life, year) / 1.04**year for year in range(60))
        return total

    others = value(0.9) / 2 - 150_000
    expected = [others + value(0.9) / 2, others + 1.03 * value(1) / 2, others + 85_000]
    assert [at(outcome, f"Compare!{column}18") for column in "BCD"] == pytest.approx(expected, rel=1e-6)


def test_a_premium_that_is_refused_leaves_no_figure_for_the_buy_in():
    outcome = compared_with("Compare!B8", [[2.55]])
    assert "units" in at(outcome, "Compare!A10")
    for row in (12, 13, 14, 17, 18, 19, 20):
        assert isinstance(at(outcome, f"Compare!D{row}"), xlmort.XlmortError)


def compared_with(corner, cells):
    entries = tutorials.pasted(corner, cells)
    return recalculate(tutorials.entered(template_file("longevity-hedges").read_bytes(), entries))


def test_the_examples_assets_are_pointed_out_beside_other_members():
    assert at(compared_with("Members!A8", [["Mine"]]), "Compare!C4") == "Still the example's figure"


def test_a_blank_fee_does_not_make_the_swap_free_and_a_rise_is_not_called_a_fall():
    outcome = compared_with("Compare!B7", [[None], [None], [-0.0075]])
    assert "fee is blank" in at(outcome, "Compare!A10")
    for row in (14, 17, 18, 19, 20):
        assert isinstance(at(outcome, f"Compare!C{row}"), xlmort.XlmortError)
        assert isinstance(at(outcome, f"Compare!D{row}"), float)
    assert at(outcome, "Compare!A20") == "Interest +0.75%"
    assert at(outcome, "Compare!B20") < at(outcome, "Compare!B17")
    assert at(outcome, "Compare!C8").startswith("Estimated")


def test_the_comparison_shows_its_basis_and_doubts_a_fall_of_a_half():
    outcome = compared_with("Compare!B8", [[2.55e6], [0.5]])
    assert [at(outcome, f"Compare!{each}") for each in ("A20", "B25", "C4", "C8")] == [
        "Interest -50%",
        "CHECK",
        "",
        "",
    ]
    assert "commutation=0.2" in at(outcome, "Compare!A50")
    assert at(outcome, "Compare!B48") == pytest.approx(at(outcome, "Compare!B17") + 3_500_000)
    assert at(outcome, "Compare!B49") == pytest.approx(2.55e6 - at(outcome, "Compare!D14"))


def test_the_risk_margins_are_whole_when_the_run_off_cannot_grow():
    """openpyxl fixes the size of each array, as LibreOffice does."""
    book = openpyxl.load_workbook(template_file("ica-capital"))
    members = [["Ref", "Sex", "Age", "Pension", "Retirement age"], ["D1", "F", 25, 5000, 65]]
    for name in book.sheetnames[book.sheetnames.index("By age") :]:
        book[name].delete_rows(1, book[name].max_row)
    for sheet, cells in (("Members", "A7:N32"), ("Assumptions", "B10:B33"), ("Model risk", "A5:C14")):
        for row, column in Box.parse(cells).positions():
            if book[sheet].cell(row, column).value is not None:
                book[sheet].cell(row, column).value = None
    for (sheet, position), value in (
        tutorials.pasted("Members!A7", members) | tutorials.pasted("Assumptions!B8", [[0.03]])
    ).items():
        book[sheet].cell(*position).value = value
    content = io.BytesIO()
    book.save(content)
    outcome = recalculate(content.getvalue())
    assert at(outcome, "Risk margin!B8") == "CHECK"
    basis = "95% S1PMA + 1.5% p.a.", "95% S1PFA + 1.5% p.a.", 0.03, dt.date(2026, 1, 1)
    for row, regime in enumerate(("eu", "eu 2027", "uk"), 5):
        alone = xlmort.pension_capital(members, *basis, f"measure=risk margin; regime={regime}")
        assert at(outcome, f"Risk margin!B{row}") == pytest.approx(alone, rel=1e-9)
    shown = sum(at(outcome, f"Risk margin!D{row}") for row in range(26, 95))
    assert shown < 0.99 * at(outcome, "Risk margin!B5")


def test_the_capital_and_risk_margin():
    valued = basis_time(dt.date(2027, 1, 1))
    months = range(12 * 56)

    @cache
    def survival(sex, age, share):
        life = Life(improving(f"S1P{sex}A", share), age, valued)
        return [alive(life, month / 12) for month in months]

    def stressed_from(year, sex, age):
        central, stressed = survival(sex, age, 0.9), survival(sex, age, 0.72)
        start = 12 * year
        if age + year >= 120:
            return central
        return central[:start] + [each * central[start] / stressed[start] for each in stressed[start:]]

    def value(year):
        total = 0
        for sex, age, pension, spouse_age, increase in (
            ("M", 85, 7400, None, 0.03),
            ("F", 80, 3600, None, 0),
            ("M", 76, 12800, 72, 0),
            ("F", 71, 9100, 73, 0.03),
            ("M", 66, 15500, None, 0),
        ):
            member = stressed_from(year, sex, age)
            spouse = spouse_age and stressed_from(year, "F" if sex == "M" else "M", spouse_age)
            for month in months:
                share = member[month] + (0.5 * (1 - member[month]) * spouse[month] if spouse else 0)
                total += share * pension * (1 + increase) ** (month // 12) / 12 / 1.035 ** (month / 12)
        return total

    best_estimate = value(120)
    # Each year's capital, discounted to today.
    capital = [value(year) - best_estimate for year in range(56)]
    margin = sum(0.04 * max(0.9**year, 0.25) * each / 1.035 for year, each in enumerate(capital))
    shown = [result("capital-and-risk-margin", f"Capital!B{row}") for row in (11, 12, 15)]
    assert shown == pytest.approx([best_estimate, capital[0], margin], rel=1e-7)
