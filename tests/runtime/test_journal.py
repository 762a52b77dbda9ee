import errno
import json
import os

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend

import rackzone as rz
from rackzone.runtime.storage import open_storage, open_study
from tests.test_stored import STORED

ENTRIES = [json.loads(line) for line in (STORED / "study" / "journal.log").read_text().splitlines()]
WRONG = [
    (0, {"op_code": "0"}),
    (0, {"op_code": 99}),
    (0, {"directions": 2}),
    (0, {"study_name": 7}),
    (1, {"study_id": [0]}),
    (1, {"datetime_start": 5}),
    (3, {"distribution": None}),
    (7, {"user_attr": [1]}),
    (7, {"user_attr": {"outcome": "x"}}),
    (7, {"user_attr": {"outcome": {"case": "{}", "row": {"throughput": "fast"}}}}),
    (7, {"user_attr": {"chain": [["a", 1, 0]]}}),
    (8, {"values": "high"}),
]


@pytest.mark.parametrize(("line", "change"), WRONG)
def test_wrong_types_are_named_as_damage(tmp_path, line, change):
    path = tmp_path / "journal.log"
    path.write_text("".join(json.dumps(e | change if n == line else e) + "\n" for n, e in enumerate(ENTRIES)))
    with pytest.raises(rz.InputError, match=r"journal\.log: the journal is damaged"), open_storage(path):
        pass


def test_a_full_disk_is_named_and_the_journal_resumes(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with open_storage(tmp_path / "journal.log") as storage:
        study = open_study(storage, "s")
        study.tell(study.ask(), 5.0)
        with monkeypatch.context() as patch, pytest.raises(rz.InputError, match=r"journal\.log.*written: No space"):
            patch.setattr(os, "fsync", full)
            study.ask()
    with open_storage(tmp_path / "journal.log") as storage:
        assert open_study(storage, "s").best_value == 5.0


def test_optunas_own_lock_is_left_free(tmp_path):
    path, lock = tmp_path / "journal.log", tmp_path / "journal.log.lock"
    lock.touch()
    os.utime(lock, (0, 0))
    with open_storage(path) as storage:
        open_study(storage, "ours")
    assert not os.path.lexists(lock)
    plain = optuna.storages.JournalStorage(JournalFileBackend(str(path)))
    open_study(plain, "theirs")
    assert optuna.get_all_study_names(plain) == ["ours", "theirs"]
