from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tariffs.drafts import operations
from tariffs.drafts.models import Draft
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.price_lists.queries import price_book, published_on
from tariffs.rating.loading import dump_version
from tariffs.rating.repricing import list_prices
from utility.approvals.models import Approval
from utility.approvals.operations import approve
from utility.messages import Refusal

TODAY = date(1991, 6, 1)


@pytest.fixture
def manager(office):
    return office.client(office.manager)


def copy(office, schedule="rarik", first_day=date(1992, 1, 1), **options):
    load_bundled_schedule(schedule)
    return operations.copy_version(
        published_on(schedule, date(2020, 1, 1)), first_day, by=office.manager, **options
    )


def prices(draft):
    return {price.path: price.amount for price in list_prices(Draft.objects.get(pk=draft.pk).version)}


def send(client, draft, page, data):
    return client.post(f"{draft.get_absolute_url()}{page}/", data)


def price_form(client, draft):
    """What the browser would send if nothing were typed."""
    form = client.get(f"{draft.get_absolute_url()}prices/").context["form"]
    return {name: field.initial for field in form for name in (field.html_name, field.html_initial_name)}


def publish(office, draft):
    approve(operations.submit(draft, by=office.manager, today=TODAY), by=office.other_manager, today=TODAY)
    return Draft.objects.get(pk=draft.pk).published


def upload(text):
    return {"file": SimpleUploadedFile("list.yaml", text if isinstance(text, bytes) else text.encode())}


def test_the_form_saves_only_what_was_typed(office, manager):
    draft = copy(office)
    typed = price_form(manager, draft) | {"price:shared/F1": "3.200", "price:A.3/fixed": "1000"}
    operations.set_prices(draft, {"A.2/energy": Decimal(10)}, by=office.manager, today=TODAY)
    for bad in ("abc", "-1", ""):
        assert send(manager, draft, "prices", typed | {"price:A.1/energy": bad}).status_code == 200
    assert prices(draft)["shared/F1"] == 3080

    send(manager, draft, "prices", typed)
    now = prices(draft)
    assert [now[path] for path in ("A.1/fixed", "A.4/fixed", "A.3/fixed", "A.2/energy")] == [
        3200,
        12800,
        1000,
        10,
    ]


def test_a_rise_is_billed_only_once_approved_and_is_then_frozen(office, manager):
    draft = copy(office)
    send(manager, draft, "raise", {"percent": "10"})
    assert (prices(draft)["A.1/energy"], prices(draft)["C.1/subsidy"]) == (Decimal("6.63"), Decimal("0.63"))
    assert len(price_book().versions("rarik")) == 2

    published = publish(office, draft)
    assert price_book().versions("rarik")[-1] == published.version
    assert "can no longer change" in send(manager, draft, "raise", {"percent": "10"}).text
    assert "can no longer change" in send(manager, draft, "discard", {}).text


def test_an_edit_needs_a_new_approval_and_no_author_gives_it(office):
    draft = copy(office)
    first = operations.submit(draft, by=office.manager, today=TODAY)
    operations.set_prices(draft, {}, by=office.other_manager, today=TODAY)
    assert Approval.objects.get().state == "waiting"

    operations.raise_prices(draft, Decimal(1), by=office.other_manager, today=TODAY)
    with pytest.raises(Refusal, match="no longer waiting"):
        approve(first, by=office.other_manager, today=TODAY)
    with pytest.raises(Refusal, match="their own"):
        publish(office, draft)


def test_two_versions_cannot_start_on_one_day(office):
    with pytest.raises(Refusal, match="already starts"):
        copy(office, first_day=date(1991, 1, 1))
    first, second = copy(office), copy(office)
    waiting = operations.submit(second, by=office.manager, today=TODAY)
    publish(office, first)
    with pytest.raises(Refusal, match="already starts"):
        approve(waiting, by=office.other_manager, today=TODAY)
    assert "already starts" in office.client(office.other_manager).get(waiting.get_absolute_url()).text


def test_a_last_day_cannot_run_into_the_next_version(office, manager):
    draft = copy(office, first_day=date(1990, 1, 1))
    details = {"valid_from": "01.01.1990", "name_is": "RARIK", "name_en": "RARIK", "note": "Til bráðabirgða"}
    assert "overlaps" in send(manager, draft, "details", details | {"valid_until": "01.01.1991"}).text
    send(manager, draft, "details", details | {"valid_until": "30.06.1990"})
    assert "billing stops there" in manager.get(draft.get_absolute_url()).text


