from datetime import date
from decimal import Decimal

import pytest

from connections.changeovers.queries import latest
from connections.metering.meters import NewMeter, install_meter, remove_meter
from connections.metering.operations import record_reading, reject_reading
from connections.metering.spans import Figures
from tests.support.changeovers import exchange, holder, move, owes_for, readings
from utility.messages import Refusal


def test_an_exchange_at_the_wrong_installation_frees_the_new_meter(office, undo):
    wrong, right = office.installation(), office.installation()
    old = wrong.meters.get()
    exchange(wrong, "1991-01-21", 1250)
    assert undo(wrong, "exchange") == []
    assert (wrong.meters.get(removed_on=None), readings(wrong)) == (old, [1000])
    exchange(right, "1991-01-21", 1250)
    office.read(wrong, "1991-02-01", 1400)
    office.read(right, "1991-02-01", 130)
    office.bill("1991-01")
    assert owes_for(holder(wrong), 400, 31) and owes_for(holder(right), 250 + 130, 31)


@pytest.mark.parametrize(
    ("day", "last", "start"), [("1991-02-03", 1425, 0), ("1991-02-11", 1530, 20), ("1991-02-21", 1660, 150)]
)
def test_a_billed_exchange_is_entered_again_with_its_later_readings(office, undo, day, last, start):
    installation = office.installation()
    office.read(installation, "1991-02-01", 1400)
    office.bill("1991-01")
    exchange(installation, "1991-02-11", 1550)
    reject_reading(office.read(installation, "1991-02-25", 170), by=office.clerk)
    office.read(installation, "1991-03-01", 250)
    (february,), (march,) = office.bill("1991-02"), office.bill("1991-03")
    assert [one.credits for one in undo(installation, "exchange")] == [february, march]
    assert owes_for(holder(installation), 400, 31)
    exchange(installation, day, last, start=start)
    assert readings(installation) == [1000, 1400, last, start, 250]
    office.bill("1991-04")
    assert owes_for(holder(installation), last - 1000 + 250 - start, 59) and office.breaks() == []


def test_another_meter_does_not_get_the_readings(office, undo):
    installation = office.installation()
    exchange(installation, "1991-01-21", 1250)
    office.read(installation, "1991-02-01", 130)
    undo(installation, "exchange")
    exchange(installation, "1991-01-21", 1250, "N2")
    assert readings(installation) == [1000, 1250, 0]


def test_a_removal_is_undone_with_the_meter_that_was_put_up_later(office, undo):
    installation, day = office.installation(), date(1991, 1, 21)
    old = installation.meters.get()
    remove_meter(old, Figures(day, Decimal(1250)), by=None, today=day)
    install_meter(installation, NewMeter("N1", Decimal(0)), date(1991, 1, 25), by=None)
    undo(installation, "exchange")
    assert (installation.meters.get(), readings(installation)) == (old, [1000])


def test_an_old_meter_that_has_gone_up_elsewhere_cannot_come_back(office, undo):
    first, second = office.installation(), office.installation()
    number = first.meters.get().number
    exchange(first, "1991-01-21", 1250)
    exchange(second, "1991-01-25", 1300, number, start=1250)
    with pytest.raises(Refusal, match=f"Meter {number} is in use at {second.number}"):
        undo(first, "exchange")
    assert first.meters.get(removed_on=None).number == "N1"


@pytest.mark.parametrize(("day", "value"), [("1991-01-21", 0), ("1991-02-01", 130)])
def test_a_move_that_was_read_on_the_new_meter_is_undone_first(office, make, undo, day, value):
    installation = office.installation()
    exchange(installation, "1991-01-21", 1250)
    make(move(installation, day, value))
    with pytest.raises(Refusal, match=f"move of {day} came after"):
        undo(installation, "exchange")
    undo(installation)
    undo(installation, "exchange")
    assert readings(installation) == [1000]


def test_the_undone_meter_can_be_looked_at_but_not_read(office, undo):
    installation, client = office.installation(), office.client()
    old, new = installation.meters.get(), exchange(installation, "1991-01-21", 1250)
    reading = office.read(installation, "1991-02-01", 130)
    link = f"/changeovers/{latest(installation.pk, 'exchange').pk}/undo/"
    assert all(link in client.get(one.get_absolute_url()).text for one in (installation, old, new))
    assert "N1" in client.get(link).text
    undo(installation, "exchange")
    assert link not in client.get(installation.get_absolute_url()).text
    for url in (new.get_absolute_url(), f"/meters/{new.pk}/history/"):
        assert "The exchange was undone" in client.get(url).text
    assert "Rejected" in client.get(reading.get_absolute_url()).text
    with pytest.raises(Refusal, match="has been undone"):
        record_reading(new, Figures(new.installed_on, Decimal(5)), by=None, today=reading.date)
