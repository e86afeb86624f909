from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from import_export.widgets import Widget
from tablib import Dataset

from connections.customers.models import Customer
from connections.installations.dossiers import Dossier, load_dossiers
from connections.installations.file_columns import COLUMNS, FACTS, PREMISES, START_BAND_COLUMN
from connections.installations.models import Installation, Tenancy, Terms
from connections.installations.operations import check_terms
from connections.installations.takeover import take_over
from connections.metering import checks
from connections.metering.file_columns import bands_in
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from connections.service.models import ServiceConnection
from tariffs.price_lists.facts import stored_form
from tariffs.price_lists.queries import price_book
from tariffs.rating import inputs
from tariffs.rating.eligibility import power_objection
from tariffs.rating.needs import Needs
from utility import kennitala
from utility.imports.importer import Importer, Record
from utility.imports.matching import NumberMatcher
from utility.imports.widgets import Converted, OneLine, one_of
from utility.messages import Message, Refusal
from utility.staff.access import Access
from utility.web.slots import Link

# What an installation has only one of, however many rows it has.
_LASTING = ("address", "route", "premises", "annual_kwh", "connection")
_OF_TENANCY = ("kennitala", "moved_out")
_OF_METER = ("meter", "start_reading", "digits", "multiplier", "start_excess", "meter_removed")


