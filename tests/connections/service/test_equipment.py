from datetime import date
from decimal import Decimal

import pytest

from connections.installations.moves import Move, record_move
from connections.installations.operations import set_terms, start_tenancy
from connections.metering.spans import Figures
from connections.service.models import ServiceConnection
from connections.service.removal import remove_connection
from connections.service.rentals import set_rentals
from tariffs.rating.inputs import Facts, Terms
from utility.messages import Refusal

MOVED = date(1991, 3, 1)


@pytest.mark.parametrize(("day", "reading"), [("01.03.1991", "1500"), ("05.03.1991", "1502")])
def test_a_temporary_line_comes_down_with_its_meter_once_it_is_vacant(office, day, reading):
    installation = office.installation("A.2")
    line, meter, clerk = installation.connection, installation.meters.get(), office.client()
    with pytest.raises(Refusal, match="Only a temporary"):
        remove_connection(line, MOVED, by=office.clerk, today=MOVED)
    ServiceConnection.objects.update(is_temporary=True)
    url, typed = f"{line.get_absolute_url()}remove/", {"date": day, f"meter_{meter.pk}": reading}
    assert "still has installation V000001" in clerk.post(url, typed).text
    record_move(installation, Move(MOVED, Figures(MOVED, Decimal(1500))), by=office.clerk, today=MOVED)
    (final,) = office.bill("1991-02")
    assert "still has installation" in clerk.post(url, typed | {"date": "28.02.1991"}).text
    assert clerk.post(url, typed).status_code == 302
    line.refresh_from_db()
    meter.refresh_from_db()
    assert f"{line.removed_on:%d.%m.%Y}" == day and meter.removed_on == line.removed_on
    assert office.bill("1991-03") == [] and not final.estimated
    with pytest.raises(Refusal, match="was removed on"):
        start_tenancy(installation, office.customer(), date(1991, 4, 1))


def test_a_rental_reaches_the_bill_from_its_first_day_to_its_last(office):
    installation, clerk = office.installation(), office.client()
    url = f"{installation.get_absolute_url()}rentals/"
    for page in (installation, installation.connection):
        assert url in clerk.get(page.get_absolute_url()).text
    clerk.post(url, {"date": "11.01.1991", "rentals": ["three-phase"], "rented_value": "73.000"})
    assert "10.950\xa0kr. a year" in clerk.get(installation.get_absolute_url()).text
    clerk.post(url, {"date": "21.01.1991"})
    office.read(installation, "1991-02-01", 1400)
    (bill,) = office.bill("1991-01")
    # 2 310 × 10/365, and 15% of 73 000 × 10/365
    assert [line.amount for line in bill.lines.filter(kind="rental")] == [Decimal("63.29"), 300]
    assert "/corrections/" in clerk.post(url, {"date": "25.01.1991", "rentals": ["single-phase"]}).url


def test_a_rental_goes_on_through_a_later_change_of_tariff(office):
    installation = office.installation()
    set_terms(installation, Terms(MOVED, "rarik", "A.2", Facts(rentals=("three-phase",))))
    set_rentals(installation, date(1991, 2, 1), ["single-phase"], None)
    rented = [(terms.tariff, terms.facts.get("rentals")) for terms in installation.terms.all()]
    assert rented == [("A.1", None), ("A.1", ["single-phase"]), ("A.2", ["three-phase", "single-phase"])]
