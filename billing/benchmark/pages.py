"""How fast the pages of a clerk's day are, from request to finished HTML."""

import time
from collections.abc import Callable, Iterator
from itertools import count
from random import Random
from statistics import quantiles
from threading import Thread

from django.db import connection
from django.http import HttpResponseBase
from django.test import Client
from django.urls import reverse

from billing.benchmark.town import TODAY
from billing.runs.models import Run
from connections.customers.models import Customer
from connections.metering.models import Meter, Reading
from utility.icelandic import fold
from utility.staff.models import User

_REQUESTS = 40
_LISTS = [
    *("customers:list", "installations:list", "service:list", "metering:meters", "metering:readings"),
    *("invoices:list", "payments:list", "ledger:entries", "ledger:balances"),
    # These three also add up or count the whole town.
    *("delivery:list", "collection:debts", "metering:sheets"),
]
_meter_ids = count(1)


def _clerk() -> Client:
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(username="clerk"))
    return client


def _milliseconds(request: Callable[[], HttpResponseBase]) -> float:
    started = time.perf_counter()
    if (status := request().status_code) not in (200, 302):
        raise RuntimeError(f"A page answered {status}.")
    return (time.perf_counter() - started) * 1000


def percentile_95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]


def _save_a_reading(client: Client) -> float:
    meter = Meter.objects.get(pk=next(_meter_ids))
    last = meter.readings.filter(status=Reading.Status.ACCEPTED).latest("date")
    typed = {"date": TODAY, "value": int(last.value) + 400, "kw": 80}
    spent = _milliseconds(lambda: client.post(reverse("metering:save-row", args=[meter.pk]), typed))
    if not meter.readings.filter(date=TODAY).exists():
        raise RuntimeError("A reading was not saved.")
    return spent


def page_times() -> Iterator[tuple[str, float]]:
    """The 95th percentile of each kind of page, in milliseconds."""
    client, random, size = _clerk(), Random(8), Customer.objects.count()
    customers = list(Customer.objects.filter(pk__in=random.sample(range(1, size + 1), _REQUESTS)))
    meters = Meter.objects.filter(pk__in=[customer.pk for customer in customers])
    searches = [
        random.choice(
            [fold(customer.name), customer.kennitala, customer.address, meter.number, str(customer.pk)]
        )
        for customer, meter in zip(customers, meters, strict=True)
    ]

    def timed(urls: list[str]) -> float:
        client.get(urls[0])
        return percentile_95([_milliseconds(lambda url=url: client.get(url)) for url in urls])  # type: ignore[misc]

    yield "Search", timed([reverse("desk:search", query={"q": typed}) for typed in searches])
    yield "Customer page", timed([customer.get_absolute_url() for customer in customers])
    for name in _LISTS:
        url = reverse(name)
        yield f"List {url}", timed([f"{url}?page={1 + turn % 4}" for turn in range(_REQUESTS // 2)])
    names = [reverse("customers:list", query={"q": fold(customer.name)}) for customer in customers]
    yield "List /customers/, by name", timed(names)
    yield "Home page", timed(["/"] * (_REQUESTS // 2))
    yield "Saving a reading", percentile_95([_save_a_reading(client) for _ in range(_REQUESTS)])


class Typist(Thread):
    """Saves a reading every second or so, for as long as a run is under way."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._client = _clerk()
        self.times: list[float] = []

    def run(self) -> None:
        while len(self.times) < 2 * _REQUESTS and Run.objects.exclude(state=Run.State.FINISHED).exists():
            self.times.append(_save_a_reading(self._client))
            time.sleep(1)
        connection.close()
