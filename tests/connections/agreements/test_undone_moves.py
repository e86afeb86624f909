from datetime import date

import pytest

from connections.agreements.operations import end
from connections.contracts.models import Contract
from connections.installations.operations import set_terms
from tariffs.rating.inputs import Facts, Terms
from tests.support.changeovers import holder, make, move, owes_for, undo
from utility.messages import Refusal

TODAY = date(1991, 4, 10)


def test_the_contract_that_a_move_ended_holds_again(office, desk):
    site = office.installation()
    desk.approve(desk.draft(site, start="01.01.1991", last_day="31.12.1991", rate_energy="4"))
    make(office, move(site, "1991-01-11", 1100), TODAY)
    assert Contract.objects.get().stops == date(1991, 1, 11)
    undo(office, site, today=TODAY)
    office.read(site, "1991-02-01", 1400)
    (bill,) = office.bill("1991-01")
    # (400 × 4 + 3080 × 31/365) × 1.245
    assert bill.total == 2318


def test_a_contract_does_not_come_back_without_its_tariff(office, desk):
    site = office.installation()
    desk.approve(desk.draft(site, start="01.01.1991", last_day="31.12.1991", rate_energy="4"))
    make(office, move(site, "1991-01-11", 1100), TODAY)
    set_terms(site, Terms(date(1991, 2, 1), "rarik", "A.2", Facts()))
    with pytest.raises(Refusal, match=r"A\.2 from 1991-02-01"):
        undo(office, site, today=TODAY)


def test_the_next_customers_contract_is_ended_first(office, desk):
    site = office.installation()
    make(office, move(site, "1991-01-11", 1100), TODAY)
    contract = desk.approve(desk.draft(site, last_day="31.12.1991", rate_energy="4"))
    with pytest.raises(Refusal, match=f"has contract {contract.number}"):
        undo(office, site, today=TODAY)
    end(contract, Terms(contract.start, "rarik", "A.1", Facts()), "Wrong house")
    undo(office, site, today=TODAY)
    office.read(site, "1991-03-01", 1700)
    office.bill("1991-02")
    assert owes_for(holder(site), 700, 59)


def test_an_agreement_that_the_next_customer_made_stays_with_the_installation(office, desk):
    site = office.installation()
    make(office, move(site, "1991-01-11", 1100), TODAY)
    agreement = desk.approve(desk.apply(site))
    undo(office, site, today=TODAY)
    assert desk.parked("1991-02") == [] and desk.clerk.get(agreement.get_absolute_url()).status_code == 200
