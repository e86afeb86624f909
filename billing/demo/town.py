"""What the demo's stories build with."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from billing.demo import names
from connections.agreements.takeover import take_over_undertakings
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.installations.operations import open_installation
from connections.metering.estimates import share_of_year
from connections.metering.meters import NewMeter
from connections.metering.models import Meter, Reading
from connections.metering.operations import ReadingBatch
from connections.metering.spans import Figures
from connections.service.models import ServiceConnection
from connections.service.operations import register_connection
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Facts, Terms
from utility.periods import Period, add_months
from utility.staff.models import User

MONTHS_OF_HISTORY = 14
SCHEDULE = "rarik"


@dataclass
class Site:
    """An installation, and how its meter really turns."""

    installation: Installation
    customer: Customer
    book: PriceBook
    terms: Terms
    meter: Meter | None
    yearly_kwh: int
    value: int
    read_on: date
    # The months on whose first day the meter is read. A story that reads it itself leaves this empty.
    reading_months: frozenset[int] = frozenset(range(1, 13))


@dataclass
class Town:
    size: int
    today: date
    users: dict[str, User]
    random: Random = field(default_factory=lambda: Random(1991))
    sites: list[Site] = field(default_factory=list)
    stopped_paying: dict[int, date] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._people, self._companies = (
            names.kennitolur(of_companies=False),
            names.kennitolur(of_companies=True),
        )
        self._houses: Counter[str] = Counter()

    @property
    def clerk(self) -> User:
        return self.users["clerk"]

    @property
    def last_month(self) -> date:
        """The month that is left ready to bill."""
        return add_months(self.today, -1)

    @property
    def first_month(self) -> date:
        return add_months(self.last_month, -MONTHS_OF_HISTORY)

    def stop_paying(self, customer: Customer, month: date) -> None:
        """Leave unpaid the bills issued from that month's first day on. Call it in a story's `begin`."""
        self.stopped_paying[customer.pk] = month.replace(day=1)

    def new_address(self) -> tuple[str, str]:
        """An unused address, and its route."""
        route = self.random.choice(list(names.ROUTES))
        street = self.random.choice(names.ROUTES[route])
        self._houses[street] += 1
        return f"{street} {self._houses[street]}", route

    def add_customer(self, address: str, company: str = "", **details: Any) -> Customer:
        kennitala = next(self._companies if company else self._people)
        defaults = {
            "name": company or names.person(self.random),
            "email": f"v{kennitala[:8]}@example.com" if self.random.random() < 0.7 else "",
            # No Icelandic number starts with 0, so none of these rings anywhere.
            "phone": f"000 {self.random.randrange(1000, 9999)}",
        }
        return Customer.objects.create(
            kennitala=kennitala,
            address=address,
            postcode=names.POSTCODE,
            town=names.TOWN,
            **{**defaults, **details},
        )

    def add_site(
        self,
        tariff: str,
        yearly_kwh: int,
        *,
        customer: Customer | None = None,
        company: str = "",
        beside: Site | None = None,
        schedule: str = SCHEDULE,
        start: date | None = None,
        start_reading: int | None = None,
        metered: bool = True,
        **facts: Any,
    ) -> Site:
        """An installation, with a new house and customer unless it is `beside` another."""
        start = start or self.first_month
        if beside:
            address, route = beside.installation.address, beside.installation.route
            connection, customer = beside.installation.connection, customer or beside.customer
        else:
            address, route = self.new_address()
            connection = self._add_connection(address, yearly_kwh, start)
        customer = customer or self.add_customer(address, company)
        terms = Terms(start, schedule, tariff, Facts(**facts))
        digits = 6 if yearly_kwh < 100_000 else 9
        value = self.random.randrange(2_000, 90_000) if start_reading is None else start_reading
        meter = NewMeter(str(410_001 + len(self.sites)), Decimal(value), digits) if metered else None
        installation = Installation(
            address=address, route=route, connection=connection, annual_kwh=yearly_kwh or None
        )
        open_installation(installation, customer, terms, meter, by=self.clerk)
        take_over_undertakings(list(installation.terms.all()), by=self.users["manager"])
        self.sites.append(
            Site(
                installation,
                customer,
                price_book(),
                terms,
                installation.meters.first(),
                yearly_kwh,
                value,
                start,
            )
        )
        return self.sites[-1]

    def turn(self, site: Site, day: date) -> Figures:
        """Let the meter run until a day, and see what it shows."""
        share = share_of_year(site.book, site.terms, Period(site.read_on, day))
        site.value += round(site.yearly_kwh * share * self.random.randint(88, 112) / 100)
        site.value %= 10 ** ((site.meter and site.meter.digits) or 12)
        site.read_on = day
        return Figures(day, Decimal(site.value))

    def read(self, readings: list[tuple[Site, Figures]]) -> list[Reading]:
        """Record readings as the clerk would have, each with its check."""
        stored = []
        for first in range(0, len(readings), 500):
            some = readings[first : first + 500]
            since = min(figures.date for _site, figures in some)
            ids = [site.installation.pk for site, _figures in some]
            batch = ReadingBatch(ids, since, by=self.clerk, today=self.today, source=Reading.Source.STAFF)
            stored += [batch.add(site.meter, figures) for site, figures in some if site.meter]
            batch.save()
        return stored

    def _add_connection(self, address: str, yearly_kwh: int, start: date) -> ServiceConnection:
        is_cable = self.random.random() < 0.85
        connection = ServiceConnection(
            address=address,
            postcode=names.POSTCODE,
            line=ServiceConnection.Line.CABLE if is_cable else ServiceConnection.Line.OVERHEAD,
            amps=63 if yearly_kwh < 60_000 else 200,
            phases=1 if yearly_kwh < 8_000 else 3,
            connected_on=date(
                start.year - self.random.randint(1, 40),
                self.random.randint(4, 10),
                self.random.randint(1, 28),
            ),
            taken_over=True,
        )
        return register_connection(connection)


class Story:
    """One part of the town's life. Each module in `stories` holds one, and they are told by `order`."""

    order = 50

    def __init__(self, town: Town) -> None:
        self.town = town

    def begin(self) -> None:
        """Add the story's customers and installations."""

    def during(self, month: Period) -> None:
        """What happens in a month, before its readings and bills. Called for last month too."""

    def after_billing(self, month: Period) -> None:
        """Called for each billed month. Its invoices are dated `month.end`."""

    def end(self) -> None:
        """What is left waiting for the staff today."""
