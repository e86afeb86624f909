import time
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.utils import timezone

from billing.delivery.tasks import see_mail_off
from billing.documents.month_end import finish_pdfs
from billing.runs import queries
from billing.runs.models import Item, Run
from billing.runs.operations import open_run, work_through
from billing.runs.tasks import advance_run
from utility import commands
from utility.celery import enqueue
from utility.messages import Message
from utility.periods import parse_month

# With no progress for this long, the command stops waiting for workers and does the work itself.
_PATIENCE_SECONDS = 4


class Command(commands.Command):
    help = "Run or resume month end, and wait for it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("month", metavar="YYYY-MM")
        parser.add_argument(
            "--date", type=date.fromisoformat, metavar="YYYY-MM-DD", help="the issue date; today by default"
        )
        parser.add_argument("--dry-run", action="store_true", help="work everything out, and issue nothing")
        parser.add_argument("--no-documents", action="store_true", help="leave PDFs and mail for later")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            month = parse_month(options["month"])
        except ValueError as error:
            raise CommandError(error) from error
        issue_date, trial = options["date"] or timezone.localdate(), options["dry_run"]
        run = open_run(month, issue_date, by=None, trial=trial, make_documents=not options["no_documents"])
        issued_before = run.items.exclude(invoice=None).count()
        self._reported_at = time.monotonic()
        if settings.REDIS_URL:
            enqueue(advance_run, run.pk)
            self._wait_for_workers(run)
        while not run.is_finished:
            work_through(run, lambda: self._report(run))
            if not run.is_finished:
                # Someone else holds the last chunks.
                time.sleep(0.2)
        self._summarise(run, issued_before)
        if run.make_documents:
            finish_pdfs(run, self.note)
            see_mail_off(self.note)

    def _wait_for_workers(self, run: Run) -> None:
        stirred, since = run.stirred_at, time.monotonic()
        while not run.is_finished and time.monotonic() - since < _PATIENCE_SECONDS:
            time.sleep(0.2)
            run.refresh_from_db()
            if run.stirred_at != stirred:
                stirred, since = run.stirred_at, time.monotonic()
                self._report(run)

    def _report(self, run: Run) -> None:
        if time.monotonic() - self._reported_at > 2:
            self._reported_at = time.monotonic()
            progress = queries.progress(run)
            self.note(f"{progress.done} of {progress.all}")

    def _summarise(self, run: Run, issued_before: int) -> None:
        write, progress = self.stdout.write, queries.progress(run)
        write(f"{'Tariff':24}{'Bills':>8}{'kWh':>14}{'Net':>18}{'VAT':>16}{'Total':>16}")
        rows = [(f"{row['schedule']} {row['tariff']}", row) for row in queries.totals_by_tariff(run)]
        for name, row in [*rows, ("All", queries.grand_total(run))] if rows else []:
            money = f"{row['sum_net']:18}{row['sum_tax']:16}{row['sum_total']:16.0f}"
            write(f"{name:24}{row['bills']:8}{row['sum_kwh']:14.0f}{money}")
        left = run.items.filter(state__in=[Item.State.HELD, Item.State.PARKED])
        for item in left.select_related("tenancy__installation").iterator(1000):
            reason = Message.from_json(item.reason or {})
            self.note(f"{item.tenancy.installation.number}: {item.get_state_display()}. {reason}")
        outcome = (
            f"{progress.billed} would be issued"
            if run.is_trial
            else f"{progress.billed - issued_before} issued"
        )
        earlier = f" ({issued_before} earlier)" if issued_before else ""
        rest = f"{progress.held} held, {progress.parked} cannot be billed"
        write(f"{run.month:%Y-%m}: {outcome}{earlier}, {rest}.")
