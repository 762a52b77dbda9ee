"""What `optimize` prints. The answer fits one screen, and `--detail` adds the rest."""

from rackzone.advice import wording
from rackzone.advice.headline import for_whom, headline
from rackzone.advice.result import Result
from rackzone.cli.drawing import draw_rack, draw_table
from rackzone.cli.terminal import write
from rackzone.report import tables
from rackzone.report.stock_aisles import aisle_table


def show_result(result: Result, detail: bool) -> None:
    """The recommendation with its gain and range, the zones, and the next step."""
    first, *rest = headline(result)
    write(first, "bold")
    for paragraph in (*rest, *(wording.certainty(result) if detail else [for_whom(result)])):
        write(paragraph)
    for sentence in wording.measurement(result)[: None if detail else 1]:
        write(sentence)
    draw_table(tables.explanation_table(result))
    if detail:
        draw_rack(result.scenario, result.layout, [zone.name for zone in result.evaluation.zones])
    if result.layout.zones > 1 or detail:
        draw_table(tables.zone_table(result.scenario, result.layout, result.evaluation.zones))
    if detail:
        _show_detail(result)
    write()
    steps = list(wording.next_steps(result))
    for number, step in enumerate(steps if detail else steps[:1]):
        write(f"{'Then' if number else 'Next'}: {step}")
    if not detail:
        write("Add --detail for the picture, how sure this is, other controllers, and how your files were read.")


def _show_detail(result: Result) -> None:
    for sentence in filter(None, [*wording.moves(result), wording.refreshing(result)]):
        write(sentence)
    if result.from_stock:
        draw_table(aisle_table(result.from_stock.aisles))
    for sentence in wording.aisles(result):
        write(sentence)
    draw_table(tables.controller_table(result))
    write()
    for sentence in (*wording.advice(result, beside_table=True), "", *wording.detail(result)):
        write(sentence)
    draw_table(tables.zone_count_table(result))
    draw_table(tables.ageing_table(result))
    draw_table(tables.comparison_table(result))
