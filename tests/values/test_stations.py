"""Each column's place, station and rank, against a rail that is laid out one place at a time."""

import random

import pytest

import rackzone as rz
from rackzone.values.stations import place_stations


def stations_of(columns, after_columns, bay_columns=1, shared=False):
    rack = rz.Rack(tiers=2, columns=columns, column_pitch=0.5, tier_pitch=0.4, buffer_places=1, bay_columns=bay_columns)
    lift = rz.Lift(speed=4, acceleration=3, transfer_time=3, after_columns=after_columns, shared=shared)
    return place_stations(rack, lift)


@pytest.mark.parametrize("seed", range(40))
def test_the_arrays_match_a_rail_laid_out_by_hand(seed):
    rng = random.Random(seed)
    columns, bay = rng.randint(4, 30), rng.randint(1, 4)
    after = rng.choices([*range(0, columns, bay), columns], k=rng.randint(1, 4))
    rail = [("station", 0)] * (0 in after)
    for column in range(1, columns + 1):
        rail += [("column", column)] + [("station", column)] * (column in after)
    stops = [rail.index(("station", each)) for each in sorted(set(after))]
    places = [rail.index(("column", column)) for column in range(1, columns + 1)]
    nearest = [min((abs(place - stop), station) for station, stop in enumerate(stops)) for place in places]
    ranked = sorted(range(columns), key=lambda column: (nearest[column][0], column))

    stations = stations_of(columns, after, bay)
    assert (stations.rail_length, stations.total_sets, stations.lift_count) == (len(rail), len(after), 2 * len(after))
    assert (stations.station_place.tolist(), stations.place.tolist()) == (stops, places)
    assert list(zip(stations.distance, stations.station, strict=True)) == nearest
    assert stations.by_rank.tolist() == ranked
    assert stations.rank[ranked].tolist() == list(range(columns))
    for length in range(1, columns + 1):
        runs = stations.runs(length)
        assert [column for first, last in runs for column in range(first - 1, last)] == sorted(ranked[:length])
        whole = all((first - 1) % bay == 0 and (last % bay == 0 or last == columns) for first, last in runs)
        assert (length in stations.bay_lengths) == whole


def test_sentences_give_real_columns():
    assert stations_of(200, [0]).columns_in_words(114) == "columns 1 to 114"
    assert stations_of(200, [100]).columns_in_words(114) == "columns 44 to 157"
    assert stations_of(200, [100]).columns_in_words(1) == "column 100"
    assert stations_of(200, [100]).columns_in_words(160, start=114) == "columns 21 to 43 and 158 to 180"
    assert stations_of(200, [200, 0]).columns_in_words(51) == "columns 1 to 26 and 176 to 200"


def test_each_lift_has_a_name_of_its_own():
    assert [lift.name for lift in stations_of(200, [0]).lifts] == ["input lift", "output lift"]
    stations = stations_of(200, [50, "100%", 50], shared=True)
    assert [lift.name for lift in stations.lifts] == [
        "shared lift 1 after column 50",
        "shared lift 2 after column 50",
        "shared lift at the far end",
    ]
    assert stations.in_words() == "2 shared lifts after column 50 and a shared lift at the far end"


@pytest.mark.parametrize(
    ("columns", "bay", "share", "after"),
    [(200, 1, "50%", 100), (201, 1, "50%", 100), (200, 6, "50%", 102), (200, 6, "100%", 200), (200, 6, " 0 %", 0)],
)
def test_a_share_is_rounded_to_whole_bays(columns, bay, share, after):
    assert stations_of(columns, share, bay).after == (after,)


@pytest.mark.parametrize(
    ("after", "words"),
    [
        ([201], "outside the rack, as rack.columns is 200"),
        ([-1], "outside the rack"),
        (["101%"], "outside the rack"),
        ([0, 102], "inside a bay.*after column 100 or 104"),
        ([0] * 9, "9 sets of lifts, and the limit is 8"),
        ([], "needs a lift"),
        ([0.5], "a share of the rack's length"),
        ([True], "give the column"),
    ],
)
def test_a_station_that_cannot_be_built_is_refused(after, words):
    with pytest.raises(rz.InputError, match=f"lift.after_columns: .*{words}"):
        stations_of(200, after, bay_columns=4)
