"""A member table and a set of assumptions, checked and handed to the core as a scheme to value."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, distinct_rows
from xlmort.core.capital.mis_estimation import MisEstimation, Rated
from xlmort.core.capital.simulation.scheme_risk import Simulation
from xlmort.core.errors import listed, out_of_range, quoted, wrong_kind
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.names import squeeze
from xlmort.core.pensions.members import Assumptions, Bases, MemberTable
from xlmort.core.pensions.scheme import Scheme, Values
from xlmort.core.pensions.sections import scheme_of
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.working import Working
from xlmort.functions.arguments.couples import check_one_date
from xlmort.functions.arguments.experience.rating import member_levels, rated_members, with_factor_columns
from xlmort.functions.arguments.lives import seed_in
from xlmort.functions.arguments.record_tables import RecordSource
from xlmort.functions.arguments.schemes.scheme_arguments import ESTIMATED
from xlmort.functions.arguments.schemes.scheme_assumptions import assumptions_of, check_assumptions
from xlmort.functions.arguments.simulations import check_one_kind
from xlmort.functions.arguments.slips import warn_of_a_date_like_a_sum
from xlmort.functions.arguments.working import working_table
from xlmort.functions.runtime.cells import Labelled, Value
from xlmort.functions.runtime.kept_results import note_smallest_group
from xlmort.functions.runtime.options import Settings
from xlmort.sources.formats.cell_text import shown
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.member_benefits import form_with
from xlmort.sources.readers.member_table import lives_among, read_members
from xlmort.sources.warning import collecting, warn

_SEE_EVERY_FAULT = " (PENSION_VALUE with by=member shows each)"
_MOST_SIMULATED_GROUPS = 200
_STATUSES = ("Pensioners", "Deferreds", "Actives")


def members_in(members: RecordSource, date: FloatArray, options: Settings) -> tuple[Records, MemberTable]:
    tranches = [each.name for each in options["benefits"] or ()]
    records = members.records(options, with_factor_columns(form_with(tranches), options.get("factors")))
    table = read_members(
        records, float(date[0]), options["dates"], members.serial_origin, options["retirement_age"], tranches
    )
    return records, table


@dataclass(frozen=True, eq=False)
class Membership:
    """The members, with what they are valued on."""

    records: Records
    table: MemberTable
    assumptions: Assumptions
    options: Settings

    @classmethod
    def read(
        cls,
        members: RecordSource,
        male: Mortality,
        female: Mortality,
        interest: Interest,
        date: FloatArray,
        options: Settings,
    ) -> "Membership":
        warn_of_a_date_like_a_sum(male, date)
        records, table = members_in(members, date, options)
        table = rated_members(table, records, options["factors"], male, female)
        return cls(
            records, table, assumptions_of(records, table, male, female, interest, date, options), options
        )

    @property
    def interest(self) -> Interest:
        """With any margin."""
        return self.assumptions.interest

    @cached_property
    def scheme(self) -> Scheme:
        """Without the rows that have faults."""
        tranches = check_assumptions(self.records, self.table, self.assumptions, self.options)
        is_sound = np.ones(len(self.records), dtype=bool)
        is_sound[list(self.records.faults)] = False
        return scheme_of(self.table, self.assumptions, np.flatnonzero(is_sound), tranches)

    @cached_property
    def values(self) -> Values:
        """For each row."""
        return self.values_by_tranche.of_all_tranches

    @cached_property
    def values_by_tranche(self) -> Values:
        """A row that cannot be valued gets a fault."""
        values = self.scheme.values()
        for section in self.scheme.sections:
            couples = section.members.couples
            reasons: dict[tuple[int, int], str] = {}
            for place in np.flatnonzero(np.isnan(values.value[section.rows]).any(axis=1)).tolist():
                ages = int(couples.first.ages[place]), int(couples.second.ages[place])
                if ages not in reasons:
                    member, spouse = couples[[place]].members
                    reasons[ages] = (
                        member.why_missing()
                        if member.lacks_rates
                        else f"for the spouse, {spouse.why_missing()}"
                    )
                self.records.faults[int(section.rows[place])] = reasons[ages]
        return values

    @cached_property
    def lives(self) -> IntArray:
        return lives_among(self.records, self.table)

    def whole(self) -> Scheme:
        """A bad row is never left out of a total."""
        _ = self.values
        self.records.raise_any_fault(_SEE_EVERY_FAULT)
        self._note_smallest(np.zeros(len(self.records), dtype=np.int64))
        return self.scheme

    def as_read(self) -> Scheme:
        """`whole`, but with no valuation: the caller must find out whether every row has a value."""
        scheme = self.scheme
        return self.whole() if self.records.faults else scheme

    def groups(self, by: str) -> tuple[list[Value], IntArray]:
        """The labels, and each row's place among them. With no column of groups, they are the statuses."""
        labels, codes = self._groups(by)
        self._note_smallest(codes)
        return labels, codes

    def _note_smallest(self, codes: IntArray) -> None:
        """So that a simulation's figures for a few members are not kept on disk. Code -1 is for no group."""

        def lives_in_smallest() -> int:
            with collecting():
                first, _ = distinct_rows([codes, lives_among(self.records, self.table)])
            return int(np.unique(codes[first][codes[first] >= 0], return_counts=True)[1].min())

        note_smallest_group(lives_in_smallest)

    def _groups(self, by: str) -> tuple[list[Value], IntArray]:
        if by == "total":
            return [], np.zeros(len(self.records), dtype=np.int64)
        if by == "group" and "group" in self.records.columns:
            cells, codes = self.records.coded("group")
            return ["(blank)" if cell is None else cell for cell in cells], codes
        table = self.table
        labels = ("Males", "Females") if by == "sex" else _STATUSES
        held, codes = np.unique(
            table.is_female if by == "sex" else table.is_deferred + 2 * table.is_active, return_inverse=True
        )
        return [labels[int(each)] for each in held], codes

    def few_groups(self, by: str) -> tuple[list[Value], IntArray]:
        """For a simulation, which keeps every group's value in every scenario."""
        labels, codes = self.groups(by)
        if len(labels) > _MOST_SIMULATED_GROUPS:
            raise out_of_range(
                f"the members are in {len(labels):,} groups: use up to {_MOST_SIMULATED_GROUPS}"
            )
        return labels, codes

    def covered(self) -> Scheme:
        """The part that the options cover and share pick."""
        scheme = self.whole()
        chosen = self.rows_covered(self.options["cover"])
        return replace(scheme, pensions=scheme.pensions * chosen[:, None] * self.options["share"])

    def rows_covered(self, cover: str | None) -> BoolArray:
        wanted = squeeze(cover or "all")
        named = [
            (shown(label), codes == place)
            for labels, codes in map(self._groups, ("group", "status", "sex"))
            for place, label in enumerate(labels[:1000])
        ]
        matches = [
            rows for label, rows in named if wanted in (squeeze(label), squeeze(label).removesuffix("s"))
        ]
        chosen = matches[0] if matches else np.full(len(self.records), wanted == "all")
        if any((rows != chosen).any() for rows in matches):
            raise wrong_kind(
                f"option cover is {quoted(wanted)}, which is also a group of other members: rename the group"
            )
        if not (self.scheme.pensions * chosen[:, None]).any():
            choices = listed(dict.fromkeys(label for label, _ in named), 8)
            raise wrong_kind(
                f"option cover is {quoted(wanted)}, which holds no pensions: use all, or one of {choices}"
            )
        self._note_smallest(np.where(chosen, 0, -1))
        return chosen

    def on(self, male: Mortality | None, female: Mortality | None) -> "Membership":
        """The same members on other bases. A basis for one sex leaves the other's as it was."""
        old = self.assumptions.bases
        new = Bases(male or old.male, female or old.female)
        check_one_date((*self.assumptions.every_basis, *filter(None, new)), self.assumptions.date)
        return self if new == old else replace(self, assumptions=replace(self.assumptions, bases=new))

    def chosen_rows(self) -> IntArray:
        """Those of the one member whose working is wanted."""
        note_smallest_group(lambda: 1)
        wanted = self.options["member"]
        rows = np.arange(len(self.records)) if wanted is None else self.records.rows_called(wanted)
        lives = np.unique(self.lives[rows])
        if len(lives) == 1:
            return np.flatnonzero(self.lives == lives[0])
        example = self.records.label(0) or f"row {self.records.row_numbers[0]}"
        problem = (
            "show=working is for one member"
            if wanted is None
            else f"option member is {quoted(wanted)}, which fits {len(lives) or 'no'} members"
        )
        raise wrong_kind(f'{problem}: give an id, a name or a row, such as "member={shown(example)[:30]}"')

    def working(self) -> Working:
        """The chosen member's, whatever is wrong with other rows."""
        rows = self.chosen_rows()
        _ = self.values
        for row in set(rows.tolist()) & set(self.records.faults):
            raise self.records.fault(row)
        return self.scheme.working(rows)

    def working_table(self, working: Working) -> Labelled:
        basis = self.assumptions.bases.for_sex(self.table.is_female[self.chosen_rows()[0]])
        return working_table(working, basis, self.assumptions.date)

    def simulation(self, until: int = 0) -> Simulation:
        scheme = self.whole()
        models = {}
        for section in scheme.sections:
            for lives in section.members.people_paid:
                models[lives.mortality] = self.model_for(lives.mortality)
                until = max(until, int(lives.times[0]))
        check_one_kind(models.values(), "give the option model, to serve for both sexes")
        options = self.options
        is_estimated = options["basis_risk"] == ESTIMATED
        return Simulation(
            scheme,
            models,
            options["scenarios"],
            seed_in(options),
            0.0 if is_estimated else options["basis_risk"],
            until,
            self.lives,
            options["revalue"],
            self.mis_estimation() if is_estimated else None,
            options["lifetimes"],
        )

    def mis_estimation(self) -> MisEstimation:
        found = self._mis_estimation
        if not found.exists:
            raise wrong_kind(
                "mis-estimation needs rates that you estimated: use a basis built on MORT_GRADUATE, or give "
                "the "
                "option factors"
            )
        if not found.covers_every_member:
            warn(
                "Some members' basis is no graduation of yours, so it has no mis-estimation risk here: "
                "graduate theirs too"
            )
        return found

    @property
    def has_estimated_rates(self) -> bool:
        return self._mis_estimation.exists

    @cached_property
    def _mis_estimation(self) -> MisEstimation:
        rating = self.options["factors"]
        rated = rating and Rated(rating.factors, member_levels(self.table, self.records, rating))
        return MisEstimation(self.scheme, rated)

    def model_for(self, basis: Mortality) -> Mortality:
        source = self.options["model"] or basis
        if source.driver is None or source.innovations is None:
            raise wrong_kind(
                "trend risk needs a model with scenarios: give the option model as a MORT_FIT handle, or "
                "use one in each basis"
            )
        if source.is_partly_fixed:
            raise wrong_kind(
                "only some parts of the basis follow a model, and trend risk here moves every rate: give "
                "the option model, to confirm that it should"
            )
        return source.driver
