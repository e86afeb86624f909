from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from billing.corrections.models import Correction
from billing.invoices.models import Invoice
from billing.reports.operations import close_period
from billing.repricing import impact as working
from billing.repricing import queries
from billing.repricing.correcting import JOB_KIND
from billing.repricing.operations import start_impact
from billing.repricing.reach import bills_reached
from tariffs.drafts import operations
from tariffs.drafts.models import Draft
from tariffs.price_lists.queries import published_on
from utility.approvals.operations import approve
from utility.jobs.models import Job
from utility.jobs.operations import run_job, start_job
from utility.jobs.progress import no_progress
from utility.periods import Period
from utility.profile.models import Profile

TODAY = date(1992, 1, 10)
YEAR = Period(date(1991, 1, 1), date(1992, 1, 1))


def draft_of(office, first_day, prices):
    draft = operations.copy_version(published_on("rarik", first_day), first_day, by=office.manager)
    prices = {path: Decimal(price) for path, price in prices.items()}
    return operations.set_prices(draft, prices, by=office.manager, today=TODAY)


def worked_out(office, draft):
    impact = start_impact(draft, queries.latest_year(TODAY), by=office.manager)
    run_job(impact.job_id)
    return queries.impact_of(draft)


@pytest.fixture
def town(office):
    big = office.customer("Stórnotandi ehf.")
    office.read(office.installation(), "1992-01-01", 2000)
    office.read(office.installation(customer=big), "1992-01-01", 11_000)
    office.read(office.installation("C.1", subsidised=True, heating_share=1), "1992-01-01", 11_000)
    office.installation("A.2")


def test_a_years_use_is_priced_with_and_without_the_draft(office, town, monkeypatch):
    monkeypatch.setattr(working, "CHUNK_SIZE", 3)
    draft = draft_of(office, date(1992, 2, 1), {"A.1/energy": "7.03"})
    impact = worked_out(office, draft)
    steps = []
    working.work_out(impact, lambda done, total: steps.append((done, total)))
    assert (impact.period, steps) == (YEAR, [(0, 4), (3, 4), (4, 4)])

    rows, total = queries.revenue_by_tariff(impact)
    # A.1: 11 000 × 6.03 + 2 × 3080. C.1: 10 000 × (3.00 − 0.16) + 11 600, with the state's subsidy in it.
    assert [(row["tariff"], row["old"], row["new"]) for row in rows] == [
        ("A.1", 72490, 83490),
        ("C.1", 40000, 40000),
    ]
    assert total["difference"] == 11000
    hit = [(row["tenancy__customer__name"], row["difference"]) for row in queries.hardest_hit(impact)]
    assert hit == [("Stórnotandi ehf.", 12450), ("Þórður Jónsson", 1245)]
    # 1000 on 9110 is 11.0%, and 10 000 on 63 380 is 15.8%.
    assert [bar for bar in queries.spread(impact) if bar[1]] == [(0, 1), (12, 1), (16, 1)]

    page = office.client().get(draft.get_absolute_url()).text
    assert "no reading in these twelve months" in page
    assert "Out of date" not in page
    operations.raise_prices(draft, Decimal(1), by=office.manager, today=TODAY)
    assert "Out of date" in office.client().get(draft.get_absolute_url()).text
    operations.submit(draft, by=office.manager, today=TODAY)
    assert not queries.is_stale(queries.impact_of(draft))


def test_the_queries_of_a_chunk_do_not_grow(office, town, django_assert_max_num_queries):
    for _ in range(12):
        office.read(office.installation(), "1992-01-01", 5000)
    impact = worked_out(office, draft_of(office, date(1992, 2, 1), {}))
    with django_assert_max_num_queries(18):
        working.work_out(impact, no_progress)


def test_a_further_delivery_point_is_counted_once(office):
    buyer = office.customer()
    main, point = (office.installation("wholesale", customer=buyer) for _ in range(2))
    point.tenancies.update(billed_with=main.tenancies.get())
    for installation in (main, point):
        office.read(installation, "1991-02-01", 11_000, kw=100)
    impact = worked_out(office, draft_of(office, date(1992, 2, 1), {"wholesale/energy_winter": "1.909"}))
    rows, _total = queries.revenue_by_tariff(impact)
    assert [(row["count"], row["use"], row["difference"]) for row in rows] == [(1, 20_000, 2000)]


def test_installations_on_a_retired_tariff_are_listed(office, town):
    draft = draft_of(office, date(1992, 2, 1), {})
    draft = operations.retire_tariff(draft, "A.1", by=office.manager, today=TODAY)
    client = office.client()
    assert "until they are moved to another tariff" in client.get(draft.get_absolute_url()).text
    assert client.get(f"{draft.get_absolute_url()}installations/").context["table"].paginator.count == 2
    unpriced = worked_out(office, draft).outcomes.filter(tariff="A.1")
    assert [(outcome.revenue_before, outcome.after) for outcome in unpriced] == [(9110, None), (63380, None)]


