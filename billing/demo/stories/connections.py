"""Invented applications for service connections, one at each stage, and a rented meter."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from billing.demo import names
from billing.demo.town import SCHEDULE, Story
from billing.invoices.models import Invoice
from billing.payments.operations import record_payment
from connections.applications import operations
from connections.applications.models import Application
from connections.applications.operations import Wish
from tariffs.price_lists.models import BuildingIndex
from tariffs.price_lists.queries import price_book
from tariffs.rating.connection_fees.request import read_request
from utility.approvals.operations import approve

_STAGES = ("quoted", "submitted", "approved", "accepted", "invoiced", "paid", "started", "connected")
_HOUSE: dict[str, Any] = {"amps": 63, "phases": 3}


class Connections(Story):
    def begin(self) -> None:
        self.workshop = self.town.add_site("A.1", 7_000, rentals=("single-phase",))

    def end(self) -> None:
        self._enter_indexes()
        frost = {"frost": {"amount": 18_000, "reason": "Tilbúið dæmi: lagt í frosna jörð að ósk eiganda."}}
        estate = {"conditions_met": ["2.1", "2.2", "2.3", "2.6"], "houses": 6, "feeder_metres": 70}
        self._apply("quoted", 1, "summer-estate", "Birkihlíð, lóð 4", **estate, plots=12, prepaid_plots=4)
        self._apply("submitted", 2, "main", **_HOUSE, cost=140_000, decided=frost)
        self._apply("approved", 5, "upgrade", amps=100, phases=3, previous_amps=63, previous_phases=1)
        self._apply("invoiced", 7, "rural", "Tilbúnustaðir", metres=70, kva=25)
        self._apply("started", 12, "temporary", **_HOUSE, line="overhead", poles=3, pole_box=True)
        self._apply("connected", 20, "temporary", **_HOUSE, metres=32)

    def _enter_indexes(self) -> None:
        today = self.town.today
        index = price_book().version_on(SCHEDULE, today).connection_fees["rural"].index
        assert index
        for year, rise in ((today.year - 1, "1.10"), (today.year, "1.14")):
            value = round(index.base * Decimal(rise), 1)
            BuildingIndex.objects.get_or_create(base=index.base, year=year, defaults={"value": value})

    def _apply(self, stage: str, days_ago: int, kind: str, address: str = "", **facts: Any) -> None:
        town = self.town
        day = town.today - timedelta(days=days_ago)
        request = read_request({"schedule": SCHEDULE, "date": day, "kind": kind, **facts})
        if kind == "upgrade":
            wish = Wish(self.workshop.customer, request, connection=self.workshop.installation.connection)
        else:
            customer = town.add_customer(town.new_address()[0])
            wish = Wish(customer, request, address or town.new_address()[0], names.POSTCODE)
        application = operations.take_application(wish, by=town.clerk, today=day)
        self._carry_on(application, _STAGES[: _STAGES.index(stage) + 1], day)

    def _carry_on(self, application: Application, stages: tuple[str, ...], day: date) -> None:
        # Invoices are numbered in the order of their dates, so money moves today.
        clerk, today = self.town.clerk, self.town.today
        if "submitted" in stages:
            request = operations.submit(application, by=clerk)
        if "approved" in stages:
            approve(request, by=self.town.users["manager"], today=day + timedelta(days=1))
        if "accepted" in stages:
            operations.accept_quote(application, day + timedelta(days=3), by=clerk, today=today)
        if "invoiced" in stages:
            application = operations.invoice_fee(application, by=clerk, today=today)
        if "paid" in stages:
            invoice = Invoice.objects.get(connection_fee__application=application)
            record_payment(invoice.customer, invoice.total, today, by=clerk, today=today, invoice=invoice)
        if "started" in stages:
            operations.start_work(application, day + timedelta(days=6), today=today)
        if "connected" in stages:
            operations.connect(application, today, today=today)
