from argparse import ArgumentParser
from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.utils import timezone

from billing.collection.daily import preview_day, run_day
from billing.collection.letters import mail_dated, mark_posted, waiting_for_paper
from billing.collection.pdfs import letter_pdf
from billing.collection.queries import unsent_letters
from billing.collection.steps import Action, Step
from billing.delivery.mailing import try_now
from billing.delivery.tasks import send_mail
from connections.customers.models import Channel
from utility import commands
from utility.celery import enqueue
from utility.mail import one_line


class Command(commands.Command):
    help = "Take the collection steps that are due on a day."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--date",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="the business date; today by default",
        )
        parser.add_argument("--dry-run", action="store_true", help="list the steps, and take none")
        parser.add_argument(
            "--output",
            type=Path,
            metavar="FOLDER",
            help="write the PDFs of the letters that wait for paper here",
        )
        parser.add_argument(
            "--posted",
            action="store_true",
            help="record the letters that wait for paper as posted on that date",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        day, is_trial = options["date"] or timezone.localdate(), options["dry_run"]
        if not 1900 <= day.year <= 2200:
            raise CommandError("Give a date from 1900 to 2200.")
        if is_trial and (options["posted"] or options["output"]):
            raise CommandError("--dry-run cannot go with --posted or --output.")
        if day > timezone.localdate() and not is_trial:
            self.note(f"{day} is in the future. Letters and fees get that date.")
        counts: Counter[Action] = Counter()
        with mail_dated(day):
            if not is_trial:
                self._retry_mail()
            for step in preview_day(day) if is_trial else run_day(day, by=None):
                counts[step.action] += 1
                self._report(step)
        if options["output"] or options["posted"]:
            self._print_and_post(day, options["output"], options["posted"])
        self._report_unsent()
        self.stdout.write(
            f"{day}{' (dry run)' if is_trial else ''}: {counts[Action.WARN]} warnings, "
            f"{counts[Action.GIVE_NOTICE]} closing notices, {counts[Action.ORDER]} closing orders, "
            f"{counts[Action.PAUSED]} paused, {counts[Action.STUCK]} cannot be taken."
        )

    def _retry_mail(self) -> None:
        """With no broker, no sweep comes for the letters that an earlier run could not mail."""
        unsent = unsent_letters().filter(delivery__channel=Channel.EMAIL)
        if not settings.REDIS_URL and (ids := list(unsent.values_list("delivery", flat=True)[:10_000])):
            try_now()
            enqueue(send_mail, ids)

    def _report(self, step: Step) -> None:
        customer = step.case.customer
        if step.action == Action.STUCK:
            self.note(f"{customer.kennitala}: {step.remark}")
        elif not step.is_idle:
            amounts = f"{step.debt:.2f}\t{step.fee_total:.2f}"
            self.stdout.write(
                f"{step.action.value}\t{customer.kennitala}\t{amounts}\t{one_line(customer.name)}"
            )

    def _print_and_post(self, day: date, folder: Path | None, is_posted: bool) -> None:
        letters = list(waiting_for_paper(day).select_related("delivery").defer("details"))
        if folder:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                for letter in letters:
                    (folder / f"{letter.kind}-{letter.reference}.pdf").write_bytes(letter_pdf(letter))
            except OSError as error:
                raise CommandError(
                    f"The letters cannot be written, and none is marked as posted: {error}"
                ) from error
        if is_posted:
            mark_posted(letters, day)
            self.note(f"Paper letters recorded as posted on {day}: {len(letters)}.")

    def _report_unsent(self) -> None:
        cases = unsent_letters().order_by().values("customer").distinct()
        if count := cases.filter(delivery__channel=Channel.PAPER).count():
            self.note(
                f"Cases that wait for paper to be posted: {count}. Their days begin when the print batch "
                "is marked as posted, or when `collect` is run with --posted."
            )
        if count := cases.filter(delivery__channel=Channel.EMAIL).count():
            self.note(f"Cases that wait for an e-mail to go out: {count}.")
