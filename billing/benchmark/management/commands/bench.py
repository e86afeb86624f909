from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import django
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection

from billing.benchmark import month_end, pages, town
from billing.benchmark.documents import measure_pdfs
from utility import commands
from utility.periods import add_months


def _in_a_fresh_process(function: Any, *arguments: Any) -> Any:
    """So that the memory which it reports is its own."""
    with ProcessPoolExecutor(1, get_context("spawn"), initializer=django.setup) as pool:
        return pool.submit(function, *arguments).result()


class Command(commands.Command):
    help = "Fill an empty database with a large invented town, and measure speed and memory on it."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size", type=int, default=100_000, metavar="N", help="installations; at least 5000"
        )
        parser.add_argument("--pdfs", type=int, default=2000, metavar="N", help="how many PDFs to make")

    def handle(self, *args: Any, **options: Any) -> None:
        if (seed := options["size"] // 100) < 50:
            raise CommandError("--size must be at least 5000.")
        call_command("migrate", verbosity=0)
        self.note(f"Billing a year for {seed} installations, on {connection.display_name}.")
        town.seed(seed)
        months = [add_months(town.HISTORY.end, index) for index in range(town.MONTHS_READY)]
        small_pages = dict(pages.page_times())
        pdfs = _in_a_fresh_process(measure_pdfs, min(options["pdfs"], seed * 12)) if options["pdfs"] else None

        town.multiply(10)
        small = self._on_workers(month_end.bill_on_workers(months[0]))

        town.multiply(2)
        if connection.vendor == "sqlite":
            # It has one writer at a time, so a second worker adds nothing.
            timing, how = month_end.bill_in_this_process(months[1]), "in one process"
        else:
            timing, how = month_end.bill_on_workers(months[1]), f"on {month_end.WORKERS} workers"
        self._against(f"Month end, {timing.count} invoices {how}", timing, 10 * timing.count, "at most 2")

        self.note(f"Copying the town up to {seed * 100} installations.")
        town.multiply(5)
        typist = pages.Typist()
        large = self._on_workers(month_end.bill_on_workers(months[2], typist))
        typist.join()
        growth = large.seconds / large.count / (small.seconds / small.count)
        self._row("Time per invoice, the larger town against the smaller", f"{growth:.2f} ×", "at most 1.3")
        if len(typist.times) > 1:
            during = f"95% in {pages.percentile_95(typist.times):.0f} ms, {len(typist.times)} saved"
            self._row("Saving a reading during that run", during, "works")

        for name, spent in pages.page_times():
            figure = f"95% in {spent:.0f} ms, {spent / small_pages[name]:.1f} × that at {seed}"
            self._row(name, figure, "200 ms, 3 ×")
        imported = _in_a_fresh_process(month_end.import_readings, add_months(months[2], 2))
        self._against(
            f"Import of {imported.count} readings, {imported.megabytes} MB",
            imported,
            imported.count,
            "at most 5; 500 MB",
        )
        if pdfs:
            times = f"{pdfs.seconds * 1000:.0f} ms against {pdfs.baseline_seconds * 1000:.0f} ms"
            self._row("One invoice PDF", f"{times}: {pdfs.ratio:.2f} ×", "at most 0.8")
            memory = f"{pdfs.megabytes_at_first} MB to {pdfs.megabytes_at_last} MB"
            self._row(
                "Largest PDF, and memory over all of them",
                f"{pdfs.largest_bytes // 1000} KB; {memory}",
                "50 KB; flat",
            )

    def _on_workers(self, timing: month_end.Timing) -> month_end.Timing:
        figure = (
            f"{timing.seconds:.1f} s, {timing.count / timing.seconds:.0f} a second, {timing.megabytes} MB"
        )
        self._row(
            f"Month end, {timing.count} invoices on {month_end.WORKERS} workers", figure, "400 MB a worker"
        )
        return timing

    def _against(self, what: str, timing: month_end.Timing, rows: int, target: str) -> None:
        baseline = month_end.bulk_create_seconds(rows)
        self._row(
            what,
            f"{timing.seconds:.1f} s against {baseline:.1f} s: {timing.seconds / baseline:.2f} ×",
            target,
        )

    def _row(self, what: str, figure: str, target: str) -> None:
        self.stdout.write(f"{what:58}{figure:46}[{target}]")
        self.stdout.flush()
