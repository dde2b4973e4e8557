"""Every published figure that needs no outside data, beside what the worksheet functions give."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlmort.functions.python_api import public_functions
from xlmort.sources import printed
from xlmort.sources.printed import CALIBRATION, TEST


@dataclass(frozen=True)
class Figure:
    group: str
    label: str
    role: str
    printed: float
    calculated: float
    tolerance: float

    @property
    def difference(self) -> float:
        return self.calculated - self.printed

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.tolerance


def figures() -> list[Figure]:
    return [*worked_examples(), *illustrative_values(), *capital_tables()]


def worked_examples() -> Iterator[Figure]:
    api = public_functions()
    for number, example in enumerate(printed.WORKED_EXAMPLES, 1):
        routes = [("quoted factors", api["library_projection"](example.factors), TEST)]
        if example.built_in:
            routes.append(("built-in projection", example.projection, CALIBRATION))
        for route, projection, role in routes:
            basis = api["mort_basis"](example.table, projection)
            for rate in example.rates:
                calculated = api["mort_qx"](basis, rate.age, rate.date)
                label = f"Example {number}, q{rate.age} on {rate.date}"
                yield Figure(
                    f"Guide section 2, {route}", label, role, rate.rate, calculated, printed.RATE_TOLERANCE
                )


def illustrative_values() -> Iterator[Figure]:
    api = public_functions()
    tables = {}
    for sex, name in printed.ILLUSTRATION_TABLES.items():
        rates = [*printed.EXTENSIONS[sex], *api["mort_qx"](name, np.arange(50, 121))]
        tables[sex] = api["mort_table"](
            rates, {"first_age": printed.EXTENSION_FIRST_AGE, "name": f"{name} extended"}
        )
    for row in printed.appendix_d():
        for measure, value in zip(printed.MEASURES, row.values, strict=True):
            table = tables[row.sex] if measure.age < 50 else printed.ILLUSTRATION_TABLES[row.sex]
            basis = api["mort_basis"](table, row.projection, printed.ILLUSTRATION_DATE)
            if measure.is_annuity:
                calculated = api["annuity_due"](
                    basis, measure.age, printed.ILLUSTRATION_INTEREST, deferred=measure.deferred
                )
            else:
                calculated = api["mort_ex"](basis, measure.age, measure.year)
            group = f"Appendix D, {'0-5% p.a.' if 'p.a.' in row.projection else row.projection}"
            label = f"{row.projection}, {row.sex}, {measure.name}"
            yield Figure(group, label, row.role(measure), value, calculated, row.tolerance(measure))


def capital_tables() -> Iterator[Figure]:
    api = public_functions()
    ages, interest, share = (
        np.array(printed.CAPITAL_AGES),
        printed.CAPITAL_INTEREST,
        printed.CAPITAL_TOLERANCE,
    )
    for table in printed.CAPITAL_TABLES:
        model = table.model
        means = api["annuity_due"](
            model, ages, interest, deferred=np.maximum(65 - ages, 0), options="scenarios=1000"
        )
        capitals = api["ica_capital"](model, ages, interest)
        coefficients = api["ica_sensitivities"](model, ages, interest).set_index("Age")
        for row, age in enumerate(ages):
            mean, capital = table.means[row], table.capitals[row]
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
