"""Apply what the last run handed over to a new scenario, wherever the scenario and the options give nothing."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from rackzone.errors import InputError
from rackzone.io.handover import about_stock, is_sku_list, lasting_rules, read_handover
from rackzone.io.order_options import FILTERS, mention_of, overridden, parse_filter, reading_options
from rackzone.messages import Message, Phrase, counted, flag
from rackzone.values.design import UnsizedRack
from rackzone.values.layout import Layout
from rackzone.values.orders import Orders
from rackzone.values.rack import NAMING_KEYS, Rack

if TYPE_CHECKING:
    import pandas as pd

OrderSource: TypeAlias = "str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | pd.DataFrame"
Rule = tuple[str, Any]  # a key of [demand] and its value. Each filter is a rule of its own.


def rules_to_keep(orders: Orders) -> dict[str, Any]:
    """The [reading] table of a result: how the export and the stock behind these orders were read."""
    if orders.export_read_with is not None:
        return orders.export_read_with
    return about_stock(orders.read_with) if is_sku_list(orders.read_with) else orders.read_with


class CarriedOver:
    """Follows the loading of one scenario, and remembers what it took from the last run, to say so afterwards."""

    def __init__(self, previous: Path | None) -> None:
        self._last = None if previous is None else read_handover(previous)
        self._taken: list[Phrase] = []
        self._set_aside: list[str] = []
        self._record: dict[str, Any] = {}  # the earlier rules, also those that do not apply to this run
        self._own: dict[str, Any] = {}  # what the scenario and the options say
        self._rules: list[Rule] = []  # the earlier rules that apply

    def codes_for(self, rack: Rack) -> Rack:
        """The rack with the last run's location codes, unless it names its slots in another way."""
        earlier = self._earlier_rack(rack)
        if earlier is None or earlier.location_table is None:
            return rack
        is_same_pattern = rack.locations == earlier.locations and rack.location_code == earlier.location_code
        if (rack.location_table is not None and not is_same_pattern) or earlier.bay_columns != rack.bay_columns:
            self._set_aside.append("location codes")
            return rack
        names = {key: getattr(earlier, key) for key in NAMING_KEYS if key not in rack.stated()}
        named = Rack(**dict(rack) | names)
        if named.naming == earlier.naming:
            self._taken.append("its location codes")
        else:
            self._set_aside.append("location codes")
        return named

    def zones_for(self, rack: Rack, layout: Layout | None, proposal: Layout | None) -> Layout | None:
        """Today's layout: the scenario's own, or else the last run's."""
        earlier = self._last.layout if self._last and self._earlier_rack(rack) else None
        if earlier is None:
            return layout
        if layout is None:
            self._taken.append("its zones" if proposal is None else "its zones, as today's")
            return earlier
        if not np.array_equal(rack.zone_ends(proposal or layout), rack.zone_ends(earlier)):
            self._set_aside.append("zones")
        else:
            self._taken.append("its zones")
        return layout

    def choose_rules(self, recorded: Mapping[str, Any], stated: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        """Decide how the files are read. Raises InputError if a value is not allowed.

        `given` options come first, then the keys `stated` under [demand], then the last run's rules, and last those
        `recorded` in the scenario's own [reading].
        """
        self._own = overridden(stated, given)
        reading_options(self._own)
        self._record = overridden(recorded, self._last.reading) if self._last else dict(recorded)
        rules = lasting_rules(self._record)
        if is_sku_list(stated):  # its rows are already those that the rules chose
            rules = about_stock(rules) if "stock" in self._own else {}
        elif "stock" not in self._own:
            rules = {key: value for key, value in rules.items() if not key.startswith("stock")}
        self._rules = [rule for rule in _each_rule(rules) if not self._is_overridden(*rule)]

    @property
    def keys(self) -> set[str]:
        """The keys of [demand] for which something is carried over."""
        return {key for key, _ in self._rules} | ({"overrides"} if self._last and self._last.overrides else set())

    def read_orders(self, source: OrderSource, read: Callable[..., Orders] | None = None) -> Orders:
        """Read the files. A carried rule that does not fit them, such as one for a renamed column, gives a warning.

        `read` takes the place of `read_with_rules`, for a caller that wants a preview too.
        """
        from rackzone.io.orders.reader import read_with_rules

        warnings = []
        while True:
            options = reading_options(overridden(_as_table(self._rules), self._own))
            try:
                orders = (read or read_with_rules)(
                    source, options, [value for key, value in self._rules if key in FILTERS]
                )
                break
            except InputError as error:
                if (rule := self._rule_at_fault(error.messages[0])) is None:
                    raise
                self._rules.remove(rule)
                problem = ("The last run was read with ", _in_words(rule), ", which was not applied this time: ")
                warnings.append(Message((*problem, error.messages[0].problem), "Give the rule anew if it still holds."))
        if self._rules:
            shown = [part for rule in self._rules for part in (", ", _in_words(rule))]
            self._taken.insert(0, ("its reading rules (", *shown[1:], ")"))
        if is_sku_list(self._own):
            record = self._record | about_stock(orders.read_with)
        else:
            unused = {} if "stock" in self._own else about_stock(lasting_rules(self._record))
            record = orders.read_with | {key: value for key, value in unused.items() if key not in orders.read_with}
        orders = self._with_overrides(orders)
        if warnings or record != orders.read_with:
            orders = orders._changed(export_read_with=record, warnings=(*warnings, *orders.warnings))
        return orders

    def in_words(self) -> tuple[str, ...]:
        """Sentences on what was taken from the last run, and on what the scenario states differently."""
        last = f"the last run, {self._last.path.name or self._last.path}" if self._last else "the scenario's [reading]"
        sentences: list[str] = []
        if self._taken:
            joints = ["", *[", "] * (len(self._taken) - 2), " and "][: len(self._taken)]
            sentences.append(Message((f"Taken from {last}: ", *zip(joints, self._taken, strict=True), ".")))
        if self._set_aside:
            sentences.append(
                f"The scenario's own {' and '.join(self._set_aside)} apply. They differ from the last run's."
            )
        return tuple(sentences)

    def _earlier_rack(self, rack: Rack) -> Rack | None:
        """The last run's rack, if it has the size of this one."""
        earlier = self._last.rack if self._last else None
        if earlier is None or isinstance(rack, UnsizedRack) or isinstance(earlier, UnsizedRack):
            return None
        return earlier if earlier.shape == rack.shape else None

    def _is_overridden(self, key: str, value: Any) -> bool:
        """A filter gives way only to one on its own column. A stock file takes the place of a column of totes."""
        if key in FILTERS:
            own = reading_options(self._own)
            return _column_of(value) in map(_column_of, getattr(own, key) or ())
        return key in self._own or (key == "totes_column" and "stock" in self._own and "stock" not in self._record)

    def _rule_at_fault(self, fault: Message) -> Rule | None:
        setting = fault.setting and fault.setting.key
        rules = (rule for rule in self._rules if mention_of(rule[0]).key == setting)
        return next((rule for rule in rules if rule[0] not in FILTERS or _column_of(rule[1]) in fault.casefold()), None)

    def _with_overrides(self, orders: Orders) -> Orders:
        """The last run's overrides, less those for SKUs that the new files no longer have."""
        earlier = self._last.overrides if self._last else None
        if earlier is None or orders.overrides is not None:
            return orders
        from rackzone.io.orders.ids import folded

        spelling = folded if orders.read_with.get("fold_ids") else str
        known = {spelling(sku): sku for sku in orders.skus.tolist()}
        rows = {known.get(spelling(sku), sku): row for sku, row in earlier.rows.items()}
        zones = {known[spelling(sku)]: zone for sku, zone in earlier.zones.items() if spelling(sku) in known}
        likes = {
            known.get(spelling(sku), sku): known[spelling(like)]
            for sku, like in earlier.likes.items()
            if spelling(like) in known
        }
        gone = len(earlier.zones) + len(earlier.likes) - len(zones) - len(likes)
        less = f" (but not {gone:,} more, whose SKUs are gone)" if gone else ""
        self._taken.append(f"its {counted(len(zones) + len(likes), 'override')}{less}")
        return orders._changed(
            overrides=replace(earlier, zones=zones, likes=likes, rows=rows) if zones or likes else None
        )


def _each_rule(table: Mapping[str, Any]) -> list[Rule]:
    return [(key, each) for key, value in table.items() for each in (value if key in FILTERS else [value])]


def _as_table(rules: list[Rule]) -> dict[str, Any]:
    return {key: [text for own, text in rules if own == key] if key in FILTERS else value for key, value in rules}


def _column_of(text: str) -> str:
    return parse_filter(text).column.casefold()


def _in_words(rule: Rule) -> Phrase:
    key, value = rule
    if isinstance(value, bool):
        return mention_of(key) if value else (mention_of(key), " off")
    return flag(f"demand.{key}", value)
