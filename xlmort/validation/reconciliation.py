"""Every published figure that needs no outside data, beside what the worksheet functions give."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlmort.core.mortality.table import Table
from xlmort.functions.handles.named_projections import library_name, status_of
from xlmort.functions.runtime.python_api import public_functions
from xlmort.sources.described import NEEDS_IMPORT
from xlmort.sources.published.published_tables import open_table
from xlmort.sources.storage.settings import is_strict
from xlmort.sources.warning import collecting
from xlmort.validation import cmi_guide, printed
from xlmort.validation.named_values import NAMED_VALUES
from xlmort.validation.printed import CALIBRATION, TEST


@dataclass(frozen=True)
class Figure:
    group: str
    label: str
    role: str
    printed: float
    calculated: float
    tolerance: float
    # For Appendix D.
    projection: str = ""
    is_annuity: bool = False
    is_known_miss: bool = False

    @property
    def difference(self) -> float:
        return self.calculated - self.printed

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.tolerance


def figures() -> list[Figure]:
    return [*guide_figures(), *capital_tables(), *named_bases()]


def guide_figures() -> list[Figure]:
    return [
        *worked_examples(),
        *quoted_rates("Guide section 2, built-in CMI_2011", cmi_guide.TIMING_RATES),
        *ons_tables(),
        *sensitivities(cmi_guide.SECTION_6),
        *sensitivities(cmi_guide.SECTION_10),
        *quoted_rates("Guide section 10, q in 2130", cmi_guide.OLDEST_RATES),
        *illustrative_values(),
    ]


def worked_examples() -> Iterator[Figure]:
    api = public_functions()
    for number, example in enumerate(cmi_guide.WORKED_EXAMPLES, 1):
        routes = [("quoted factors", api["library_projection"](example.factors), TEST)]
        if example.built_in:
            routes.append(("built-in projection", example.projection, CALIBRATION))
        for route, projection, role in routes:
            basis = api["mort_basis"](example.table, projection)
            for rate in example.rates:
                calculated = api["mort_qx"](basis, rate.age, rate.date)
                label = f"Example {number}, q{rate.age} on {rate.date}"
                yield Figure(
                    f"Guide section 2, {route}", label, role, rate.rate, calculated, cmi_guide.RATE_TOLERANCE
                )


def quoted_rates(group: str, rates: Iterable[cmi_guide.QuotedRate]) -> Iterator[Figure]:
    for each in rates:
        yield Figure(
            group,
            f"{each.label}, q{each.age}",
            each.role,
            each.rate,
            public_functions()["mort_qx"](each.basis, each.age, each.date),
            cmi_guide.RATE_TOLERANCE,
            is_known_miss=True,
        )


def ons_tables() -> Iterator[Figure]:
    """Section 5. A projection holds falls in q, so m is taken on the rates that it was converted on."""
    ages = np.array(cmi_guide.SECTION_5_AGES)
    for table in cmi_guide.section_5():
        years = np.arange(table.base_year, table.years[-1] + 1)
        central = public_functions()["mort_mx"](table.basis, ages[:, None], years, "fractional=udd")
        for age, by_year, falls, total in zip(ages, central, table.falls, table.totals, strict=True):
            m = dict(zip(years.tolist(), by_year, strict=True))
            for year, fall in zip(table.years, falls, strict=True):
                yield Figure(
                    "Guide section 5, yearly falls in m",
                    f"{table.key}, age {age}, {year}",
                    CALIBRATION,
                    fall,
                    1 - m[year] / m[year - 1],
                    cmi_guide.FALL_TOLERANCE,
                )
            yield Figure(
                "Guide section 5, falls over 25 years",
                f"{table.key}, age {age}",
                CALIBRATION,
                total,
                1 - by_year[-1] / by_year[0],
                cmi_guide.TOTAL_FALL_TOLERANCE,
            )


def sensitivities(table: cmi_guide.Sensitivities) -> Iterator[Figure]:
    """Each row's values, and each variant's changes from the base case."""

    def values_of(row: cmi_guide.Variant) -> list[float]:
        return _values("M", row.projection, table.date, table.measures, row.options)

    section = f"Guide section {table.section}"
    base_values = values_of(table.base)
    for row in (table.base, *table.variants):
        # Section 6's median is counted in Appendix D. Its percentiles cannot be imported.
        if table is cmi_guide.SECTION_6 and (row is table.base or is_strict()):
            continue
        for place, (measure, value) in enumerate(zip(table.measures, values_of(row), strict=True)):
            label = f"{row.label}, {measure.name}"
            kind = "annuities" if measure.is_annuity else "expectations"
            yield Figure(
                f"{section}, {kind}",
                label,
                CALIBRATION,
                row.values[place],
                value,
                table.tolerance(measure),
                is_known_miss=measure.name in row.known_misses,
            )
            if row is not table.base:
                change = table.changes(row)[place]
                yield Figure(
                    f"{section}, {row.label} less {table.base.label}",
                    label,
                    CALIBRATION if measure.needs_extension else row.role_of_change,
                    change,
                    value - base_values[place],
                    cmi_guide.tolerance_of_change(change),
                    is_known_miss=row.misses_its_changes,
                )


def illustrative_values(only: str | None = None) -> Iterator[Figure]:
    """Every projection that is built in or imported, or `only` that one. Misprints are left out."""
    for row in cmi_guide.appendix_d():
        name = library_name(row.projection) or row.projection
        if only not in (None, name) or status_of(name) == NEEDS_IMPORT:
            continue
        calculated = _values(row.sex, name, cmi_guide.ILLUSTRATION_DATE, cmi_guide.MEASURES)
        for measure, value, result in zip(cmi_guide.MEASURES, row.values, calculated, strict=True):
            if measure.name not in row.misprints:
                label = f"{row.projection}, {row.sex}, {measure.name}"
                is_known = measure.name in cmi_guide.KNOWN_MISSES.get(row.projection, ())
                yield Figure(
                    row.family.name,
                    label,
                    row.role(measure),
                    value,
                    result,
                    row.tolerance(measure),
                    name,
                    measure.is_annuity,
                    is_known,
                )


def _values(
    sex: str, projection: str, date: dt.date, measures: Sequence[cmi_guide.Measure], options: str = ""
) -> list[float]:
    """The annuities come first among the measures."""
    api = public_functions()
    # As the user's own table, so that an import can be checked where reconstructions are refused.
    extended = open_table(cmi_guide.extended_table(sex)).value
    assert isinstance(extended, Table)
    table = api["mort_table"](extended.grid[:, -1], {"first_age": extended.first_age})
    basis = api["mort_basis"](table, projection, date, options=options)
    annuities = [each for each in measures if each.is_annuity]
    values = list(
        api["annuity_due"](
            basis,
            [each.age for each in annuities],
            cmi_guide.ILLUSTRATION_INTEREST,
            deferred=[each.deferred for each in annuities],
        )
    )
    if lives := measures[len(annuities) :]:
        values += list(api["mort_ex"](basis, [each.age for each in lives], [each.year for each in lives]))
    return values


def largest_errors(
    found: Iterable[Figure], key: Callable[[Figure], str] = lambda figure: figure.projection
) -> dict[str, list[float]]:
    """For each projection, or whatever `key` gives: on an annuity, and on an expectation of life."""
    errors: dict[str, list[float]] = {}
    for figure in found:
        pair = errors.setdefault(key(figure), [0.0, 0.0])
        pair[not figure.is_annuity] = max(pair[not figure.is_annuity], abs(figure.difference))
    return errors


def scoreboard(found: list[Figure]) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Headings, and a row for each family of Appendix D."""
    found = [figure for figure in found if figure.projection]
    errors = largest_errors(found, lambda figure: figure.group)
    rows = []
    for family in cmi_guide.FAMILIES:
        cells = [figure for figure in found if figure.group == family.name]
        if not cells:
            continue
        names = {
            library_name(row.projection) or row.projection
            for row in cmi_guide.appendix_d()
            if row.family == family
        }
        statuses = ", ".join(
            f"{count} {status}" for status, count in Counter(sorted(map(status_of, names))).most_common()
        )
        counts = (
            len(cells),
            sum(each.role == CALIBRATION for each in cells),
            sum(not each.agrees for each in cells),
        )
        rows.append(
            (
                family.name,
                statuses,
                *map(str, counts),
                "{:.2g} / {:.2g}".format(*errors[family.name]),
                "{:g} / {:g}".format(*family.tolerances),
            )
        )
    return ("Family", "Status", "Cells", "Calibration", "Misses", "Largest error", "Tolerance"), rows