def test_entered_prices_replace_the_unpriced_version_and_name_their_authors(office, manager):
    load_bundled_schedule("reykjavik")
    unpriced = published_on("reykjavik", date(1992, 1, 1))
    url = f"/prices/{unpriced.pk}/copy/?fill=1"
    assert url in manager.get(unpriced.get_absolute_url()).text
    manager.post(url, manager.get(url).context["form"].initial)
    draft = Draft.objects.get()
    send(
        manager,
        draft,
        "prices",
        price_form(manager, draft) | {"price:A.1/energy": "5", "price:A.1/fixed": "3650"},
    )
    published = publish(office, draft)

    assert published.version.source is None
    assert (
        "Prices entered by: Manager. Approved by: Manager2." in manager.get(published.get_absolute_url()).text
    )
    assert manager.get(f"/prices/{published.pk}/yaml/").text.startswith("# Entered by Manager, and approved")
    assert "has taken the place" in manager.get(unpriced.get_absolute_url()).text
    office.read(office.installation(schedule="reykjavik", start="1992-01-01"), "1992-02-01", 1400)
    # (400 × 5 + 31 × 10) × 1.245
    assert [invoice.total for invoice in office.bill("1992-01")] == [2876]


def test_points(office, manager):
    draft = copy(office, "borgarnes")
    assert "moved by 5%" in send(manager, draft, "points", {"cost1": "10"}).text
    assert "either" in send(manager, draft, "points", {"value": "9", "cost0": "20"}).text
    # 8.100 + 20% of 4.092 is 8.918
    send(manager, draft, "points", {"cost0": "20"})
    draft.refresh_from_db()
    assert [item.amount for item in draft.version.points.cost_items[:2]] == [
        Decimal("4.910"),
        Decimal("0.945"),
    ]
    assert prices(draft)["21/energy"] == Decimal("8.90")

    send(manager, draft, "points", {"value": "10"})
    send(manager, draft, "prices", price_form(manager, draft) | {"points:21/energy": "1,2"})
    assert (prices(draft)["31.1/energy"], prices(draft)["21/energy"]) == (Decimal("6.40"), 12)


def test_a_tariff_is_added_retired_and_brought_back(office, manager):
    draft = copy(office)
    new = {"like": "B.1", "code": "B.9", "name_is": "Nýr taxti", "clause": "9. gr."}
    assert "already a tariff" in send(manager, draft, "add", new | {"code": "a.1"}).text
    assert "reserved" in send(manager, draft, "add", new | {"code": "fees"}).text
    send(manager, draft, "add", new)
    operations.set_prices(draft, {"B.9/demand": Decimal(100)}, by=office.manager, today=TODAY)
    assert (prices(draft)["B.9/reactive"], prices(draft)["B.1/reactive"]) == (50, 4325)

    send(manager, draft, "retire", {"tariff": "A.5"})
    assert "A.5/energy" not in prices(draft)
    assert prices(draft)["standby/fixed"] == 30480
    send(manager, draft, "add", new | {"like": "A.5", "code": "A.5"})
    assert prices(draft)["A.5/fixed"] == 9240


def test_an_upload_lists_every_fault_or_becomes_a_draft(office, manager):
    text = dump_version(price_book().versions("rarik")[-1]).replace("schedule: rarik", "schedule: nyveita")
    faulty = text.replace("price: 9.04", "prise: 9.04").replace("price: 5.52", "price: -1")
    faults = manager.post("/prices/upload/", upload(faulty)).context["form"].faults
    assert {fault.place for fault in faults} == {
        "tariffs/A.2/charges/1/price",
        "tariffs/A.2/charges/1/prise",
        "tariffs/A.3/charges/1/price",
    }
    assert "not UTF-8" in manager.post("/prices/upload/", upload(b"\xff\xfe")).text
    assert not Draft.objects.exists()

    page = manager.post("/prices/upload/", upload(text), follow=True).text
    assert "No version of nyveita starts before" in page
    publish(office, Draft.objects.get())
    assert price_book().schedules == ("nyveita", "rarik")
    assert "is for the price list nyveita" in send(manager, copy(office), "upload", upload(text)).text


def test_discarding_withdraws_the_request(office, manager):
    draft = copy(office)
    request = operations.submit(draft, by=office.manager, today=TODAY)
    send(manager, draft, "discard", {})
    assert not Draft.objects.exists()
    assert "Withdrawn" in manager.get(request.get_absolute_url()).text
