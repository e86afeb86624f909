import pytest
from django.db import IntegrityError, transaction

from billing.invoices.models import Invoice
from connections.applications import operations
from connections.applications.queries import step_of
from tests.support.threads import at_once
from utility.approvals.models import Approval
from utility.approvals.operations import approve, reject, send_back
from utility.messages import Refusal


def test_a_clerk_cannot_approve_by_any_route(desk, office):
    application = desk.quoted()
    request = operations.submit(application, by=office.manager)
    colleague = office._user("clerk2", office.clerk.role)
    for clerk in (office.clerk, colleague):
        with pytest.raises(Refusal, match="Only a manager"):
            approve(request, by=clerk, today=desk.today)
        client = office.client(clerk)
        assert client.post(request.get_absolute_url(), {"decision": "approve"}).status_code == 403
        for step in ("accept", "invoice", "start", "connect"):
            answer = client.post(f"{application.get_absolute_url()}{step}/", {"date": "03.06.1991"})
            assert "The quote waits for a manager" in answer.text
    typed = {"customer": desk.customer.kennitala, "date": "03.06.1991", "kind": "rarik:main", "size": "3x63"}
    typed |= {"address": "Nýgata 2", "state": "approved", "approved_on": "03.06.1991"}
    assert client.post(f"{application.get_absolute_url()}edit/", typed).status_code == 302
    assert (step_of(application), desk.fresh(application).approved_on) == ("submit", None)


def test_nobody_approves_what_they_asked_for_or_wrote(desk, office):
    application = operations.take_application(desk.wish(), by=office.manager, today=desk.today)
    request = operations.submit(application, by=office.other_manager)
    for manager in (office.manager, office.other_manager):
        answer = office.client(manager).post(request.get_absolute_url(), {"decision": "approve"})
        assert "Nobody decides on their own request" in answer.text
    with pytest.raises(IntegrityError), transaction.atomic():
        Approval.objects.update(state="approved", decided_by=office.other_manager)
    assert step_of(application) == "approval"


def test_an_edit_needs_a_new_approval(desk, office):
    application = desk.quoted()
    request = operations.submit(application, by=office.clerk)
    operations.revise_application(application, desk.wish(), **desk.as_clerk)
    assert step_of(application) == "approval"
    operations.revise_application(application, desk.wish(amps=100, phases=3), **desk.as_clerk)
    with pytest.raises(Refusal, match="no longer waiting"):
        approve(request, by=office.manager, today=desk.today)
    approve(operations.submit(application, by=office.clerk), by=office.manager, today=desk.today)
    waiver = {"waiver": {"amount": 90000, "reason": "A friend"}}
    operations.revise_application(application, desk.wish(amps=100, phases=3, decided=waiver), **desk.as_clerk)
    with pytest.raises(Refusal, match="not been sent for approval"):
        operations.accept_quote(application, desk.today, **desk.as_clerk)


def test_sent_back_and_then_rejected(desk, office):
    application, deciding = desk.quoted(), {"by": office.manager, "today": desk.today}
    send_back(operations.submit(application, by=office.clerk), comment="Measure again", **deciding)
    assert "Sent back: Measure again" in office.client().get(application.get_absolute_url()).text
    reject(operations.submit(application, by=office.clerk), comment="No capacity", **deciding)
    assert (step_of(application), desk.fresh(application).closed_because) == ("rejected", "No capacity")


@pytest.mark.django_db(transaction=True)
def test_two_at_once_count_once(desk, office):
    application = desk.quoted()
    request = operations.submit(application, by=office.clerk)
    assert at_once(
        lambda: approve(request, by=office.manager, today=desk.today),
        lambda: approve(request, by=office.other_manager, today=desk.today),
    ) == [False, True]
    assert application.history.filter(state="approved").count() == 1
    operations.accept_quote(application, desk.today, **desk.as_clerk)
    assert at_once(*[lambda: operations.invoice_fee(application, **desk.as_clerk)] * 2) == [False, True]
    assert Invoice.objects.count() == 1
    desk.pay(application)
    assert at_once(*[lambda: desk.connect(application)] * 2) == [False, True]


def test_the_inbox_shows_the_total_in_whole_kronur(desk, office):
    operations.submit(desk.quoted(), by=office.clerk)
    assert "Nýgata 1: 74.327 kr." in office.client(office.manager).get("/approvals/").text
