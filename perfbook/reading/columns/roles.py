"""Tell the prices from the payments beside them.

One rule holds in any language: a column that does not move like a price, or whose
amounts match the jumps of one, stops the run until it is given a role. Only
distributions that are beyond doubt need none.
"""

from collections.abc import Iterable
from itertools import permutations, product

import numpy as np

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.choice import names_of, only, owners_of
from perfbook.reading.columns.derived import gains, opening_values
from perfbook.reading.columns.directions import as_hint, way_hint, way_of
from perfbook.reading.columns.downloads import find_extras
from perfbook.reading.columns.flows import settled
from perfbook.reading.columns.jumps import (
    Jumps,
    doubts,
    require_no_split,
    require_one_share,
)
from perfbook.reading.columns.shapes import (
    are_shares,
    income_among,
    oddities,
    shapes_of,
)
from perfbook.reading.columns.vocabulary import (
    counts_units,
    includes_distributions,
    is_called_flow,
    kind_of,
    words,
)
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import IN, OUT, TOTAL, Settings
from perfbook.reading.wording import TRUST, as_option, listed, quoted


class Roles:
    """What each column is, among those of a table or of one owner in it.

    Making one raises an error if it has to ask.
    """

    def __init__(
        self, table: Table, fields: list[Field], chosen: set[Field], settings: Settings
    ) -> None:
        self.dates, self.chosen, self.settings = table.dates, chosen, settings
        rest = [f for f in fields if not f.is_in(settings.payment_columns)]
        asked = {f for f in rest if f.is_in(settings.named)}
        self.extras = find_extras(rest, shapes := shapes_of(rest, table.dates))
        self.left_out = left_out = self.extras.left_out
        left_out |= (openings := opening_values(list(shapes)))
        if not openings and are_shares(shapes):
            shapes = {}
        kept = {f: shape for f, shape in shapes.items() if f not in left_out}
        flows = [f for f in fields if f not in rest]
        left_out |= gains(
            kept, flows, table.dates, set() if settings.trust_unit else chosen
        )
        kept = {f: shape for f, shape in kept.items() if f not in left_out}
        odd = oddities(kept)
        odd |= doubts({f: kept[f] for f in kept if f not in odd}, table.dates)
        income = [f for f in income_among(kept, odd) if f.name not in settings.also]
        if settings.trust_unit:  # Whatever can be a price is one.
            odd = {f: odd[f] for f in odd if any(f.values <= 0) or kind_of(f.heading)}
        self.odd = odd
        """The columns that do not move like prices, and why."""

        usable = [f for f in rest if f in chosen and (f in asked or f not in left_out)]
        prices = [f for f in usable if f not in income and (f in asked or f not in odd)]
        if not (funds := [f for f in prices if f.name not in settings.also]) and usable:
            funds = [max(usable, key=lambda f: len(set(f.values[f.values > 0])))]
            prices = [f for f in usable if f in funds or f in prices]
        self.prices, income = prices, [f for f in income if f not in prices]
        unread = [f for f in rest if not (f in chosen or f in odd or f in income)]

        def owned(names: list[str], option: str) -> dict[Field, list[Field]]:
            payments = [f for name in names for f in fields if f.is_in([name])]
            return owners_of(payments, funds, unread, option, settings)

        self.flows = owned(settings.names["flows"], "flows")
        self.distributions = owned(settings.names["distributions"], "distributions")
        for price, own in owned(names_of(income), "distributions").items():
            self._add_income(price, own)
        left_out |= dict.fromkeys(income, "distributions, not added to a return")
        self.beside = {f: kept[f] for f in kept if f not in asked and f not in income}
        """The columns that may yet be payments."""
        self.totals = [f for f in odd if kept[f].is_running_total]
        is_plain = not odd and all(shape.wanders for shape in shapes.values())
        if not (is_plain or settings.trust_unit):
            for price in funds:
                require_no_split(price, shapes)
                if price not in self.flows:
                    require_one_share(price, shapes, settings)
            self._require_no_payments(funds)
        self._require_roles([f for f in odd if f in chosen and f not in prices])

    def has_quoted_close(self) -> bool:
        """Whether a download's close is read with nothing to show for its dividends."""
        return not {*self.extras.closes} <= {*self.extras.adjusted, *self.distributions}

    def _add_income(self, price: Field, own: list[Field]) -> None:
        """Add what is called a distribution, unless the price or the value has it."""
        has_it = (*self.extras.adjusted, *self.flows, *self.distributions)
        if price in has_it or includes_distributions(price.name):
            return
        # A total is not added to its parts.
        own = [field for field in own if "total" in words(field.heading)][:1] or own
        is_paid = np.nan_to_num([field.values for field in own]).any()
        if used := [field for field in own if field in self.chosen]:
            _require_separate(used)
            self.distributions[price] = used
        elif is_paid and not self.settings.trust_unit:
            headings = as_option(field.heading for field in own)
            raise PerfbookError(
                f"{listed(names_of(own))} holds distributions, which the returns of "
                f"{quoted(price.name)} would leave out.",
                "distributions",
                Hint("To add them", {"distributions": headings}),
                Hint("For the price alone", {"trust_unit": True}),
                columns=names_of(own),
            )

    def _moving(self, price: Field) -> dict[Field, PerPeriod]:
        """The columns without a role that move this price, each as money paid in."""
        jumps, flows = Jumps(price.values, self.dates), self.flows.get(price, [])
        for amounts in settled(flows, jumps, self.settings)[0]:
            jumps.gains -= jumps.paid(amounts)
        for field in self.distributions.get(price, []):
            jumps.gains += jumps.paid(field.values)
        money = (f for f in self.beside if not (f is price or counts_units(f.heading)))
        shapes = {f: self.beside[f] for f in money}
        ways = {f: jumps.ways(shape, f in self.odd) for f, shape in shapes.items()}
        named = []
        for field in filter(self._is_named_flow, ways):
            if all(jumps.misfit(paid) > 9 or not paid.any() for paid in ways[field]):
                self.left_out[field] = "flows, which the price ignores"
            else:
                named.append(field)
        moving = jumps.matches(ways)
        # What is called a flow counts all the same, unless it only adds up the others.
        for field in named:
            is_total = shapes[field].may_be_total_beside(jumps.shape)
            if not is_total or not (flows or moving):
                is_out = kind_of(field.heading) == "withdrawal"
                moving.setdefault(field, -field.values if is_out else field.values)
        return moving

    def _has_total(self, fields: Iterable[Field]) -> bool:
        return any(field in self.totals for field in fields)

    def _is_named_flow(self, field: Field) -> bool:
        return field in self.odd and is_called_flow(field.heading)

    def _require_no_payments(self, prices: list[Field]) -> None:
        """Raise if a column that has no role moves one of these prices."""
        moved = {price: self._payments(price) for price in prices}
        if not (moved := {price: ways for price, ways in moved.items() if ways}):
            return
        hints = []
        for price, ways in moved.items():
            own = [as_hint(ways, self.totals, self.settings)]
            if IN not in ways.values():
                are_flows = any(map(self._is_named_flow, ways))
                own = own if are_flows or self.flows or self._has_total(ways) else []
                own += [] if are_flows else self._as_distributions([*ways])
            is_alone = {*self.prices} <= {price, *ways}
            if is_alone or {*words(price.heading)} & {*words(next(iter(ways)).heading)}:
                hints += own
                continue
            alone, case = only([price], self.settings), f"for {quoted(price.heading)}"
            hints += [Hint(f"{h.case}, {case}", {**h.options, **alone}) for h in own]
        price, ways = next(iter(moved.items()))
        others = [field for field in self.prices if field not in (*moved, *ways)]
        raise PerfbookError(
            f"{listed(names_of(ways))} seems to be money paid into or out of "
            f"{quoted(price.name)}, which would count as a gain or a loss.",
            "flows",
            *hints,
            self._reading_only(others),
            TRUST,
            columns=names_of(ways),
        )

    def _payments(self, price: Field) -> dict[Field, str]:
        """The columns to ask about, each with its way, and those paid in first."""
        moving = self._moving(price)
        inward = [f for f in moving if (moving[f] > 0).any() or (f.values < 0).any()]
        are_flows = bool(inward) or any(map(self._is_named_flow, moving))
        are_payouts = not self._has_total(moving) and all(
            f in self.odd and (self.beside[f].is_sparse or (f.values == 0).any())
            for f in moving
        )
        is_told = price in self.flows or self.settings.wanted
        if moving and are_payouts and not are_flows and not is_told:
            # Whether distributions or withdrawals, they give the same return.
            self.distributions.setdefault(price, []).extend(moving)
            self.left_out |= dict.fromkeys(moving, "distributions")
            return {}
        return dict.fromkeys(inward, IN) | {f: OUT for f in moving if f not in inward}

    def _require_roles(self, odd: list[Field]) -> None:
        """Raise for the columns that would be read, and are unlike prices."""
        for field in odd:
            if self.settings.trust_unit or not np.nan_to_num(field.values).any():
                self.left_out.setdefault(field, "no price")
        if odd := [field for field in odd if field not in self.left_out]:
            why = self.odd[odd[0]]
            cause = f"{quoted(odd[0].name)} does not move like a price: it {why}."
            hints = [*self._as_flows(odd), *self._as_total(odd)]
            hints += self._as_distributions(odd)
            hints += [self._reading_only(self.prices)]
            hints += [Hint("If it is a price", only(self.prices + odd, self.settings))]
            raise PerfbookError(cause, "columns", *hints, columns=names_of(odd))

    def _as_flows(self, fields: list[Field]) -> list[Hint]:
        """A hint for each of the ways that they may have gone, some money going in."""
        known = [way_of(field, self.settings) for field in fields]
        unknown = (IN, OUT) if known.count("") < 3 else (IN,)
        return [
            as_hint(dict(zip(fields, ways, strict=True)), self.totals, self.settings)
            for ways in product(*([way] if way else unknown for way in known))
            if IN in ways or any(known) or self.flows or self._has_total(fields)
        ]

    def _as_total(self, fields: list[Field]) -> list[Hint]:
        """For one column that is never back at 0, and too short or uneven to tell."""
        field, values = fields[0], np.nan_to_num(fields[0].values)
        since = values[np.argmax(values != 0) :]
        is_other = not since.all() or len(set(values[1:])) < 2
        if fields[1:] or field in self.totals or is_other:
            return []
        return [way_hint(field, TOTAL, self.settings)]

    def _as_distributions(self, fields: list[Field]) -> list[Hint]:
        if self._has_total(fields) or any((f.values < 0).any() for f in fields):
            return []
        names = [*dict.fromkeys(field.heading for field in fields)]
        paid = {
            "distributions": as_option(self.settings.names["distributions"] + names)
        }
        return [Hint(f"If {listed(names)} was paid out on each of its dates", paid)]

    def _reading_only(self, prices: list[Field]) -> Hint:
        names = listed(dict.fromkeys(field.heading for field in prices))
        return Hint(f"To read only {names}", only(prices, self.settings))


def _require_separate(income: list[Field]) -> None:
    """Raise if one name goes on from another: "Dividend (taxable)" is no more money."""
    for short, long in permutations(income, 2):
        start = words(short.heading)
        if words(long.heading)[: len(start)] == start:
            every = [field.heading for field in income]
            rest = as_option(name for name in every if name != long.heading)
            raise PerfbookError(
                f"{quoted(long.name)} may restate {quoted(short.name)}.",
                "distributions",
                Hint("If it does", {"distributions": rest}),
                Hint("If it was paid as well", {"distributions": every}),
                columns=[long.name],
            )
