"""Finished units in SQLite, one transaction each, so that a killed run loses none of them.

Each unit has a checksum. Version 1 had none: its units are checked against the mathematics once,
and then get one. A damaged unit is dropped, and so is done again.
"""

import hashlib
import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from os import PathLike, fspath
from typing import Any

from rudin.census.job import Job
from rudin.census.recheck import is_sound
from rudin.census.units import Tally
from rudin.errors import FileError, InputError, Notify

APPLICATION = int.from_bytes(b"rudn")
VERSION = 2
_ADDED_IN_2 = ("members BLOB", "counts TEXT", "checksum TEXT")


class Checkpoint:
    """The store of one census. Its `job` has the size of unit that the file was begun with."""

    def __init__(self, database: sqlite3.Connection, job: Job) -> None:
        self._database, self.job = database, job
        database.text_factory = lambda text: text.decode(errors="replace")
        database.execute("BEGIN IMMEDIATE")
        if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            self._create()
        database.execute("COMMIT")
        if self._value("PRAGMA application_id") != APPLICATION:
            raise InputError("this database is not a checkpoint. Name another file.")
        if self._value("PRAGMA user_version") not in range(1, VERSION + 1):
            raise InputError("this checkpoint is from a later release. Upgrade rudin.")
        if self._value("PRAGMA integrity_check") != "ok":
            raise sqlite3.DatabaseError("it is damaged")
        stored = self._value("SELECT job FROM census")
        if size := re.search(r'"unit_rows": ([1-9][0-9]{0,7})}', str(stored)):
            self.job = replace(job, stored_rows=int(size[1]))  # its units keep their size
        if stored != self._identity:
            raise InputError(
                f"this checkpoint belongs to another census: {stored}. "
                "Repeat its options, or name another file."
            )

    @property
    def _identity(self) -> str:
        fields = {key: value for key, value in asdict(self.job).items() if key != "stored_rows"}
        return json.dumps({**fields, "unit_rows": self.job.unit_rows}, sort_keys=True)

    def _value(self, query: str) -> Any:
        return (self._database.execute(query).fetchone() or [None])[0]

    def _create(self) -> None:
        self._database.execute(f"PRAGMA application_id = {APPLICATION}")
        self._database.execute(f"PRAGMA user_version = {VERSION}")
        self._database.execute("CREATE TABLE census (job TEXT)")
        self._database.execute("INSERT INTO census VALUES (?)", [self._identity])
        self._database.execute(
            "CREATE TABLE units (unit INTEGER PRIMARY KEY, failures TEXT, "
            "classes BLOB, meeting BLOB, beyond BLOB, " + ", ".join(_ADDED_IN_2) + ")"
        )

    def finished(self, notify: Notify) -> dict[int, Tally]:
        """Return the stored units that are undamaged, and migrate the file to the
        present version.
        """
        unchecked = self._value("PRAGMA user_version") == 1
        tallies, damaged = {}, []
        for row in self._database.execute("SELECT * FROM units").fetchall():
            tally = _tally(row)
            if tally is not None and (
                is_sound(self.job, row[0], tally) if unchecked else row == self._row(row[0], tally)
            ):
                tallies[row[0]] = tally
            else:
                damaged.append(row[:1])
        self._database.execute("BEGIN IMMEDIATE")
        self._database.executemany("DELETE FROM units WHERE unit = ?", damaged)
        if unchecked:
            for column in _ADDED_IN_2:
                self._database.execute(f"ALTER TABLE units ADD COLUMN {column}")
            self._database.execute(f"PRAGMA user_version = {VERSION}")
            for unit, tally in tallies.items():
                self.store(unit, tally)
        self._database.execute("COMMIT")
        if damaged:
            notify(f"{len(damaged)} unit(s) of the checkpoint are damaged, and are done again")
        return tallies

    def store(self, unit: int, tally: Tally) -> None:
        """Store a unit. Storing it again changes nothing."""
        query = "INSERT OR REPLACE INTO units VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        self._database.execute(query, self._row(unit, tally))

    def _row(self, unit: int, tally: Tally) -> tuple[object, ...]:
        failures, counts = json.dumps(tally.failures), json.dumps(tally.counts)
        solutions = tally.classes, tally.meeting, tally.beyond, tally.members
        heading = json.dumps([self._identity, unit, failures, counts, *map(len, solutions)])
        checksum = hashlib.sha256(heading.encode() + b"".join(solutions)).hexdigest()
        return unit, failures, *solutions, counts, checksum


def _tally(row: tuple[Any, ...]) -> Tally | None:
    """Return the unit in a row of either version, or None if a column has the wrong type."""
    members, counts = row[5:7] or (b"", "[]")
    try:
        failures, counts = json.loads(row[1]), json.loads(counts)
    except (TypeError, ValueError, RecursionError):
        return None
    if not isinstance(failures, dict) or not all(
        isinstance(x, bytes) for x in (*row[2:5], members)
    ):
        return None
    return Tally(Counter(failures), row[2], row[3], row[4], members, counts)


@contextmanager
def opened(path: str | PathLike[str] | None, job: Job) -> Iterator[Checkpoint]:
    """Open the checkpoint at `path`, creating it if necessary.

    Without a path it is kept in memory.
    """
    try:
        with closing(sqlite3.connect(fspath(path or ":memory:"), isolation_level=None)) as database:
            yield Checkpoint(database, job)
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise FileError(f"cannot use {path} as a checkpoint: {error}. Name another file.") from None
