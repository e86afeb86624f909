import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from tariffs.rating.book import PriceBook
from tariffs.rating.cases import parse_cases, rate_case, rating_to_json
from tariffs.rating.lines import Rating
from tariffs.rating.loading import bundled_price_book, parse_version
from tariffs.rating.schema import Version
from utility import commands
from utility.messages import Refusal


class Command(commands.Command):
    help = "Prices a JSON list of cases from the bundled price lists. Needs no database."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a JSON list of cases, or - for standard input")
        parser.add_argument(
            "--schedule-file",
            action="append",
            default=[],
            metavar="FILE",
            help="a version of a price list in YAML, to use beside the bundled ones; may be repeated",
        )

    def handle(self, *args: Any, file: str, schedule_file: list[str], **options: Any) -> None:
        book = self._book([_version(path) for path in schedule_file])
        cases = parse_cases(sys.stdin.read() if file == "-" else _read(file))
        answers = [self._answer(book, number, case) for number, case in enumerate(cases, 1)]
        self.stdout.write(json.dumps(answers, ensure_ascii=False, indent=2))
        if failed := sum("error" in answer for answer in answers):
            raise CommandError(f"{failed} of {len(answers)} cases could not be priced.")

    def work_out(self, book: PriceBook, case: object) -> Rating:
        return rate_case(book, case)

    def _book(self, own: list[Version]) -> PriceBook:
        bundled = bundled_price_book()
        versions = list(own)
        taken = {(version.schedule, version.valid_from) for version in own}
        for schedule in bundled.schedules:
            for version in bundled.versions(schedule):
                if (schedule, version.valid_from) in taken:
                    self.note(
                        f"Your file replaces the bundled version of {schedule} from {version.valid_from}."
                    )
                else:
                    versions.append(version)
        return PriceBook(versions, bundled.tax_rates)

    def _answer(self, book: PriceBook, number: int, case: object) -> dict[str, Any]:
        try:
            rating = self.work_out(book, case)
        except Refusal as refusal:
            self.note(f"Case {number}: error: {refusal.message}")
            return {"error": str(refusal.message)}
        for flag in rating.flags:
            self.note(f"Case {number}: warning: {flag.message}")
        return rating_to_json(rating)


def _version(path: str) -> Version:
    try:
        return parse_version(_read(path))
    except Refusal as refusal:
        raise CommandError(f"{path}: {refusal.message}") from refusal


def _read(path: str) -> str:
    try:
        return Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise CommandError(f"{path} is not UTF-8 text.") from error
