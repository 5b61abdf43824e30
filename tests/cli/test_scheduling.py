from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from vcc_graphdb.cli import scheduling
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.settings import Settings
from vcc_graphdb.summary import CertificateSize, Change, Changes, Summary

METRICS = Path("vcc.prom")
SUMMARY = Summary(
    nodes=9,
    components={2: 4, 3: 1},
    certificates={"strong": CertificateSize(edges=12, lower_bound=10)},
    changes=Changes(new_bridges=Change(count=2)),
    seconds={"read": 1.5, "total": 2.0},
)


def fail():
    raise VccError("It broke.")


def starts(monkeypatch, now, runs, **settings):
    """When the scheduler starts `runs` on a simulated clock: pairs of minutes taken and a function."""
    clock = SimpleNamespace(now=datetime.fromisoformat(now).timestamp())
    started = []

    def sleep(seconds):
        if len(started) == len(runs):
            raise KeyboardInterrupt
        clock.now += seconds

    def once():
        minutes, outcome = runs[len(started)]
        started.append(clock.now)
        clock.now += 60 * minutes
        return outcome()

    monkeypatch.setattr(scheduling, "time", SimpleNamespace(time=lambda: clock.now, sleep=sleep))
    scheduling.run_as_scheduled(Settings(**settings), once)
    return started


def timestamps(*times):
    return [datetime.fromisoformat(time).timestamp() for time in times]


def metrics():
    families = text_string_to_metric_families(METRICS.read_text())
    return {
        (sample.name.removeprefix("vcc_graphdb_"), *sorted(sample.labels.values())): sample.value
        for family in families
        for sample in family.samples
    }


def test_the_schedule_goes_on_after_any_failure(monkeypatch, caplog):
    runs = [(0, fail), (0, lambda: 1 / 0), (0, lambda: SUMMARY), (0, Summary)]
    started = starts(monkeypatch, "2026-01-01T00:10Z", runs, schedule="0 * * * *", fail_on_new=True)
    assert started == timestamps(*(f"2026-01-01T0{hour}:00Z" for hour in (1, 2, 3, 4)))
    assert "It broke." in caplog.text
    assert "2 new bridges" in caplog.text


def test_times_that_pass_during_a_run_are_skipped(monkeypatch, caplog):
    started = starts(monkeypatch, "2026-01-01T00:10Z", [(150, Summary), (1, Summary)], schedule="0 * * * *")
    assert started == timestamps("2026-01-01T01:00Z", "2026-01-01T04:00Z")
    assert caplog.text.count("Missed times are skipped") == 1


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("2026-03-28T12:00Z", ["2026-03-29T03:00+02:00", "2026-03-30T02:30+02:00"]),
        ("2026-10-24T12:00Z", ["2026-10-25T02:30+02:00", "2026-10-26T02:30+01:00"]),
    ],
)
@pytest.mark.parametrize("minutes", [1, 45])
def test_a_nightly_run_happens_once_when_the_clocks_change(monkeypatch, now, expected, minutes):
    runs = [(minutes, Summary)] * 2
    started = starts(monkeypatch, now, runs, schedule="30 2 * * *", timezone="Europe/Rome")
    assert started == timestamps(*expected)


def test_metrics_hold_the_counts_and_durations():
    scheduling.run_as_scheduled(Settings(metrics_file=METRICS), lambda: SUMMARY)
    expected = {
        ("last_run_success", "vcc"): 1,
        ("nodes", "vcc"): 9,
        ("components", "3", "vcc"): 1,
        ("certificate_ratio", "strong", "vcc"): 1.2,
        ("changes", "new_bridges", "vcc"): 2,
        ("duration_seconds", "read", "vcc"): 1.5,
    }
    assert expected.items() <= metrics().items()
    assert (
        metrics()["last_success_timestamp_seconds", "vcc"] == metrics()["last_run_timestamp_seconds", "vcc"]
    )


def test_a_failure_replaces_the_file_in_one_step_and_keeps_the_last_success():
    settings = Settings(metrics_file=METRICS)
    scheduling.run_as_scheduled(settings, lambda: SUMMARY)
    before, old_text = metrics(), METRICS.read_text()
    with METRICS.open() as reader:
        with pytest.raises(VccError):
            scheduling.run_as_scheduled(settings, fail)
        assert reader.read() == old_text
    changed = {key[0] for key, value in before.items() if metrics()[key] != value}
    assert changed == {"last_run_success", "last_run_timestamp_seconds"}
    assert list(Path().iterdir()) == [METRICS]


def test_a_failure_before_any_success_replaces_what_is_not_metrics():
    METRICS.write_text("something else entirely")
    with pytest.raises(VccError):
        scheduling.run_as_scheduled(Settings(metrics_file=METRICS), fail)
    assert metrics()["last_success_timestamp_seconds", "vcc"] == 0


def test_a_new_point_of_failure_has_its_own_status_but_counts_as_a_finished_run():
    with pytest.raises(VccError) as caught:
        scheduling.run_as_scheduled(Settings(metrics_file=METRICS, fail_on_new=True), lambda: SUMMARY)
    assert caught.value.exit_status == 4
    assert metrics()["last_run_success", "vcc"] == 1


def test_a_dry_run_leaves_no_metrics():
    scheduling.run_as_scheduled(Settings(metrics_file=METRICS, dry_run=True), lambda: SUMMARY)
    assert not METRICS.exists()


@pytest.mark.parametrize("path", ["absent/vcc.prom", "."])
def test_a_bad_metrics_path_is_refused_before_the_run(path):
    with pytest.raises(InputError, match="Cannot write metrics"):
        scheduling.run_as_scheduled(Settings(metrics_file=path), fail)