class InstallationImporter(Importer):
    """A further row for an installation, from a later day, is a move, a new tariff or a new meter."""

    name = "installations"
    label = _("Installations")
    description = _("An existing register, with tariffs and meters. Import its customers first.")
    order = 20
    access = Access.MANAGER
    columns = COLUMNS
    rows_per_batch = 1000

    def begin(self) -> None:
        rows = self.table.rows
        self._book = price_book()
        self._numbers = {
            "installation": NumberMatcher(Installation.objects.all(), rows.column("installation")),
            "meter": NumberMatcher(Meter.objects.all(), rows.column("meter")),
            "connection": NumberMatcher(ServiceConnection.objects.all(), rows.column("connection")),
        }
        self._named_connections = set(filter(None, rows.column("connection")))
        self._checked: dict[inputs.Terms, Needs] = {}
        self._without_estimate = 0

    def widgets(self) -> dict[str, Widget]:
        return {
            **{column: Converted(numbers.match) for column, numbers in self._numbers.items()},
            "kennitala": Converted(self._known_kennitala),
            "address": OneLine(),
            "route": OneLine(),
            "premises": Converted(_premises),
            "schedule": Converted(lambda typed, row: one_of(typed, self._book.schedules)),
        }

    def sort_keys(self) -> list[tuple[str, date]]:
        numbers = map(self._numbers["installation"].likely, self.table.rows.column("installation"))
        return list(zip(numbers, self.table.rows.column("from"), strict=True))

    def load(self, batch: Dataset) -> None:
        named = {name: [one.likely(n) for n in batch[name] if n] for name, one in self._numbers.items()}
        self._dossiers = load_dossiers(named["installation"])
        customers = Customer.objects.filter(kennitala__in=batch["kennitala"]).only("kennitala")
        self._customers = {customer.kennitala: customer for customer in customers}
        connections = ServiceConnection.objects.filter(number__in=named["connection"])
        self._connections = {connection.number: connection for connection in connections}
        self._meters: dict[str, list[Meter]] = defaultdict(list)
        for meter in Meter.objects.filter(number__in=named["meter"]).select_related("installation"):
            self._meters[meter.number].append(meter)
        # The last line of each new installation.
        self._lines: dict[str, int] = {}

    def is_stored(self, record: Record) -> bool:
        record.terms, record.needs = self._terms(record)
        if not (dossier := self._dossiers.get(record.installation)):
            return False
        day, days, line = record["from"], dossier.days(), self._lines.get(record.installation)
        known: dict[str, Any] = defaultdict(lambda: None, dossier.row_on(day))
        if line and day > days[-1] and _begins_something(record, known):
            # What goes on from the row before must agree with it.
            compared = [*_LASTING, *(_OF_TENANCY if known["kennitala"] else ())]
            compared += _OF_METER if known["meter"] else ()
            self.refuse_if_different(
                record.installation, {name: record[name] for name in compared}, known, line
            )
            return False
        if day not in days:
            known["from"] = days[0]
        given = {column.name: record[column.name] for column in COLUMNS}
        self.refuse_if_different(record.installation, given, known, line)
        return True

    def add(self, record: Record) -> None:
        day, terms = record["from"], record.terms
        dossier = self._dossiers.get(record.installation) or Dossier(self._installation(record))
        # Both may refuse, so nothing is kept until they have answered.
        tenancy = None if dossier.tenancy_on(day) else self._tenancy(record, dossier)
        start = None if dossier.start_on(day) else self._start_reading(record, dossier)
        if tenancy:
            dossier.tenancies.append(tenancy)
        if start:
            dossier.starts.append(start)
            self._meters[record.meter].append(start.meter)
        new = {"schedule": terms.schedule, "tariff": terms.tariff, "facts": stored_form(terms.facts)}
        if not dossier.terms or any(getattr(dossier.terms[-1], name) != new[name] for name in new):
            dossier.terms.append(Terms(installation=dossier.installation, start=day, **new))
            self._warn_of_facts(record)
        if record.installation not in self._lines:
            self._without_estimate += record.needs.metered and record.annual_kwh is None
        self._dossiers[record.installation], self._lines[record.installation] = dossier, record.line

    def save(self) -> None:
        new = [self._dossiers[number] for number in self._lines]
        take_over(new, reserved=self._named_connections, by=self.by, today=self.today)

    def finish(self) -> None:
        for column, numbers in self._numbers.items():
            self.outcome.file_warnings += numbers.warnings(column)
        if self._without_estimate:
            warning = Message(
                "Installations with no yearly use (annual_kwh): %(count)s. Until they have been read they "
                "cannot be billed on estimate, and their first reading is not checked against expected use.",
                count=self._without_estimate,
            )
            self.outcome.file_warnings.append(warning)

    @classmethod
    def links(cls) -> list[Link]:
        return [Link(_("Installations"), reverse("installations:list"))]

    def _known_kennitala(self, number: str, row: object) -> str:
        if number not in self._customers:
            raise Refusal(
                Message(
                    "No customer has the kennitala %(kennitala)s. Import the customers first.",
                    kennitala=kennitala.display(number),
                )
            )
        return number

    def _terms(self, record: Record) -> tuple[inputs.Terms, Needs]:
        record.tariff = self._book.find_tariff_code(record.schedule, record.tariff)
        try:
            version = self._book.version_on(record.schedule, record["from"])
        except Refusal as refusal:
            raise Refusal(refusal.message, "from") from refusal
        if record.rentals:
            record.rentals = tuple(one_of(typed, version.rentals, "rentals") for typed in record.rentals)
        if record.cutoff_season and (tariff := version.tariffs.get(record.tariff)):
            record.cutoff_season = one_of(record.cutoff_season, tariff.cutoff_seasons, "cutoff_season")
        facts = {column.name: record[column.name] for column in FACTS if record[column.name] is not None}
        terms = inputs.Terms(record["from"], record.schedule, record.tariff, inputs.Facts(**facts))
        if terms not in self._checked:
            self._checked[terms] = check_terms(self._book, terms)
        return terms, self._checked[terms]

    def _installation(self, record: Record) -> Installation:
        if not (connection := self._connections.get(record.connection)):
            connection = ServiceConnection(
                number=record.connection or "", address=record.address, taken_over=True
            )
            if record.connection:
                self._connections[record.connection] = connection
        return Installation(
            number=record.installation,
            connection=connection,
            address=record.address,
            route=record.route,
            premises=record.premises or "",
            annual_kwh=record.annual_kwh,
        )

    def _tenancy(self, record: Record, dossier: Dossier) -> Tenancy | None:
        if not record.kennitala:
            if dossier.tenancies:
                return None
            raise Refusal(Message("A value is needed here."), "kennitala")
        day = record["from"]
        return Tenancy(
            installation=dossier.installation,
            customer=self._customers[record.kennitala],
            start=day,
            end=_end(record, "moved_out"),
            settled_until=day,
            billed_until=day,
        )

    def _start_reading(self, record: Record, dossier: Dossier) -> Reading | None:
        if not record.meter:
            if record.start_reading is not None or (record.needs.metered and not dossier.starts):
                raise Refusal(
                    Message("This tariff needs a meter.")
                    if record.needs.metered
                    else Message("A value is needed here."),
                    "meter",
                )
            return None
        if record.start_reading is None:
            raise Refusal(Message("A value is needed here."), "start_reading")
        meter = Meter(
            installation=dossier.installation,
            number=record.meter,
            digits=record.digits,
            multiplier=record.multiplier or Decimal(1),
            installed_on=record["from"],
            removed_on=_end(record, "meter_removed"),
        )
        for other in self._meters[meter.number]:
            if max(meter.installed_on, other.installed_on) < min(
                one.removed_on or date.max for one in (meter, other)
            ):
                place = str(other.installation)
                raise Refusal(
                    Message("Meter %(meter)s is in use at %(place)s.", meter=meter.number, place=place),
                    "meter",
                )
        bands = bands_in(record, START_BAND_COLUMN)
        figures = Figures(meter.installed_on, record.start_reading, record.start_excess, bands)
        try:
            checks.refuse_unshowable(meter, figures)
        except Refusal as refusal:
            raise Refusal(
                refusal.message, "start_reading" if refusal.field == "value" else "start_excess"
            ) from refusal
        if "excess" in record.needs.registers and record.start_excess is None:
            self.warn(record, "start_excess", Message("The excess register is taken to start at 0."))
        if figures.value and (unread := [band for band in record.needs.bands if band not in (bands or {})]):
            message = Message("Without the time bands' start readings, the first bill needs interval data.")
            self.warn(record, START_BAND_COLUMN.format(unread[0]), message)
        return Reading(
            meter=meter,
            **figures._asdict(),
            kind=Reading.Kind.START,
            source=Reading.Source.IMPORT,
            entered_by=self.by,
        )

    def _warn_of_facts(self, record: Record) -> None:
        for column in FACTS:
            if record[column.name] and column.name not in record.needs.facts:
                self.warn(
                    record,
                    column.name,
                    Message("This has no effect on tariff %(tariff)s.", tariff=record.tariff),
                )
        tariff = self._book.tariff_on(record.schedule, record.tariff, record["from"])
        if objection := power_objection(record.tariff, tariff, record.set_kw):
            self.warn(record, "set_kw", objection)


def _begins_something(record: Record, known: dict[str, Any]) -> bool:
    terms = {"schedule": record.schedule, "tariff": record.tariff, **dict(record.terms.facts)}
    return any(known[name] != value for name, value in terms.items()) or any(
        record[name] not in (None, known[name]) for name in ("kennitala", "meter")
    )


def _end(record: Record, column: str) -> date | None:
    end: date | None = record[column]
    if end and end <= record["from"]:
        raise Refusal(Message("This must be later than %(day)s.", day=record["from"]), column)
    return end


def _premises(typed: str, row: object) -> str:
    word = one_of(typed, [*Installation.Premises.values, *PREMISES])
    return PREMISES.get(word, word)
