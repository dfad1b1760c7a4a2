import json
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from itertools import count, product
from pathlib import Path

import numpy as np
import pytest
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import run_census
from rudin.census import gauges, matching, sieve, tower, units
from rudin.census.job import Job
from rudin.census.walk import Walk


def family(base, group, rank):
    for rest in product(range(rudin.Group(group).order), repeat=base**rank - 1):
        yield rudin.BlockAdditive(np.reshape((0, *rest), (base,) * rank), group)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("base", "group", "rank", "total", "uncorrelated"),
    [
        (2, "Z2", 2, 8, 4),
        (2, "Z2", 3, 128, 40),
        (2, "Z2", 4, 2**15, 2272),
        (3, "Z3", 2, 6561, 162),
        (2, "Z4", 3, 16384, 256),
    ],
)
def test_known_values(base, group, rank, total, uncorrelated):
    full, fast = (run_census(base, group, rank, histogram=h) for h in (True, False))
    assert (full.total, full.uncorrelated, full.exhaustive) == (total, uncorrelated, True)
    assert sum(full.histogram.values()) == total - uncorrelated
    assert set(full.finds()) == set(fast.finds())
    assert len(set(full.finds())) == uncorrelated


@pytest.mark.slow
def test_binary_rank_five():
    found = run_census(2, "Z2", 5)
    assert (found.uncorrelated, found.difference_condition) == (8536000, 8388608)
    assert max(map(int, found.histogram)) == 14
    counted = run_census(2, "Z2", 5, histogram=False)
    assert sorted(c.count for c in counted.classes()) == sorted(c.count for c in found.classes())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("base", "group", "rank"),
    [(2, "Z2", 3), (3, "Z2", 2), (2, "Z4", 2), (2, "Z2xZ2", 2), (2, "Z3", 2), (3, "Z3", 1)],
)
def test_agrees_with_decide_function_by_function(base, group, rank):
    verdicts = {u: rudin.decide(u) for u in family(base, group, rank)}
    found = run_census(base, group, rank)
    assert set(found.finds()) == {u for u, verdict in verdicts.items() if verdict}
    assert set(run_census(base, group, rank, histogram=False).finds()) == set(found.finds())
    assert found.histogram == Counter(first_failure(u) for u, v in verdicts.items() if not v)


def first_failure(u):
    return next(str(r) for r in count(1) if rudin.correlation(u, [r], difference=True).deviation)


@pytest.mark.slow
@pytest.mark.parametrize(("base", "group", "rank"), [(2, "Z2", 4), (2, "Z4", 3), (3, "Z3", 2)])
def test_kernels_agree_with_the_closure(base, group, rank, monkeypatch):
    compiled = run_census(base, group, rank)
    monkeypatch.setattr(Job, "scale", None)
    general = run_census(base, group, rank)
    assert compiled.to_json() == general.to_json()
    assert set(compiled.finds()) == set(general.finds())


@pytest.mark.slow
@pytest.mark.parametrize(("base", "group", "rank"), [(2, "Z2", 3), (3, "Z3", 2), (2, "Z4", 3)])
def test_order_three(base, group, rank):
    pairs = run_census(base, group, rank)
    expected = {u for u in pairs.finds() if rudin.decide(u, 3)}
    full = run_census(base, group, rank, 3)
    assert (
        set(full.finds())
        == set(run_census(base, group, rank, 3, histogram=False).finds())
        == expected
    )
    assert sum(full.histogram.values()) == full.total - len(expected)


def test_a_gauge_adds_a_periodic_term():
    job = Job(3, rudin.Group(3), 3, 2, True, None, 0)
    weights, gauge = job.representative(123456789), job.gauges()[4321]
    moved = job.sequence(job.gauged(weights, gauge[None])[0])
    assert (moved[:900] == (job.sequence(weights)[:900] + np.tile(gauge, 100)) % 3).all()


def test_a_sample_is_seeded_and_says_so():
    first, again = (run_census(2, "Z2", 4, sample=600, seed=5) for _ in range(2))
    assert first.to_json() == again.to_json()
    assert (first.examined, first.exhaustive) == (600, False)
    assert "SAMPLE" in str(first)
    assert first.uncorrelated > 10
    assert all(map(rudin.decide, first.finds()))


def test_finds_are_read_by_other_commands(cli):
    cli("census", "--base", 2, "--group", "Z4", "--rank", 3, "--finds", "finds.jsonl")
    assert cli("decide", "finds.jsonl", "--line", 256, "--json").json["uncorrelated"]
    assert "--line" in cli("decide", "finds.jsonl").err


