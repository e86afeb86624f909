from datetime import date
from decimal import Decimal

import pytest

from billing.corrections.models import Correction
from billing.invoices.models import Invoice
from billing.invoices.operations import credit_note_for, issue
from billing.payments.adjustments import ask_for_adjustment
from billing.payments.models import Adjustment
from billing.payments.operations import record_payment, reverse_payment
from connections.applications import operations
from connections.applications.queries import step_of
from connections.service.models import ServiceConnection
from connections.service.operations import register_connection
from tariffs.price_lists.models import BuildingIndex, PublishedVersion
from tariffs.price_lists.operations import load_bundled_schedule, publish_version
from tariffs.price_lists.queries import price_book
from tariffs.rating.repricing import raised_by
from utility.approvals.operations import approve
from utility.approvals.queries import waiting
from utility.messages import Refusal
from utility.profile.models import Profile


def test_a_town_line_may_be_laid_unpaid_but_not_connected(desk, office):
    application = desk.accepted()
    assert (application.total, step_of(application)) == (74327, "invoice")
    operations.start_work(application, desk.today, today=desk.today)
    with pytest.raises(Refusal, match=r"before connecting \(III. 1.2\). It has not been invoiced"):
        desk.connect(application)
    operations.invoice_fee(application, **desk.as_clerk)
    with pytest.raises(Refusal, match="already on invoice 1"):
        operations.invoice_fee(application, **desk.as_clerk)
    desk.pay(application, 74326)
    with pytest.raises(Refusal, match="Invoice 1 has not been paid in full"):
        desk.connect(application)
    desk.pay(application, 1)
    assert step_of(application) == "connect"
    line = desk.connect(application).connection
    assert (line.address, line.amps, line.phases, line.is_temporary) == ("Nýgata 1", 63, 3, False)
    assert step_of(application) == "installation"
    with pytest.raises(Refusal, match="has been connected"):
        desk.connect(application)
    assert ServiceConnection.objects.count() == 1 and office.breaks() == []


def test_rural_work_waits_for_payment_and_a_reversal_stops_it_again(desk):
    application = desk.invoiced("rural", metres=80)
    with pytest.raises(Refusal, match="before work starts"):
        operations.start_work(application, desk.today, today=desk.today)
    payment = desk.pay(application)
    assert step_of(application) == "work"
    reverse_payment(payment, "Bounced", **desk.as_clerk)
    assert step_of(application) == "payment"
    for step in (operations.start_work, operations.connect):
        with pytest.raises(Refusal, match="before work starts"):
            step(application, desk.today, today=desk.today)


def test_a_reversal_after_connecting_shows_the_fee_as_unpaid(desk):
    application = desk.invoiced()
    payment = desk.pay(application)
    desk.connect(application)
    reverse_payment(payment, "Bounced", **desk.as_clerk)
    assert desk.fresh(application).is_unpaid


def test_credit_on_the_account_pays_the_fee(desk):
    record_payment(desk.customer, Decimal(80000), desk.today, **desk.as_clerk)
    assert desk.invoiced().paid_on == desk.today


def test_a_write_off_is_not_a_payment(desk, office):
    application = desk.invoiced()
    lost = Adjustment(kind="write-off", customer=desk.customer, amount=application.total, reason="Gone")
    approve(ask_for_adjustment(lost, by=office.clerk), by=office.manager, today=desk.today)
    with pytest.raises(Refusal, match="not been paid"):
        desk.connect(application)


def test_a_credited_invoice_is_not_a_paid_one(desk):
    application = desk.invoiced()
    issue([credit_note_for(desk.invoice(application))], desk.today, by=None)
    with pytest.raises(Refusal, match="not been invoiced"):
        desk.connect(application)
    assert operations.invoice_fee(application, **desk.as_clerk).invoice_number == 3


def test_a_fee_due_on_application_is_invoiced_on_acceptance_and_holds_nothing_up(desk):
    load_bundled_schedule("borgarnes")
    application = desk.accepted(schedule="borgarnes", kva=13)
    assert (desk.invoice(application).total, step_of(application)) == (27540, "work")
    assert desk.connect(application).connection.kva == 13


