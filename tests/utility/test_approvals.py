"""What holds for every kind of approval. A new kind fails here until it has a way to be asked for."""

from datetime import date
from decimal import Decimal

import pytest
import time_machine

from billing.collection import closings
from billing.collection.daily import run_day
from billing.collection.models import Letter
from billing.corrections.changes import ReadingChange
from billing.corrections.operations import confirm, propose
from billing.delivery.records import record_sent
from billing.payments.adjustments import ask_for_adjustment
from billing.payments.models import Adjustment
from connections.applications import operations as applications
from connections.metering.spans import Figures
from tariffs.drafts import operations as drafts
from tariffs.price_lists.queries import published_on
from tariffs.rating.connection_fees.request import read_request
from tests.support.accounts import charge, pay
from tests.support.threads import at_once
from utility.approvals.kinds import all_kinds
from utility.approvals.models import Approval
from utility.approvals.operations import approve, reject, send_back
from utility.messages import Refusal
from utility.staff.models import Role

TODAY = date(1991, 4, 10)


def ask_for_agreement(office, by):
    typed = {"tariff": "rarik:C.1", "start": "01.02.1991", "applied_on": "15.01.1991", "premises": "home"}
    typed |= {"heating_share": "1", "installed_kw": "12", "yearly_kwh": "30000", "conditions_met": ["grid"]}
    _draft_and_submit(office, by, "agreement", typed)


def ask_for_contract(office, by):
    typed = {"offer": "rarik:A.1:negotiated", "start": "01.02.1991", "discount_percent": "10"}
    _draft_and_submit(office, by, "contract", typed | {"discount_on": "energy"})


def _draft_and_submit(office, by, page, typed):
    client = office.client(by)
    draft = client.post(f"/installations/{office.installation().pk}/{page}/", typed)
    client.post(f"{draft.url}submit/")


def ask_for_connection(office, by):
    request = read_request({"schedule": "rarik", "date": TODAY, "kind": "main", "amps": 63, "phases": 3})
    wish = applications.Wish(office.customer(), request, "Nýgata 1", "550", None)
    applications.submit(applications.take_application(wish, by=by, today=TODAY), by=by)


def ask_for_closing(office, by):
    customer = office.customer()
    office.installation(customer=customer)
    charge(customer, 10_000, "1991-02-01")
    for day in (date(1991, 2, 21), date(1991, 3, 3), date(1991, 3, 17)):
        list(run_day(day, by=None))
        record_sent([letter.delivery for letter in Letter.objects.all()], day)
    # A run's orders are nobody's own request, but one that is asked for again is.
    first = closings.call_off(customer.closings.get(), "Promised to pay", by=by, today=TODAY)
    closings.order_again(first, by=by, today=TODAY)


def ask_for_credit(office, by):
    reading = office.read(office.installation(annual_kwh=240_000), "1991-02-01", 21_000)
    office.bill("1991-01")
    figures = Figures(reading.date, Decimal(3000))
    change = ReadingChange(reading=reading.pk, decision="correct", figures=figures)
    confirm(propose(change, by=by, today=TODAY), by=by, today=TODAY)


def ask_for_refund(office, by):
    customer = office.customer()
    pay(customer, 5_000, "1991-02-01")
    ask_for_adjustment(Adjustment(kind="refund", customer=customer, amount=Decimal(1_000)), by=by)


def ask_for_write_off(office, by):
    customer = office.customer()
    charge(customer, 5_000, "1991-02-01")
    ask_for_adjustment(Adjustment(kind="write-off", customer=customer, amount=Decimal(1_000)), by=by)


def ask_for_prices(office, by):
    draft = drafts.copy_version(published_on("rarik", TODAY), date(1992, 1, 1), by=by)
    drafts.submit(draft, by=by, today=TODAY)


ASKING = {
    "interruptible-agreement": ask_for_agreement,
    "special-contract": ask_for_contract,
    "service-connection": ask_for_connection,
    "closing": ask_for_closing,
    "large-credit": ask_for_credit,
    "refund": ask_for_refund,
    "write-off": ask_for_write_off,
    "price-list": ask_for_prices,
}


@pytest.fixture
def asker(office):
    return office._user("manager3", Role.MANAGER)


@pytest.fixture(params=sorted(all_kinds()))
def waiting(request, office, asker):
    with time_machine.travel(TODAY):
        ASKING[request.param](office, asker)
        yield Approval.objects.get(kind=request.param, state="waiting")


def test_only_another_manager_decides(office, asker, waiting):
    url = waiting.get_absolute_url()
    for user in (office.clerk, office.auditor, asker):
        for decide in (approve, reject, send_back):
            with pytest.raises(Refusal, match="their own" if user == asker else "Only a manager"):
                decide(waiting, by=user, today=TODAY, comment="Because")
        client = office.client(user)
        for decision in ("approve", "reject", "return"):
            answer = client.post(url, {"decision": decision, "comment": "Because"})
            assert "their own" in answer.text if user == asker else answer.status_code == 403
    assert Approval.objects.get(pk=waiting.pk).state == "waiting"
    assert office.client(office.manager).post(url, {"decision": "approve"}).status_code == 302
    assert Approval.objects.get(pk=waiting.pk).state == "approved"


@pytest.mark.django_db(transaction=True)
def test_two_approvals_at_once_count_once(office, waiting, monkeypatch):
    kind, carried_out = all_kinds()[waiting.kind], []
    carry_out = kind.approved

    def counted(subject, approval, today):
        carried_out.append(approval.decided_by)
        carry_out(subject, approval, today)

    monkeypatch.setattr(kind, "approved", counted)
    assert at_once(
        lambda: approve(waiting, by=office.manager, today=TODAY),
        lambda: approve(waiting, by=office.other_manager, today=TODAY),
    ) == [False, True]
    assert carried_out == [Approval.objects.get(state="approved").decided_by]
    assert office.breaks() == []
