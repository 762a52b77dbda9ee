"""Times of day by the site's clock."""

import io
from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from tests.io.orders.ledgers import PICKS, TRUTH, csv, lines_of

SYDNEY = "Australia/Sydney"  # whose summer time ends on 6 April 2025, within these rows
ROWS = PICKS.assign(
    Stamp=PICKS["Date"] + pd.to_timedelta(np.random.default_rng(0).integers(5 * 60, 23 * 60, len(PICKS)), "min")
)
LOCAL = ROWS["Stamp"].dt.tz_localize(SYDNEY)
IN_UTC = LOCAL.dt.tz_convert(UTC)


def times(orders):
    return orders.history.time.astype("M8[s]").tolist()


def stamped(stamps):
    return PICKS.assign(Date=stamps)


ZONED = {
    "z": lambda: csv(stamped(IN_UTC.dt.strftime("%Y-%m-%dT%H:%M:%SZ"))),
    "utc": lambda: csv(stamped(IN_UTC.dt.strftime("%Y-%m-%d %H:%M:%S UTC"))),
    "+00": lambda: csv(stamped(IN_UTC.dt.strftime("%Y-%m-%d %H:%M:%S+00"))),
    "unix": lambda: csv(stamped([int(stamp.timestamp()) for stamp in IN_UTC])),
    "two columns": lambda: csv(stamped(IN_UTC.dt.date).assign(Time=IN_UTC.dt.strftime("%H:%M:%SZ"))),
    "frame": lambda: stamped(IN_UTC),
    "parquet": lambda: stamped(IN_UTC).to_parquet(),
}


@pytest.mark.parametrize("form", ZONED)
def test_utc_is_warned_of_and_can_be_moved(read, form):
    (warning,) = read(source := ZONED[form]()).warnings
    assert "UTC" in warning and "--time-zone" in warning and not read(source, time_zone="UTC").warnings
    orders = read(source, time_zone=SYDNEY)
    assert times(orders) == ROWS["Stamp"].tolist() and not orders.warnings


@pytest.mark.parametrize(
    "source",
    [
        lambda: csv(stamped(LOCAL)),
        lambda: csv(stamped(LOCAL.dt.strftime("%Y-%m-%d %H:%M %Z"))),
        lambda: csv(stamped(LOCAL.map(lambda stamp: f"{stamp.isoformat()}[{SYDNEY}]"))),
        lambda: stamped(LOCAL),
        lambda: stamped(LOCAL).to_parquet(),
    ],
)
def test_a_stamp_keeps_its_own_clock_unless_the_site_has_another(read, source):
    orders = read(source())
    assert times(orders) == ROWS["Stamp"].tolist() and not orders.warnings
    plain = [stamp.to_pydatetime().astimezone(ZoneInfo("America/St_Johns")).replace(tzinfo=None) for stamp in LOCAL]
    assert times(read(source(), time_zone="america/st_johns")) == plain


def test_stamps_without_a_zone_and_bare_days_are_not_moved(read):
    assert times(read(csv(stamped(ROWS["Stamp"])), time_zone=SYDNEY)) == ROWS["Stamp"].tolist()
    midnights = csv(stamped(PICKS["Date"].dt.strftime("%Y-%m-%dT00:00:00Z")))
    assert times(read(midnights, time_zone="America/Chicago")) == PICKS["Date"].tolist()
    assert not read(midnights).warnings


def test_london_is_not_taken_for_utc(read):
    assert not read(csv(stamped(ROWS["Stamp"].dt.tz_localize("Europe/London")))).warnings


def test_an_unknown_zone_is_refused_with_the_nearest(refusal):
    assert "Did you mean 'Australia/Sydney'" in refusal(csv(PICKS), time_zone="Sidney")


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Kello", "%H:%M"),
        ("Pick time", "%I:%M:%S %p"),
        ("Heure", "%Hh%M"),
        ("Kello", "1899-12-30 %H:%M:%S"),
        ("Uhrzeit", "%H%M%S"),
        ("Time", "%H%M"),
        ("Created at", "%Y-%m-%d %H:%M"),
    ],
)
def test_a_time_column_of_its_own(read, heading, form):
    cells = ROWS["Stamp"].dt.strftime(form).str.removeprefix("0")
    orders = read(csv(PICKS.assign(Duration="00:00:35", **{heading: cells})))
    assert times(orders) == ROWS["Stamp"].tolist() and not orders.warnings


def test_times_in_a_workbook_and_as_fractions_of_a_day(read):
    PICKS.assign(Time=ROWS["Stamp"].dt.time).to_excel(book := io.BytesIO(), index=False, engine="xlsxwriter")
    assert times(read(book.getvalue())) == ROWS["Stamp"].tolist()
    fractions = csv(PICKS.assign(Part=(ROWS["Stamp"] - ROWS["Date"]).dt.total_seconds() / 86_400))
    assert times(read(fractions, time_column="Part")) == ROWS["Stamp"].tolist()


def test_a_time_column_can_be_refused_or_be_faulty(read, refusal):
    rows = PICKS.assign(Time=ROWS["Stamp"].dt.strftime("%H:%M"), Note="late")
    assert not read(csv(rows), time_column="none").history.has_clock
    assert "no row has a readable time" in refusal(csv(rows), time_column="Note")
    assert "no column of dates" in refusal(csv(rows), time_column="Time", date_column="none")
    rows.loc[500, "Time"] = "25:61"
    assert "row 502, column 'Time'" in read(csv(rows)).warnings[0]


@pytest.mark.parametrize("stray", ["2099-12-31", "2027-03-03", "2005-03-03"])
def test_a_stray_date_counts_as_demand_but_not_as_a_day(read, stray):
    rows = PICKS.copy()
    rows.loc[100, "Date"] = pd.Timestamp(stray)
    orders = read(csv(rows))
    (warning,) = orders.warnings
    assert stray in warning and "row 102" in warning
    assert lines_of(orders) == TRUTH and times(orders) == PICKS["Date"].drop(100).tolist()


def test_a_stand_in_date_may_be_in_many_rows(read):
    orders = read(csv(stamped(PICKS["Date"].mask(PICKS.index % 5 == 0, pd.Timestamp("2099-12-31")))))
    assert "180 rows" in orders.warnings[0] and len(orders.history.time) == 720


def test_two_seasons_a_year_apart_are_not_stray(read):
    assert not read(
        csv(stamped(PICKS["Date"].mask(PICKS.index > 700, PICKS["Date"] + pd.Timedelta(days=500))))
    ).warnings
