from datetime import date
from decimal import Decimal
from threading import Event, Thread

import pytest
from django.db import connection, transaction

from billing.delivery.models import Delivery
from connections.metering.models import Reading
from utility.records import bulk
from utility.records.counters import take_numbers


def readings(meter, year):
    return [
        Reading(
            meter=meter,
            date=date(year, 1, day),
            value=Decimal(day) / 8,
            bands={"'; --": "%s"} if day % 2 else None,
        )
        for day in range(1, 8)
    ]


def test_an_unsaved_record_is_as_its_model_would_make_it():
    quick, other = (bulk.unsaved(Delivery, customer_id=7, kind="invoice") for _ in range(2))
    usual = Delivery(customer_id=7, kind="invoice", message_id=quick.message_id, due_at=quick.due_at)
    assert vars(quick) | {"_state": None} == vars(usual) | {"_state": None}
    assert quick._state.adding and quick.message_id != other.message_id
    with pytest.raises(TypeError, match="has no column customer"):
        bulk.unsaved(Delivery, customer=7)


def test_rows_are_stored_as_bulk_create_stores_them(office, monkeypatch):
    monkeypatch.setattr(bulk, "_MOST_VALUES", 50)
    meter = office.installation().meters.get()
    ours, djangos = bulk.insert_all(readings(meter, 1992)), Reading.objects.bulk_create(readings(meter, 1993))
    same = [field.attname for field in Reading._meta.fields if field.name not in ("id", "date", "entered_at")]
    for one, other in zip(ours, djangos, strict=True):
        assert Reading.objects.values(*same).get(pk=one.pk) == Reading.objects.values(*same).get(pk=other.pk)
        assert Reading.objects.values_list("date", "entered_at").get(pk=one.pk) == (one.date, one.entered_at)
    assert Reading.objects.filter(date__year=1992, bands__isnull=True).count() == 3


def test_updating_writes_only_the_named_fields(office):
    stored = bulk.insert_all(readings(office.installation().meters.get(), 1992))
    stored[0].status, stored[0].value = "rejected", Decimal(9)
    bulk.insert_all(stored, updating=["status"])
    assert Reading.objects.values_list("status", "value").get(pk=stored[0].pk) == (
        "rejected",
        Decimal("0.125"),
    )


@pytest.mark.django_db(transaction=True)
def test_a_writer_gets_its_turn_while_another_writes_without_pause():
    started, served = Event(), Event()
    chunks = []

    def work():
        while not served.is_set() and len(chunks) < 200:
            with transaction.atomic():
                chunks.append(take_numbers("turns", 1))
                started.set()
                served.wait(0.05)
        connection.close()

    worker = Thread(target=work)
    worker.start()
    started.wait()
    with transaction.atomic():
        (turn,) = take_numbers("turns", 1)
    served.set()
    worker.join()
    assert turn < 20
