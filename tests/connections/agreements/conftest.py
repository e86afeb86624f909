"""A clerk who drafts through the pages, and a manager who decides."""

from datetime import date

import pytest
import time_machine
from django.urls import resolve
from django.utils import translation

from connections.agreements.kinds import kind_of
from connections.agreements.models import Agreement
from connections.contracts.models import Contract
from utility.approvals.queries import waiting
from utility.messages import Message

TODAY = date(1991, 4, 10)
APPLICATION = {
    "tariff": "rarik:C.1",
    "start": "01.02.1991",
    "heating_share": "1",
    "applied_on": "15.01.1991",
    "premises": "home",
    "installed_kw": "12",
    "yearly_kwh": "30000",
    "conditions_met": ["grid"],
}


class Desk:
    def __init__(self, office):
        self.office, self.clerk, self.manager = office, office.client(), office.client(office.manager)

    def apply(self, site, **given):
        return self.saved(Agreement, f"/installations/{site.pk}/agreement/", APPLICATION | given)

    def draft(self, site, offer="rarik:A.1:negotiated", **given):
        given = {"offer": offer, "start": "01.02.1991", **given}
        return self.saved(Contract, f"/installations/{site.pk}/contract/", given)

    def saved(self, model, url, given):
        response = self.clerk.post(url, given)
        assert self.errors(response) == []
        return model.objects.get(pk=resolve(response.url).kwargs["pk"])

    @translation.override("en")
    def objections(self, draft):
        draft = type(draft).objects.get(pk=draft.pk)
        return [str(one) for one in kind_of(draft).objections(draft, TODAY)]

    def submit(self, draft):
        assert self.errors(self.clerk.post(draft.url("submit"))) == []
        return waiting().get(kind=draft.NEED, subject_id=draft.pk)

    def decide(self, request, decision="approve", comment="", client=None):
        given = {"decision": decision, "comment": comment}
        return self.errors((client or self.manager).post(request.get_absolute_url(), given))

    def approve(self, draft):
        assert self.decide(self.submit(draft)) == []
        draft.refresh_from_db()
        return draft

    def errors(self, response):
        if response.status_code == 302:
            return []
        return [error for errors in response.context["form"].errors.values() for error in errors]

    def parked(self, month):
        return [
            str(Message.from_json(item.reason))
            for item in self.office.run(month).items.filter(state="parked")
        ]


@pytest.fixture
def desk(office):
    with time_machine.travel(TODAY):
        yield Desk(office)