def test_a_waived_fee_needs_no_invoice(desk):
    waiver = {"waiver": {"amount": 59700, "reason": "Flood"}}
    desk.connect(desk.accepted(amps=63, phases=3, decided=waiver))
    assert not Invoice.objects.exists()


def test_an_accepted_quote_keeps_its_prices_and_takes_the_vat_of_the_day(desk):
    application = desk.accepted()
    dearer = raised_by(price_book().version_on("rarik", desk.today), Decimal(50))
    publish_version(dearer, origin=PublishedVersion.Origin.STAFF, entered_by="a", approved_by="b")
    assert desk.quoted().quote.totals.net == 89550
    with pytest.raises(Refusal, match="has accepted the quote"):
        operations.revise_application(application, desk.wish(), **desk.as_clerk)
    operations.invoice_fee(application, by=desk.office.clerk, today=date(2015, 1, 5))
    invoice = desk.invoice(application)
    assert (invoice.net, invoice.tax) == (59700, 14328)
    assert invoice.lines.get().as_rated().working == application.quote.lines[0].working


def test_the_building_index_is_the_offices_own(desk):
    later = {"date": date(1992, 5, 4), "building_index": 999}
    with pytest.raises(Refusal, match="1 January 1992 is not known"):
        operations.take_application(desk.wish("rural", **later), by=desk.office.clerk, today=later["date"])
    BuildingIndex.objects.create(base=Decimal("176.5"), year=1992, value=Decimal("185.9"))
    taken = operations.take_application(
        desk.wish("rural", **later), by=desk.office.clerk, today=later["date"]
    )
    assert taken.total == 119722


def test_a_change_changes_the_existing_connection(desk):
    line = register_connection(ServiceConnection(address="Gata 9", amps=63, phases=1, line="overhead"))
    sizes = {"amps": 200, "phases": 3, "previous_amps": 63, "previous_phases": 1}
    upgrade = desk.invoiced("upgrade", connection=line, **sizes)
    with pytest.raises(Refusal, match="U000001 for this connection is still open"):
        desk.quoted("overhead-to-cable", connection=line)
    desk.pay(upgrade)
    desk.connect(upgrade)
    line.refresh_from_db()
    assert (upgrade.total, line.amps, line.phases, line.line) == (240098, 200, 3, "overhead")
    buried = desk.invoiced("overhead-to-cable", connection=line, amps=200, phases=3)
    desk.pay(buried)
    assert desk.connect(buried).connection.line == "cable"
    assert (ServiceConnection.objects.count(), step_of(buried)) == (1, "done")


def test_calling_off_credits_the_invoice(desk, office):
    Profile.objects.update(large_credit=Decimal(100000))
    application = desk.invoiced()
    operations.call_off(application, "Not building", **desk.as_clerk)
    assert list(Invoice.objects.values_list("total", flat=True)) == [74327, -74327]
    with pytest.raises(Refusal, match="was called off"):
        operations.call_off(application, "Again", **desk.as_clerk)
    assert office.breaks() == []


def test_a_large_credit_waits_for_a_manager(desk, office):
    Profile.objects.update(large_credit=Decimal(1000))
    application = operations.call_off(desk.invoiced(), "Not building", **desk.as_clerk)
    assert (Invoice.objects.count(), Correction.objects.get().state) == (1, "waiting")
    assert "The credit note waits" in office.client().get(application.get_absolute_url()).text
    approve(waiting().get(), by=office.manager, today=desk.today)
    assert Invoice.objects.last().total == -74327


def test_steps_are_not_skipped_or_dated_out_of_order(desk):
    quoted = desk.quoted()
    with pytest.raises(Refusal, match="not been sent for approval"):
        operations.accept_quote(quoted, desk.today, **desk.as_clerk)
    with pytest.raises(Refusal, match="not been sent for approval"):
        operations.invoice_fee(quoted, **desk.as_clerk)
    approved = desk.approved()
    for day, reason in ((date(1991, 6, 2), "step before"), (date(1991, 6, 4), "once it has happened")):
        with pytest.raises(Refusal, match=reason):
            operations.accept_quote(approved, day, **desk.as_clerk)
