"""Importing a file. The command and the browser both come here."""

from collections.abc import Mapping
from contextlib import nullcontext
from datetime import date
from typing import Any

from django.db import IntegrityError, transaction

from utility.imports.importer import Importer, all_importers
from utility.imports.models import Import
from utility.imports.outcome import Outcome
from utility.jobs.progress import Progress, no_progress
from utility.messages import Message, Refusal
from utility.records.bulk import no_garbage_collection
from utility.spreadsheets.reader import read_any_layout
from utility.staff.models import User


def import_file(
    kind: str,
    data: bytes,
    *,
    by: User | None,
    today: date,
    dry_run: bool = False,
    options: Mapping[str, Any] | None = None,
    progress: Progress = no_progress,
    entry: Import | None = None,
) -> Outcome:
    """Import all rows, or none if the outcome has problems. `options` are the reader's.

    Raises `Refusal` or `Ambiguous` for the file as a whole. `entry` is saved along with the rows.
    """
    importer_class = all_importers()[kind]
    progress(0, 0, Message("Reading the file"))
    table = read_any_layout(data, importer_class.layouts(), **options or {})
    importer = importer_class(table, by=by, today=today)
    outcome = importer.outcome
    try:
        with transaction.atomic() if not (dry_run and importer.batches_stand_alone) else nullcontext():
            _work_through(importer, dry_run, progress)
            if dry_run and importer.batches_stand_alone:
                return outcome
            if dry_run or outcome.problems:
                transaction.set_rollback(True)
            elif entry:
                record_outcome(entry, outcome, Import.State.IMPORTED)
    except IntegrityError as error:
        message = Message("Someone else changed this at the same time. Nothing was saved. Try again.")
        raise Refusal(message) from error
    return outcome


def record_outcome(entry: Import, outcome: Outcome, state: str) -> None:
    entry.state, entry.report = state, outcome.to_json()
    entry.new, entry.skipped = (None, None) if outcome.problems else (outcome.new, outcome.skipped)
    entry.save()


def _work_through(importer: Importer, dry_run: bool, progress: Progress) -> None:
    step = Message("Checking the rows") if dry_run else Message("Importing the rows")
    done, total = 0, len(importer.table.rows)
    progress(done, total, step)
    for batch in importer.batches():
        with no_garbage_collection(), transaction.atomic():
            importer.import_batch(batch)
            transaction.set_rollback(dry_run and importer.batches_stand_alone)
        done += len(batch)
        progress(done, total, step)
    with transaction.atomic():
        importer.finish()
        transaction.set_rollback(dry_run)
    importer.outcome.problems.sort(key=lambda problem: problem.line)
