"""What `optimize` prints: the answer, the picture and the zones first."""

from rackzone.advice import wording
from rackzone.advice.result import Result
from rackzone.cli.drawing import draw_rack, draw_table
from rackzone.cli.terminal import write
from rackzone.report import tables


def show_result(result: Result, detail: bool) -> None:
    rack, zones = result.scenario.rack, result.evaluation.zones
    write(wording.answer(result), "bold")
    for sentence in wording.certainty(result):
        write(sentence)
    draw_rack(rack, result.layout, [zone.name for zone in zones])
    draw_table(tables.zone_table(rack, result.layout, zones))
    for sentence in filter(None, [*wording.moves(result), wording.refreshing(result)]):
        write(sentence)
    draw_table(tables.controller_table(result))
    write()
    for sentence in wording.advice(result, beside_table=True):
        write(sentence)
    if not detail:
        write("For exact figures, each zone count and other kinds of zoning, add --detail.")
        return
    write()
    for sentence in wording.detail(result):
        write(sentence)
    draw_table(tables.zone_count_table(result))
    draw_table(tables.ageing_table(result))
    draw_table(tables.comparison_table(result))