def named_bases() -> Iterator[Figure]:
    api = public_functions()
    for each in NAMED_VALUES:
        # The cohort projections warn of the very doubt that these figures measure.
        with collecting():
            calculated = api[each.function](each.basis, each.age, **each.arguments)
        label = f"{each.basis}, {each.function.upper()} at {each.age:g}"
        yield Figure(
            each.source,
            label,
            each.role,
            float(each.printed),
            calculated,
            each.tolerance,
            is_known_miss=each.is_known_miss,
        )


def capital_tables() -> Iterator[Figure]:
    api = public_functions()
    ages = np.array(printed.CAPITAL_AGES)
    interest = printed.CAPITAL_INTEREST
    share = printed.CAPITAL_TOLERANCE
    for table in printed.CAPITAL_TABLES:
        model = table.model
        means = api["annuity_due"](
            model, ages, interest, deferred=np.maximum(65 - ages, 0), options="scenarios=1000"
        )
        capitals = api["ica_capital"](model, ages, interest)
        coefficients = api["ica_sensitivities"](model, ages, interest).set_index("Age")
        percentiles = api["ica_capital"](model, ages, interest, options="measure=percentile")
        for row, age in enumerate(ages):
            yield Figure(
                f"{model}, Table 5.18 percentiles",
                f"age {age}",
                TEST,
                table.percentiles[row],
                percentiles[row],
                printed.PERCENTILE_TOLERANCE,
            )
            mean = table.means[row]
            capital = table.capitals[row]
            yield Figure(
                f"{model}, Table 5.18 means",
                f"age {age}",
                TEST,
                mean,
                means[row],
                table.mean_tolerance * mean,
            )
            yield Figure(
                f"{model}, Table 5.18 capital", f"age {age}", TEST, capital, capitals[row], share * capital
            )
            tolerance = share * max(map(abs, table.coefficients[row]))
            for (name, calculated), value in zip(
                coefficients.iloc[row].items(), table.coefficients[row], strict=True
            ):
                yield Figure(f"{model}, Table 5.19", f"age {age}, {name}", TEST, value, calculated, tolerance)
        for label, value, calculated in (
            ("undiversified", table.undiversified, capitals.sum()),
            ("diversified", table.diversified, api["ica_portfolio"](model, ages, interest)),
        ):
            yield Figure(f"{model}, Table 5.20", label, TEST, value, calculated, share * value)
