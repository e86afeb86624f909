from datetime import date
from decimal import Decimal

from tariffs.price_lists.models import PriceStep, TaxRate
from tariffs.price_lists.queries import building_index, price_book


def test_a_dated_step_prices_the_bill(office, django_assert_num_queries):
    manager = office.client(office.manager)
    step = {"schedule": "rarik", "valid_from": "01.01.1991", "step": "2"}
    assert "steps 1 to 3" in manager.post("/rates/steps/new/", step | {"step": "4"}).text
    manager.post("/rates/steps/new/", step)
    assert manager.post("/rates/steps/new/", step).context["form"].errors
    with django_assert_num_queries(3):
        assert price_book().price_step_on("rarik", date(1991, 6, 1)) == 2

    office.read(office.installation("non-firm"), "1991-02-01", 2000)
    (invoice,) = office.bill("1991-01")
    assert invoice.lines.get(charge="energy").amount == Decimal("1156.00")

    url = f"/rates/steps/{PriceStep.objects.get().pk}/"
    assert "reaches into billed time" in manager.post(url, step | {"remove": "1"}).text
    assert manager.post("/rates/steps/new/", step | {"valid_from": "01.02.1991"}).status_code == 302
    assert PriceStep.objects.count() == 2


def test_vat_in_billed_time_changes_only_knowingly(office):
    office.read(office.installation(), "1991-02-01", 1400)
    office.bill("1991-01")
    manager, rate = office.client(office.manager), TaxRate.objects.first()
    url, typed = f"/rates/vat/{rate.pk}/", {"valid_from": "01.01.1990", "standard": "22"}

    assert 'type="checkbox"' not in manager.get(url).text
    warning = manager.post(url, typed).text
    assert "Bills issued for those days: 1." in warning
    assert 'type="checkbox"' in warning
    # Moving it out of billed time changes billed time too.
    assert manager.post(url, typed | {"valid_from": "01.01.1992"}).status_code == 200
    assert TaxRate.objects.first().standard == Decimal("24.5")

    manager.post(url, typed | {"knowingly": "on"})
    latest = rate.history.first()
    assert (latest.standard, latest.history_user) == (22, office.manager)
    assert "Reaches into billed time" in office.client(office.auditor).get("/rates/").text
    assert manager.post("/rates/vat/new/", typed | {"valid_from": "01.02.1991"}).status_code == 302
    assert manager.post("/rates/vat/new/", {"valid_from": "01.02.2040", "standard": "240"}).status_code == 200


def test_building_indexes_are_kept_by_series(office):
    manager = office.client(office.manager)
    for base, value in (("345", "600"), ("176,5", "187,4"), ("176,5", "1")):
        manager.post("/rates/indexes/new/", {"base": base, "year": "1992", "value": value})
    assert building_index(Decimal("176.5"), date(1992, 8, 1)) == Decimal("187.4")
    assert building_index(Decimal(345), date(1992, 8, 1)) == 600
    assert building_index(Decimal(345), date(1993, 1, 1)) is None
