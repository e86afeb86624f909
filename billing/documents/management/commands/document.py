from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from billing.documents.operations import invoice_pdf
from billing.einvoice.ubl import ubl_of
from billing.invoices.models import Invoice
from utility import commands

_FORMATS: dict[str, Callable[[Invoice], bytes]] = {"pdf": invoice_pdf, "ubl": ubl_of}


class Command(commands.Command):
    help = "Write one invoice or credit note to a file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", type=int, metavar="NUMBER")
        parser.add_argument("--output", type=Path, required=True, metavar="FILE")
        parser.add_argument("--format", choices=_FORMATS, default="pdf")

    def handle(self, *args: Any, **options: Any) -> None:
        invoice = Invoice.objects.filter(number=options["number"]).first()
        if invoice is None:
            raise CommandError(f"No invoice or credit note has the number {options['number']}.")
        data = _FORMATS[options["format"]](invoice)
        try:
            Path(options["output"]).write_bytes(data)
        except OSError as error:
            raise CommandError(f"{options['output']} cannot be written: {error.strerror}.") from error
