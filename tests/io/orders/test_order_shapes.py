"""Periods, summaries, groups, an order's first line, overlaps and error cells."""

import io

import openpyxl
import pandas as pd
import pytest

from tests.io.orders.ledgers import ALIKE, PICKS, TRUTH, counts, csv, lines_of, mixed

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
WIDE = pd.crosstab(PICKS["SKU"], PICKS["Date"].dt.month)


def wide(headings, cells=lambda row: [*row, row.sum()]):
    rows = [*WIDE.iterrows(), ("Total", WIDE.sum())]
    return headings + "\n" + "".join(f"{sku},{','.join(map(str, cells(row)))}\n" for sku, row in rows)


def each(form):
    return ",".join(form.format(n=number, name=name) for number, name in enumerate(MONTHS, 1))


WIDE_FORMS = {
    **{
        form: wide(f"SKU,{each(form)},Total")
        for form in ("{name}", "{name}-25", "2025-0{n}", "{n}/1/2025", "KW {n}", "{n}月", "d_{n}", "Picks {name}")
    },
    "latest first": wide("SKU," + ",".join(f"2025-0{n}" for n in range(6, 0, -1)), lambda row: row[::-1]),
    "a year above": wide(f"Picks by month\n,2025\nSKU,{each('{name}')},YTD"),
    "a pivot": wide(f"Count of Qty,Column Labels,,,,,,\nRow Labels,{each('{name}')},Grand Total"),
    "the key below": wide(f",{each('2025')}\n,{each('{name}')}\nSKU,,,,,,", list),
    "beside values": wide(f",{each('{name},')}\nSKU,{each('Picks,Value')}", lambda row: [f"{n},{9 * n}" for n in row]),
    "under quarters": wide(
        ",2025\n,Q1,,,Q1 Total,Q2,,,Q2 Total\nSKU,Jan,Feb,Mar,,Apr,May,Jun,",
        lambda row: [*row[:3], row[:3].sum(), *row[3:], row[3:].sum()],
    ),
}


@pytest.mark.parametrize("form", WIDE_FORMS)
def test_periods_are_summed_and_give_a_backtest(read, form):
    orders = read(WIDE_FORMS[form])
    assert lines_of(orders) == TRUTH and not orders.warnings
    assert dict(zip(orders.skus, orders.earlier_lines, strict=True)) == WIDE.iloc[:, :4].sum(axis=1).to_dict()


def test_periods_can_be_named_and_chosen(calm, refusal):
    unknown = wide("SKU,tammi,helmi,maalis,huhti,touko,kesä,yhteensä")
    assert "--period-columns 2-7" in refusal(unknown)
    assert calm(unknown, period_columns="2-8") == TRUTH
    assert "from 1 to 8" in refusal(unknown, period_columns="2-9")
    spring = calm(WIDE_FORMS["2025-0{n}"], from_date="2025-03-01", to_date="2025-05-31")
    assert spring == WIDE[[3, 4, 5]].sum(axis=1).to_dict()


def test_a_period_of_error_cells_is_not_skipped(refusal):
    assert "row 2, column 'Feb': '#N/A'" in refusal("SKU,Jan,Feb,Mar\nA,1,#N/A,3\nB,2,#N/A,2\n")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Order,SKU,D1,D2,D3\n1,A,2,3,4\n1,B,2,2,4\n2,A,2,3,4\n", {"A": 2, "B": 1}),
        ("SKU,Qty,M2,M3\nA,50,2,3\nB,20,2,2\n", {"A": 50, "B": 20}),
        ("SKU,Qty,Jan price,Feb price\nA,50,2,3\nB,20,2,2\n", {"A": 50, "B": 20}),
    ],
)
def test_namesakes_of_periods(lines, content, expected):
    assert lines(content) == expected


def test_rows_of_forecasts_among_the_periods(settled):
    rows = pd.concat({"Forecast": 2 * WIDE, "Actual": WIDE}, names=["Key figure"]).set_axis(MONTHS, axis=1)
    assert settled(rows.to_csv()) == TRUTH


@pytest.mark.parametrize("heading", ["Month", "Customer", "Kk"])
def test_a_summary_in_which_skus_repeat(read, heading):
    sums = PICKS.groupby(["SKU", PICKS["Date"].dt.month_name().rename(heading)]).size()
    orders = read(sums.to_csv(header=["Quantity"]))
    assert lines_of(orders) == TRUTH and len(orders.warnings) == 1 and "bulk" in orders.warnings[0]


def test_a_summary_that_may_be_order_lines_names_the_flag(settled):
    sums = PICKS.groupby(["SKU", PICKS["Order"] % 3]).size().droplevel(1)
    assert settled(sums.to_csv(header=["Quantity"])) == TRUTH


@pytest.mark.parametrize("content", ["SKU,Picks\nA,5\nB,0\n", "SKU,Qty\nA,5\nB,\n", "SKU,Jan,Feb\nA,2,3\nB,-,0\n"])
def test_skus_without_a_pick_are_kept(lines, content):
    assert lines(content) == {"A": 5, "B": 0}


