"""Finished units in SQLite, one transaction each, so that a killed run loses none of them."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from os import PathLike, fspath

from rudin.census.job import Job
from rudin.census.units import Tally
from rudin.errors import FileError, InputError

APPLICATION = int.from_bytes(b"rudn")
VERSION = 1


class Checkpoint:
    """The store of one census."""

    def __init__(self, database: sqlite3.Connection, job: Job) -> None:
        self._database = database
        identity = json.dumps({**asdict(job), "unit_rows": job.unit_rows}, sort_keys=True)
        database.execute("BEGIN IMMEDIATE")
        if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            database.execute(f"PRAGMA application_id = {APPLICATION}")
            database.execute(f"PRAGMA user_version = {VERSION}")
            database.execute("CREATE TABLE census (job TEXT)")
            database.execute("INSERT INTO census VALUES (?)", [identity])
            database.execute(
                "CREATE TABLE units (unit INTEGER PRIMARY KEY, failures TEXT, "
                "classes BLOB, meeting BLOB, beyond BLOB)"
            )
        database.execute("COMMIT")
        if database.execute("PRAGMA application_id").fetchone() != (APPLICATION,):
            raise InputError("this database is not a checkpoint. Name another file.")
        if database.execute("PRAGMA user_version").fetchone() != (VERSION,):
            raise InputError("this checkpoint is from a later release. Upgrade rudin.")
        (stored,) = database.execute("SELECT job FROM census").fetchone()
        if stored != identity:
            raise InputError(
                f"this checkpoint belongs to another census: {stored}. "
                "Repeat its options, or name another file."
            )

    def finished(self) -> dict[int, Tally]:
        """The stored units."""
        rows = self._database.execute("SELECT * FROM units")
        return {unit: Tally(Counter(json.loads(counts)), *finds) for unit, counts, *finds in rows}

    def store(self, unit: int, tally: Tally) -> None:
        """Keep a unit. Storing it again changes nothing."""
        row = unit, json.dumps(tally.failures), tally.classes, tally.meeting, tally.beyond
        self._database.execute("INSERT OR IGNORE INTO units VALUES (?, ?, ?, ?, ?)", row)


@contextmanager
def opened(path: str | PathLike[str] | None, job: Job) -> Iterator[Checkpoint]:
    """The checkpoint at `path`, made if it is absent. Without a path, one in memory."""
    try:
        with closing(sqlite3.connect(fspath(path or ":memory:"), isolation_level=None)) as database:
            yield Checkpoint(database, job)
    except sqlite3.Error as error:
        raise FileError(f"cannot use {path} as a checkpoint: {error}. Name another file.") from None
