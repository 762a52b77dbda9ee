"""Dates, and the backtest's cut."""

from datetime import UTC, datetime, timedelta

import pytest

TIMES = [datetime(2024, 2, 26, 0, 5) + n * timedelta(days=1, hours=5, minutes=7) for n in range(10)]


def dated(cells):
    return "SKU;Date\n" + "".join(f"S{n:02};{cell}\n" for n, cell in reversed(list(enumerate(cells))))


def date_warning(orders):
    return " ".join(warning for warning in orders.warnings if "'Date'" in warning)


@pytest.mark.parametrize(
    "form",
    [
        "{t:%Y-%m-%d %H:%M}",
        "{t:%Y-%m-%dT%H:%M:%S}.000123Z",
        "{t:%Y/%m/%d %H:%M:%S} +00:00",
        "{t:%d.%m.%y %H:%M}",
        "{t.day}.{t.month}.{t.year}, {t.hour}:{t:%M} Uhr",
        "{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}",
        "{t:%d-%b-%y %I.%M.%S %p}",
        "{t:%A, %B %d, %Y %I:%M %p}",
        "{t:%a %b %d %H:%M:%S %Y}",
        "{t:%d%b%Y:%H:%M:%S}",
        "{t.day}. {german} {t:%Y %H:%M}",
        "{t:%Y%m%d%H%M%S}",
        "{t:%Y%m%dT%H%M%S}",
        "{serial}",
        "{unix}",
    ],
)
def test_forms_of_date_and_time(read, form):
    cells = [
        form.format(
            t=time,
            german=["Februar", "März"][time.month - 2],
            serial=(time - datetime(1899, 12, 30)) / timedelta(days=1),
            unix=int(time.replace(tzinfo=UTC).timestamp()),
        )
        for time in TIMES
    ]
    orders = read(dated(cells))
    assert list(orders.earlier_lines) == [1] * 7 + [0] * 3
    assert "2024-02-26 to 2024-03-07" in " ".join(orders.notes)
    assert sorted(orders.history.time.astype("M8[s]").tolist()) == TIMES


def test_dates_without_separators(read):
    assert "2024-02-26 to 2024-03-07" in " ".join(read(dated(f"{time:%Y%m%d}" for time in TIMES)).notes)


def test_zones_and_noon(read):
    cells = ["2024-01-02 12:30 AM", "2024-01-02T09:00+05:30", "2024-01-02 12:10 PM", "2024-01-02T08:00-0500"]
    assert list(read(dated(cells)).earlier_lines) == [1, 1, 1, 0]


def test_ambiguous_order_is_named_and_can_be_given(read):
    content = dated(["01/04/2024", "02/03/2024", "03/02/2024", "04/01/2024"])
    orders = read(content)
    assert orders.earlier_lines is None and orders.lines.sum() == 4
    assert "--date-order" in date_warning(orders)
    assert list(read(content, date_order="month-first").earlier_lines) == [1, 1, 1, 0]
    assert list(read(content, date_order="day-first").earlier_lines) == [0, 1, 1, 1]


def test_one_late_row_settles_the_order(read):
    orders = read("SKU,Date\n" + "A,01/02/2024\n" * 700 + "A,02/01/2024\n" * 300 + "B,02/13/2024\n")
    assert "2024-01-02 to 2024-02-13, read month-first" in " ".join(orders.notes)


def test_a_dropped_row_settles_the_order_too(read):
    orders = read("SKU,Qty,Date\nA,1,01/02/2024\nA,1,02/02/2024\nA,-1,13/02/2024\n")
    assert "2024-02-01 to 2024-02-02, read day-first" in " ".join(orders.notes)


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (["13/01/2024", "01/14/2024"], {}, "mixes day-first"),
        (["13/01/2024", "14/01/2024"], {"date_order": "month-first"}, "13/01/2024 cannot be month-first"),
        (["24-03-01", "24-03-15", "24-03-28"], {}, "years seem to come first"),
        (["2024-01-03", "2024-02-03", "2024-11-03", "13/3/2024", "14/3/2024", "15/3/2024"], {}, "swapped"),
        (["soon", "later"], {}, "no readable date in 2 of 2 rows"),
        (["2024-01-02"] * 3, {}, "share one time"),
    ],
)
def test_unusable_dates_leave_the_demand(read, cells, options, cause):
    orders = read(dated(cells), **options)
    assert orders.earlier_lines is None and orders.lines.sum() == len(cells)
    assert cause in date_warning(orders)


@pytest.mark.parametrize("cell", ["", "9999-12-31", "2024-02-30"])
def test_undated_rows_count_as_the_earliest(read, cell):
    orders = read(dated([*TIMES[:9], cell]))
    assert list(orders.earlier_lines) == [1] * 6 + [0] * 3 + [1]
    assert "1 of 10 rows, first in row 2" in date_warning(orders)


@pytest.mark.parametrize(("per_day", "earlier"), [((6, 3, 1), 6), ((4, 4, 2), 8), ((6, 2, 2), 6)])
def test_cut_is_the_change_of_time_nearest_to_70_percent(read, per_day, earlier):
    days = {f"2024-01-0{day}": count for day, count in enumerate(per_day, start=1)}
    one_each = "SKU,Date\n" + "".join(f"A,{day}\n" * count for day, count in days.items())
    counted = "SKU,Date,Lines\n" + "".join(f"A,{day},{count}\n" for day, count in days.items())
    assert list(read(one_each).earlier_lines) == list(read(counted).earlier_lines) == [earlier]


def test_no_cut_far_from_70_percent(read):
    orders = read(dated(["2024-01-02"] * 19 + ["2024-01-03"]))
    assert orders.earlier_lines is None and len(orders.history.time) == 20


def test_dates_can_be_switched_off(read):
    assert read("SKU,Date\nA,2025-01-01\nA,2025-01-02\nB,2025-01-03\n", date_column="none").earlier_lines is None


def test_a_year_that_stands_for_no_date_is_named(read):
    assert "from 1980 to 2099" in read("Date,SKU\n1970-01-01,A\n1970-01-02,A\n").warnings[0]