FAMILY = PICKS["SKU"].str[-1]
GROUPS = {  # headings, the key, a group's first row, its lines and its last row
    "counted": ("SKU,Date,Qty", "SKU", "{key} ({rows}),,{sum}", "{SKU},{Date:%F},{Qty}", ""),
    "named": ("SKU,Date,Qty", FAMILY, "Family {key},,", "{SKU},{Date:%F},{Qty}", "Total Family {key},,{sum}"),
    "no quantity": ("SKU,Date", FAMILY, "Family {key},", "{SKU},{Date:%F}", ""),
    "starred": ("SKU,Date,Qty", "SKU", "", "{SKU},{Date:%F},{Qty}", "* {key},,{sum}"),
    "the SKU above": ("Item,Date,Qty", "SKU", "{key},,", ",{Date:%F},{Qty}", "Total for {key},,{sum}"),
    "the day above": ("Date,SKU,Qty", "Date", "{key:%F},,", ",{SKU},{Qty}", ""),
    "the order above": ("Order,Date,SKU,Qty", "Order", "{key},{day:%F},,", ",,{SKU},{Qty}", ""),
}


@pytest.mark.parametrize("form", GROUPS)
def test_group_headings(read, form):
    headings, by, first, line, last = GROUPS[form]
    rows = [headings]
    for key, group in PICKS.groupby(by):
        facts = {"key": key, "rows": len(group), "sum": group["Qty"].sum(), "day": group["Date"].iloc[0]}
        rows += [first.format(**facts), *(line.format(**row) for row in group.to_dict("records")), last.format(**facts)]
    orders = read("\n".join(filter(None, rows)))
    assert lines_of(orders) == TRUTH and not orders.warnings and orders.earlier_lines is not None


def test_a_summary_under_its_groups_sums(calm):
    groups = PICKS.groupby(FAMILY)["SKU"]
    body = "".join(f"Family {key},{len(skus)}\n" + skus.value_counts().to_csv(header=False) for key, skus in groups)
    assert calm(f"SKU,Picks\n{body}Grand Total,900\n") == TRUTH


@pytest.mark.parametrize("blank", [["Order", "Date", "Status"], ["Date", "Status"]])
def test_order_fields_on_the_first_line_only(read, settled, blank):
    rows = mixed(PICKS.assign(Status="Done"), ALIKE.assign(Status="Cancelled")).astype(str)
    whole = read(csv(rows), where="Status=Done")
    rows.loc[rows["Line"] != "1", blank] = ""
    assert settled(csv(rows)) == TRUTH
    assert list(read(csv(rows), where="Status=Done").earlier_lines) == list(whole.earlier_lines)


def test_a_first_line_without_a_sku_still_heads_its_order(lines):
    content = "Order,Date,Status,SKU,Qty\n1,2025-01-01,Done,A,1\n,,,A,1\n2,2025-01-02,Void,,1\n,,,B,1\n"
    assert lines(content, where="Status=Done") == {"A": 2}


OVERLAP = pd.concat([PICKS[:600], PICKS[450:]])


def test_overlapping_exports_count_once(calm):
    assert calm(csv(PICKS[:600]) + csv(PICKS[450:])) == TRUTH
    assert calm(csv(OVERLAP.sort_values("SKU"))) == TRUTH
    assert calm(csv(OVERLAP), repeated_rows="keep") == counts(OVERLAP)


def test_an_overlap_without_line_numbers_is_named(read, settled):
    assert settled(csv(OVERLAP.drop(columns="Line"))) == counts(PICKS.drop(columns="Line").drop_duplicates())
    assert settled(csv(OVERLAP.assign(File=["a"] * 600 + ["b"] * 450))) == TRUTH
    (warning,) = read(csv(OVERLAP[["Date", "SKU", "Qty"]])).warnings
    assert "row 602 on, rows repeat those from row 452 on" in warning and "Delete the overlap" in warning


def test_equal_rows_that_are_different_picks(calm):
    twice = pd.concat([PICKS, PICKS[::50]]).sort_values("Order")
    assert calm(csv(twice.drop(columns="Line"))) == calm(csv(twice.assign(Line=1))) == counts(twice)


def test_error_cells_read_as_their_text(read, refusal):
    def book(*rows):
        workbook, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            workbook.active.append(row)
        workbook.save(file)
        return file.getvalue()

    orders = read(book(["SKU", "Qty"], *[["A", 1]] * 30, ["#N/A", 1], ["B", "#REF!"]))
    assert lines_of(orders) == {"A": 30, "#N/A": 1}
    assert "Kept '#N/A'" in orders.warnings[0] and "row 33, column 'Qty': '#REF!'" in orders.warnings[1]
    assert "row 3, column 'Picks': '#DIV/0!'" in refusal(book(["SKU", "Picks"], ["A", 1], ["B", "#DIV/0!"]))