def test_a_back_dated_version_lists_bills_and_changes_none(office):
    home, site, _estimated = office.installation(), office.installation("A.2"), office.installation()
    for month, value in ((1, 1400), (2, 1800)):
        for installation in (home, site):
            office.read(installation, f"1991-0{month + 1}-01", value)
        office.bill(f"1991-0{month}")
    totals = list(Invoice.objects.values_list("total", flat=True))
    february = Invoice.objects.get(tenancy__installation=home, month="1991-02-01")
    draft = draft_of(office, date(1991, 2, 1), {"A.1/energy": "7.03"})

    def listed(url):
        table = office.client().get(f"{url}bills/").context["table"]
        return [(row.record, row.get_cell_value("change")) for row in table.rows]

    # 400 kWh × 1 kr. × 1.245
    assert listed(draft.get_absolute_url()) == [(february, 498)]
    approve(operations.submit(draft, by=office.manager, today=TODAY), by=office.other_manager, today=TODAY)
    published = Draft.objects.get().published
    assert list(Invoice.objects.values_list("total", flat=True)) == totals

    office.read(home, "1991-04-01", 2200)
    office.bill("1991-03")
    assert listed(published.get_absolute_url()) == [(february, 498)]
    assert "Bills it would change: 1" in office.client().get(published.get_absolute_url()).text
    export = office.client().get(f"{published.get_absolute_url()}bills/", {"export": "csv"})
    assert b"498" in b"".join(export.streaming_content)
    assert office.breaks() == []


def back_dated(office, price, *readings):
    """The address of the bills reached, after January is billed and A.1 gets this price from its 2nd."""
    for value in readings:
        office.read(office.installation(), "1991-02-01", value)
    office.bill("1991-01")
    draft = draft_of(office, date(1991, 1, 2), {"A.1/energy": price})
    approve(operations.submit(draft, by=office.manager, today=TODAY), by=office.other_manager, today=TODAY)
    return f"{Draft.objects.get().published.get_absolute_url()}bills/"


def correct_all(office, url):
    office.client(office.manager).post(f"{url}correct/", {"note": "Ný gjaldskrá"})
    run_job(Job.objects.latest("id").pk)
    return [(one.state, one.difference) for one in Correction.objects.order_by("id")]


def test_a_listed_bill_leads_to_its_correction(office):
    url, clerk = back_dated(office, "7.03", 1310), office.client(office.clerk)
    assert f"{url}1/" in clerk.get(url).text
    assert clerk.post(f"{url}1/").url == Correction.objects.get().get_absolute_url()
    assert (Correction.objects.get().change["since"], Invoice.objects.count()) == ("1991-01-02", 1)
    assert clerk.post(f"{url}correct/", {"note": "Nei"}).status_code == 403


def test_a_manager_corrects_all_listed_bills_once(office):
    url = back_dated(office, "10.03", 1310, 1620)
    # 300 and 600 kWh × 4 kr. × 1.245
    assert correct_all(office, url) == correct_all(office, url) == [("done", 1494), ("done", 2988)]
    assert not office.client().get(url).context["table"].rows
    assert office.breaks() == []


def test_a_large_credit_among_them_waits_for_another_manager(office):
    Profile.objects.update(large_credit=2000)
    url = back_dated(office, "2.03", 1310, 1620)
    assert correct_all(office, url) == correct_all(office, url) == [("done", -1494), ("waiting", -2988)]


def test_bills_that_cannot_be_corrected_are_counted_and_stay_listed(office):
    url = back_dated(office, "10.03", 1310)
    close_period(date(1992, 1, 1), by=office.manager, today=date(1992, 2, 1))
    job = start_job(
        JOB_KIND,
        {"version": Draft.objects.get().published_id, "day": "1992-01-10", "note": "Ný"},
        by=office.manager,
    )
    run_job(job.pk)
    assert "could not be corrected: 1" in office.client().get(job.get_absolute_url()).text
    assert (len(office.client().get(url).context["table"].rows), Correction.objects.count()) == (1, 0)


def test_a_new_rent_reaches_only_those_who_rent(office):
    renting = office.installation(rentals=["single-phase"])
    for installation in (renting, office.installation()):
        office.read(installation, "1991-02-01", 1400)
    office.bill("1991-01")
    draft = draft_of(office, date(1991, 1, 20), {"rentals/single-phase": "700"})
    assert [bill.tenancy.installation for bill in bills_reached(draft.version)] == [renting]


def test_two_managers_change_a_price_and_the_next_bill_has_it(office, open_page, worker):
    home = office.installation()
    office.read(home, "1991-02-01", 1400)
    office.bill("1991-01")

    page = office.sign_in(open_page(), office.manager)
    page.locator("summary", has_text="Prices").click()
    page.get_by_role("link", name="Price lists").click()
    page.get_by_role("link", name="01.01.1991").click()
    page.get_by_role("link", name="New version from a copy").click()
    page.get_by_label("First day").fill("01.02.1991")
    page.get_by_role("button", name="Make the draft").click()
    page.get_by_role("link", name="Edit prices").click()
    page.get_by_label("A.1 Energy charge").fill("7,03")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#price-changes")).to_contain_text("+16,6%")
    page.get_by_role("link", name="Send for approval").click()
    page.get_by_role("button", name="Send for approval").click()
    page.get_by_role("link", name="Open the request").click()
    expect(page.get_by_role("button", name="Withdraw")).to_be_visible()
    expect(page.get_by_role("button", name="Approve", exact=True)).to_have_count(0)

    other = office.sign_in(open_page(), office.other_manager)
    other.get_by_role("link", name="Approvals waiting for you").click()
    other.get_by_role("link", name="New prices from 01.02.1991").click()
    expect(other.locator("#revenue")).to_have_text("+400 kr.")
    other.get_by_role("button", name="Approve", exact=True).click()
    other.get_by_role("link", name="Open", exact=True).click()
    other.get_by_role("link", name="The published version").click()
    expect(other.locator("#origin")).to_contain_text("Approved by: Manager2")

    office.read(home, "1991-03-01", 1800)
    (invoice,) = office.bill("1991-02")
    page.goto(invoice.get_absolute_url())
    # (400 × 7.03 + 3080 × 28/365) × 1.245
    expect(page.locator(".big").first).to_have_text("3.795 kr.")
