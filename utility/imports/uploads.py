"""A file's way through the browser: upload, check, any choice, and confirmation."""

import shutil
from collections.abc import Mapping
from datetime import date, datetime
from functools import partial
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from utility.imports.models import Import, upload_folder
from utility.imports.operations import import_file, record_outcome
from utility.imports.outcome import under_header
from utility.jobs.models import Job
from utility.jobs.operations import start_job
from utility.jobs.progress import Progress
from utility.messages import Message, Refusal
from utility.spreadsheets.results import Ambiguous
from utility.staff.models import User

State = Import.State


@transaction.atomic
def upload(kind: str, file: "File[Any]", options: Mapping[str, Any], *, by: User) -> Import:
    entry = Import(kind=kind, file_name=file.name or "", options=dict(options), by=by)
    upload_folder().mkdir(mode=0o700, exist_ok=True)
    with entry.path.open("wb") as kept:
        shutil.copyfileobj(file, kept)
    entry.save()
    _start(entry, State.CHECKING, by)
    return entry


@transaction.atomic
def choose(entry: Import, choice: str, *, by: User) -> None:
    """Answer the question that the file raised, and check it again."""
    entry = _locked(entry)
    if entry.state == State.AMBIGUOUS and choice in dict(entry.report["choices"]):
        option, column = entry.report["option"], entry.report["column"]
        by_column = option == "number_form"
        entry.options[option] = {**entry.options.get(option, {}), column: choice} if by_column else choice
        _start(entry, State.CHECKING, by)


@transaction.atomic
def confirm(entry: Import, *, by: User) -> None:
    """Import a file that has passed its check. A second click does nothing."""
    entry = _locked(entry)
    if entry.state == State.READY:
        entry.by, entry.at = by, timezone.now()
        _start(entry, State.IMPORTING, by)


@transaction.atomic
def discard(entry: Import) -> None:
    entry = _locked(entry)
    if entry.state in (State.AMBIGUOUS, State.READY):
        entry.state, entry.report, entry.new, entry.skipped = State.DISCARDED, {}, None, None
        entry.save()
        transaction.on_commit(partial(entry.path.unlink, missing_ok=True))


def work_on(entry: Import, today: date, progress: Progress) -> None:
    """Check or import the file, whichever it waits for."""
    if entry.state in (State.CHECKING, State.IMPORTING):
        try:
            _check_or_import(entry, today, progress)
        except Refusal as refusal:
            refuse(entry, refusal)
    if entry.state not in Import.OPEN:
        entry.path.unlink(missing_ok=True)


def refuse(entry: Import, refusal: Refusal) -> None:
    entry.state, entry.report = State.REFUSED, {"refusal": refusal.message.to_json()}
    entry.new = entry.skipped = None
    if isinstance(refusal, Ambiguous):
        entry.state = State.AMBIGUOUS
        choices = [[choice, meaning.to_json()] for choice, meaning in refusal.choices.items()]
        entry.report["refusal"] = under_header(refusal.message, refusal.headers).to_json()
        entry.report |= {"option": refusal.option, "column": refusal.column, "choices": choices}
    entry.save()


def close_if_failed(entry: Import) -> None:
    """A job that met a fault, or was given up, could not say so on its entry."""
    if entry.state in Import.OPEN and entry.job and entry.job.state == Job.State.FAILED:
        refuse(entry, Refusal(Message.from_json(entry.job.refusal or {})))
        entry.path.unlink(missing_ok=True)


def clear_away(before: datetime) -> None:
    """Discard files that nobody has confirmed, and remove those that belong to nothing."""
    still_open = Import.objects.filter(state__in=Import.OPEN)
    for entry in still_open.select_related("job"):
        close_if_failed(entry)
        if entry.at < before:
            discard(entry)
    kept = {token.hex for token in still_open.values_list("token", flat=True)}
    for path in upload_folder().glob("*"):
        if path.name not in kept and path.stat().st_mtime < before.timestamp():
            path.unlink(missing_ok=True)


def _check_or_import(entry: Import, today: date, progress: Progress) -> None:
    try:
        data = entry.path.read_bytes()
    except FileNotFoundError as error:
        raise Refusal(Message("The uploaded file is no longer there. Upload it again.")) from error
    dry_run = entry.state == State.CHECKING
    outcome = import_file(
        entry.kind,
        data,
        by=entry.by,
        today=today,
        dry_run=dry_run,
        options=entry.options,
        progress=progress,
        entry=entry,
    )
    if outcome.problems or dry_run:
        record_outcome(entry, outcome, State.REFUSED if outcome.problems else State.READY)


def _locked(entry: Import) -> Import:
    return Import.objects.select_for_update().get(pk=entry.pk)


def _start(entry: Import, state: str, by: User) -> None:
    entry.state, entry.job = state, start_job("import", {"import": entry.pk}, by=by)
    entry.save()
