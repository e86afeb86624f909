"""A utility with its staff, and short ways to give it customers, readings and bills."""

from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.test import Client

from billing.invoices.models import Invoice
from billing.runs.operations import open_run, work_through
from connections.agreements.takeover import take_over_undertakings
from connections.customers.models import Customer
from connections.installations.models import Installation
from connections.installations.models import Terms as StoredTerms
from connections.installations.operations import open_installation
from connections.metering.meters import NewMeter
from connections.metering.operations import accept_reading, record_reading
from connections.metering.spans import Figures
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.inputs import Facts, Terms
from utility.periods import add_months, parse_month
from utility.profile.operations import set_profile
from utility.records import guards
from utility.staff.models import Role, User
from utility.verification import verify

PASSWORD = "correct horse battery"
PROFILE = {
    "name": "Rafveita Dæmavíkur",
    "kennitala": "4101602938",
    "vat_number": "99999",
    "address": "Hafnargata 1",
    "postcode": "550",
    "town": "Dæmavík",
    "email": "rafveita@example.com",
    "bank_account": "0000-26-000001",
}


def day(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


class Office:
    """Dates may be given as ISO text. Users work in English, so tests read English pages."""

    def __init__(self):
        set_profile(PROFILE)
        load_bundled_schedule("rarik")
        self.clerk = self._user("clerk", Role.CLERK)
        self.manager = self._user("manager", Role.MANAGER)
        self.other_manager = self._user("manager2", Role.MANAGER)
        self.auditor = self._user("auditor", Role.AUDITOR)
        self._serial = count(1)

    def _user(self, name, role):
        return User.objects.create_user(name, PASSWORD, name=name.title(), role=role, language="en")

    def client(self, user=None):
        client = Client()
        client.force_login(user or self.clerk)
        return client

    def sign_in(self, page, user=None):
        page.goto("/sign-in/")
        page.fill("[name=username]", (user or self.clerk).username)
        page.fill("[name=password]", PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_selector("#search")
        return page

    def customer(self, name="Þórður Jónsson", **details):
        serial = next(self._serial)
        defaults = {"kennitala": f"0101{serial:05}9", "address": f"Öldugata {serial}", "postcode": "550"}
        return Customer.objects.create(name=name, **{"town": "Dæmavík", **defaults, **details})

    def installation(
        self,
        tariff="A.1",
        *,
        customer=None,
        schedule="rarik",
        start="1991-01-01",
        annual_kwh=4500,
        start_reading=1000,
        digits=6,
        multiplier=1,
        metered=True,
        address=None,
        **facts,
    ):
        customer = customer or self.customer()
        meter = NewMeter(f"M{next(self._serial)}", Decimal(start_reading), digits, Decimal(multiplier))
        installation = Installation(address=address or customer.address, annual_kwh=annual_kwh)
        terms = Terms(day(start), schedule, tariff, Facts(**facts))
        open_installation(installation, customer, terms, meter if metered else None, by=self.clerk)
        take_over_undertakings(installation.terms.all(), by=self.manager)
        return installation

    def agree(self, installation, tariff):
        """Give it the agreement or contract that a tariff needs, as taken over from its first day."""
        first = installation.terms.first()
        terms = StoredTerms(
            installation=installation, start=first.start, schedule=first.schedule, tariff=tariff
        )
        take_over_undertakings([terms], by=self.manager)

    def read(self, installation, on, value, *, vouched=True, **registers):
        """Record a reading. Unless `vouched` is False, it is accepted even if it looks wrong."""
        numbers = {
            name: Decimal(one) if isinstance(one, int | str) else one for name, one in registers.items()
        }
        figures = Figures(day(on), Decimal(value), **numbers)
        reading = record_reading(installation.meters.last(), figures, by=self.clerk, today=day(on))
        return accept_reading(reading, by=self.clerk) if vouched else reading

    def run(self, month, issued=None, **options):
        first = parse_month(month)
        options = {"make_documents": False, **options}
        run = open_run(first, day(issued) or add_months(first, 1), by=self.clerk, **options)
        work_through(run)
        return run

    def bill(self, month, issued=None):
        """Run a month, and return the invoices that this issued."""
        before = Invoice.objects.count()
        self.run(month, issued)
        return list(Invoice.objects.filter(number__gt=before))

    def breaks(self):
        """What `verify` finds wrong."""
        return [str(found) for _claim, breaks in verify() for found in breaks]


@pytest.fixture
def office(db):
    return Office()


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_guards():
    """Django empties the database after a transactional test, which the books would refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded(operations, statements):
        guards.remove(operations.connection)
        flush(operations, statements)
        guards.install(operations.connection)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded)
        yield