def stored_units(path):
    try:
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM units").fetchone()[0]
    except sqlite3.Error:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


SAMPLE = {"sample": 4 * 10**6, "seed": 1}


@pytest.fixture(scope="module")
def uninterrupted():
    return run_census(2, "Z2", 5, **SAMPLE)


def assert_same(a, b, tmp_path):
    assert a.to_json() == b.to_json()
    for name, found in (("a", a), ("b", b)):
        rudin.write_finds(found, tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.slow
def test_an_interrupted_and_a_killed_run_resume(uninterrupted, tmp_path):
    path = tmp_path / "run.db"
    words = (
        f"census --base 2 --group Z2 --rank 5 --sample 4e6 --seed 1 --workers 1 --checkpoint {path}"
    )
    for stop in (signal.SIGINT, signal.SIGKILL):
        before = stored_units(path)
        with subprocess.Popen(
            [sys.executable, "-m", "rudin", *words.split()], stderr=subprocess.PIPE
        ) as run:
            wait_for(lambda before=before: stored_units(path) > before)
            run.send_signal(stop)
            assert b"Traceback" not in run.stderr.read()
    assert stored_units(path) < uninterrupted._job.units
    assert_same(run_census(2, "Z2", 5, checkpoint=path, **SAMPLE), uninterrupted, tmp_path)
    with pytest.raises(rudin.InputError, match="another census"):
        run_census(2, "Z2", 4, checkpoint=path)


def test_another_file_is_no_checkpoint_and_stays_whole(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("my notes\n" * 99)
    with pytest.raises(rudin.FileError):
        run_census(2, "Z2", 3, checkpoint=path)
    assert path.read_text() == "my notes\n" * 99


@pytest.mark.slow
def test_a_cluster_survives_a_killed_worker(uninterrupted, tmp_path):
    import distributed

    def start(*words):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        file = ["--scheduler-file", str(tmp_path / "scheduler.json")]
        return subprocess.Popen([sys.executable, "-m", "dask", *words, *common, *file], **quiet)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
    try:
        wait_for((tmp_path / "scheduler.json").exists)
        with distributed.Client(scheduler_file=str(tmp_path / "scheduler.json")) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address

        def kill_midway(done, total):
            if done == total // 3:
                processes[1].kill()

        found = run_census(2, "Z2", 5, scheduler=address, progress=kill_midway, **SAMPLE)
        assert processes[1].wait(30) == -signal.SIGKILL
        assert_same(found, uninterrupted, tmp_path)
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_the_kernel_says_proved_only_of_flat_tables():
    job = Job(2, rudin.Group(2), 4, 2, True, None, 0)
    pieces, statuses = matching.halves(job), {}
    for shifts in (3, job.shifts):  # with few shifts, correlated functions survive
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Job, "shifts", shifts)
            found, _ = matching.scan(job, range(job.rows), pieces)
        for number, i, j, status in (hit for hit in found if hit[3] != matching.MEETS):
            gauge = np.hstack([pieces.left[i, :-1], pieces.right[j, :-1]])[None]
            u = job.sequence(job.gauged(job.representative(number), gauge)[0])
            statuses.setdefault(status, set()).add(bool(rudin.decide(u)))
    assert statuses[matching.PROVED] == {True}
    assert False in statuses[matching.UNPROVED]


def test_survivors_of_too_few_shifts_are_refuted_by_the_closure(monkeypatch):
    expected = run_census(2, "Z2", 4).to_json()
    monkeypatch.setattr(Job, "shifts", 3)
    assert run_census(2, "Z2", 4).to_json() == expected


@pytest.mark.slow
@pytest.mark.parametrize(("base", "group", "rank"), [(3, "Z3", 2), (2, "Z4", 3)])
def test_the_first_failing_pairs_are_those_of_decide(base, group, rank):
    finds = run_census(base, group, rank).finds()
    witnesses = (rudin.decide(u, 3, shortcuts=False).witness.shifts for u in finds)
    expected = Counter(f"{a},{b}" for (a,), (b,) in witnesses)
    histogram = run_census(base, group, rank, 3).histogram
    assert {pair: n for pair, n in histogram.items() if "," in pair} == expected


def test_the_triple_sieve_keeps_what_is_uncorrelated():
    job = Job(2, rudin.Group(2), 2, 3, False, None, 0)
    assert units._triples_pass(job, np.array([0, 0, 0, 1]))
    assert not units._triples_pass(job, np.array([0, 1, 0, 1]))


def family_job(base, group, rank):
    return Job(base, rudin.Group(group), rank, 2, False, None, 0)


FAMILIES = [
    (2, "Z2", 4),
    (2, "Z4", 3),
    (2, "Z2xZ2", 3),
    (3, "Z3", 2),
    (3, "Z2", 2),
    (2, "Z6", 3),
    (4, "Z2", 2),
]


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_the_sieve_keeps_the_classes_that_pass_at_multiples_of_the_window(family):
    job = family_job(*family)
    numbers = range(job.rows // 7, min(job.rows, job.rows // 7 + 400))

    def passes(number):
        u = job.sequence(job.representative(number))
        shifts = (t * job.windows for t in range(1, 24))
        return not any(rudin.correlation(u, [r], difference=True).deviation for r in shifts)

    assert job.numbers(sieve.survivors(job, numbers)).tolist() == list(filter(passes, numbers))


def test_real_floats_sieve_as_complex_ones_do(monkeypatch):
    job, roots = family_job(2, "Z2", 5), sieve._roots
    real = sieve.survivors(job, range(job.rows))
    monkeypatch.setattr(sieve, "_roots", lambda exponents: roots(exponents).astype(np.complex64))
    assert sieve.survivors(job, range(job.rows)).tolist() == real.tolist()
    assert len(real) == 278


@settings(max_examples=example_count(150))
@given(
    st.sampled_from([(2, "Z2", 4), (2, "Z3", 4), (3, "Z2", 3), (2, "Z2xZ2", 3), (4, "Z3", 2)]),
    st.integers(0, 10**6),
)
def test_the_tower_and_the_walk_solve_any_conditions(family, seed):
    job, random = family_job(*family), np.random.RandomState(seed)
    residues = random.randint(job.windows if seed % 2 else 3, size=random.randint(1, 4))
    forms = random.randint(-1, 2, (len(residues), job.windows, job.group.order))
    forms *= random.randint(2, size=(*forms.shape[:2], 1))
    h, w = job.gauges(), np.arange(job.windows)
    sums = [
        form[w, job.group.subtract(np.roll(h, -r, axis=1), h)].sum(axis=1)
        for r, form in zip(residues, forms, strict=True)
    ]
    expected = h[~np.any(sums, axis=0)].tolist()
    count, found = tower.search(job, residues, forms, len(h), exhaustive=True)
    assert (count, sorted(found.tolist())) == (len(expected), expected)
    count, found = Walk(job.group, residues, forms).count()
    assert (count, len(found)) == (len(expected), bool(expected))
    assert all(gauge in expected for gauge in found.tolist())


@pytest.mark.parametrize("change", [("shifts", 3), ("scale", None)], ids=str)
def test_conditions_from_the_closure_count_the_same(monkeypatch, change):
    expected = run_census(2, "Z4", 3, histogram=False).to_json()
    monkeypatch.setattr(Job, *change)
    assert run_census(2, "Z4", 3, histogram=False).to_json() == expected


def test_a_class_of_rank_six():
    job = family_job(2, "Z2", 6)
    (weights,) = job.representatives(rudin.load("ten-patterns").weights.ravel(order="F")[None])
    (number,) = job.numbers(weights[None]).tolist()
    assert number in job.numbers(sieve.survivors(job, range(number - 999, number + 999)))
    count, first = gauges.count(job, gauges.conditions(job, weights))
    assert count == 181665792
    assert rudin.decide(job.sequence(job.gauged(weights, first)[0]))


def test_classes_in_a_file_and_finds_past_the_limit(cli, monkeypatch):
    words = "census", "--base", 2, "--group", "Z2", "--no-histogram", "--rank"
    answer = cli(*words, 4, "--classes", "classes.jsonl", "--json").json
    lines = [json.loads(line) for line in Path("classes.jsonl").read_text().splitlines()]
    assert answer["classes"] == {"difference_condition": "16", "beyond": "6"}
    assert sum(int(line["count"]) for line in lines) == 2272
    assert cli("decide", "classes.jsonl", "--index", 22, "--json").json["uncorrelated"]
    monkeypatch.setattr(rudin, "run_census", None)
    assert "--classes" in cli(*words, 6, "--finds", "finds.jsonl").err
