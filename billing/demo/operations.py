import pkgutil
from collections.abc import Callable
from datetime import date
from importlib import import_module

from django.db import transaction

from billing.demo import names, stories
from billing.demo.town import SCHEDULE, Story, Town
from billing.runs.operations import open_run, work_through
from connections.customers.models import Customer
from tariffs.price_lists.operations import load_bundled_schedule
from utility.messages import Message, Refusal
from utility.periods import Period
from utility.profile.models import Profile
from utility.staff.demo import create_demo_users
from utility.staff.models import User

_PROFILE = {
    "name": "Rafveita Dæmavíkur",
    "kennitala": "4101602938",
    "vat_number": "99999",
    "address": "Hafnargata 100",
    "postcode": names.POSTCODE,
    "town": names.TOWN,
    "email": "rafveita@example.com",
    "phone": "000 1000",
    "bank_account": "0000-26-000001",
}


def is_empty() -> bool:
    return not (Profile.objects.exists() or User.objects.exists() or Customer.objects.exists())


def open_demo_utility() -> dict[str, User]:
    """The invented utility with its price list, and its users by name."""
    if not is_empty():
        raise Refusal(Message("The database is not empty. The demo town goes only into an empty one."))
    Profile.objects.create(id=1, is_demo=True, **_PROFILE)
    load_bundled_schedule(SCHEDULE)
    return create_demo_users()


@transaction.atomic
def build_town(customers: int, today: date, report: Callable[[str], object] = lambda text: None) -> Town:
    """Fill an empty database. It is one transaction, so an interrupted build leaves it empty."""
    town = Town(customers, today, open_demo_utility())
    told = _stories(town)
    for story in told:
        story.begin()
    report(f"Registered {Customer.objects.count()} invented customers.")
    for month in Period(town.first_month, today.replace(day=1)).by_month():
        for story in told:
            story.during(month)
        _read_meters(town, month.end)
        if month.start < town.last_month:
            # Old PDFs are made when they are first opened.
            work_through(open_run(month.start, month.end, by=town.clerk, make_documents=False))
            for story in told:
                story.after_billing(month)
            report(f"Billed {month.start:%Y-%m}.")
    for story in told:
        story.end()
    return town


def _stories(town: Town) -> list[Story]:
    for module in pkgutil.iter_modules(stories.__path__):
        import_module(f"{stories.__name__}.{module.name}")
    return [
        story(town)
        for story in sorted(Story.__subclasses__(), key=lambda story: (story.order, story.__name__))
    ]


def _read_meters(town: Town, day: date) -> None:
    due = [
        site for site in town.sites if site.meter and day.month in site.reading_months and site.read_on < day
    ]
    town.read([(site, town.turn(site, day)) for site in due])
