"""Heating agreements, special contracts at each stage, and some days of cut-offs."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from billing.demo.town import SCHEDULE, Site, Story
from connections.agreements.models import Agreement, SubsidyDecision, Undertaking
from connections.agreements.operations import attach, save_draft, submit
from connections.agreements.subsidies import grant_subsidy
from connections.contracts.models import Contract
from connections.contracts.operations import draft_contract, record_consent
from connections.cutoffs.limits import midnight
from connections.cutoffs.models import Cutoff
from connections.cutoffs.operations import log_cutoff
from connections.cutoffs.roster import Selection
from connections.installations.models import Installation
from utility.approvals.operations import approve, send_back
from utility.periods import Period, add_months

_HEATING: dict[str, Any] = {"heating_share": Decimal(1)}


class Agreements(Story):
    def begin(self) -> None:
        add = self.town.add_site
        self.house, self.applicant = add("C.3", 31_000, **_HEATING), add("C.3", 27_000, **_HEATING)
        self.hotel = add("A.1", 58_000, company="Gistihúsið Fjaran ehf.")
        self.laundry = add("A.1", 46_000, company="Þvottahúsið Mjöll ehf.")
        self.boiler = add("D.3", 400_000, company="Sundlaugin Lind ehf.", **_HEATING)

    def during(self, month: Period) -> None:
        town, day = self.town, month.start
        if day == add_months(town.last_month, -9):
            self._approve(self._apply(self.house, "C.1", month.end, day), day)
            grounds = SubsidyDecision.Grounds.NO_DISTRICT_HEATING
            grant_subsidy(self.house.installation, month.end, grounds, "Tilbúið mál nr. 114", by=town.clerk)
            # It runs out next month, so the home page warns of it.
            terms = {"agreed_end": add_months(month.end, 11), "discount_percent": Decimal(8)}
            self._approve(self._contract(self.hotel, "negotiated", "A.1", month.end, day, **terms), day)
        elif day == add_months(town.last_month, -4):
            facts, met = {"price_step": 2}, ["grid", "resale", "switch"]
            contract = self._contract(
                self.boiler, "non-firm", "non-firm", month.end, day, facts=facts, conditions_met=met
            )
            record_consent(contract, "landsvirkjun", day, "Tilbúið bréf nr. 27", by=town.clerk, today=day)
            attach(
                contract,
                "áritun.txt",
                "Tilbúið fylgiskjal, aðeins til sýnis.".encode(),
                by=town.clerk,
                today=day,
            )
            self._approve(contract, day)

    def end(self) -> None:
        town, today, start = self.town, self.town.today, add_months(self.town.today, 1)
        submit(self._apply(self.applicant, "C.2", start, today), by=town.clerk, today=today)
        terms = {"agreed_end": add_months(start, 12), "prices": {"energy": "4.90"}}
        contract = self._contract(self.laundry, "negotiated", "A.1", start, today, **terms)
        request = submit(contract, by=town.clerk, today=today)
        send_back(request, by=town.users["manager"], today=today, comment="Of lágt verð. Bjóðum 5,60 kr.")
        contract.prices = {"energy": "5.60"}
        reason = "Þvottahúsið færir notkunina af álagstíma."
        submit(
            draft_contract(contract, by=town.clerk, today=today), by=town.clerk, today=today, reason=reason
        )
        self._cut_off()

    def _apply(self, site: Site, tariff: str, start: date, today: date) -> Agreement:
        application = Agreement(
            installation=site.installation,
            schedule=SCHEDULE,
            tariff=tariff,
            facts={"heating_share": "1"},
            start=start,
            applied_on=today,
            premises=Installation.Premises.HOME,
            installed_kw=12,
            yearly_kwh=site.yearly_kwh,
            conditions_met=["grid"],
        )
        return save_draft(application, by=self.town.clerk, today=today)

    def _contract(
        self, site: Site, kind: str, tariff: str, start: date, today: date, **terms: Any
    ) -> Contract:
        contract = Contract(
            installation=site.installation, schedule=SCHEDULE, tariff=tariff, kind=kind, start=start, **terms
        )
        return draft_contract(contract, by=self.town.clerk, today=today)

    def _approve(self, draft: Undertaking, day: date) -> None:
        approve(submit(draft, by=self.town.clerk, today=day), by=self.town.users["manager"], today=day)

    def _cut_off(self) -> None:
        town = self.town

        def log(tariff: str, days_ago: int, minute: int, minutes: int, notice: int = 0, **more: Any) -> None:
            start = midnight(town.today) + timedelta(days=-days_ago, minutes=minute)
            end, told = (
                start + timedelta(minutes=minutes),
                start - timedelta(minutes=notice) if notice else None,
            )
            group = Selection(((SCHEDULE, tariff),))
            log_cutoff(start, end, group, notified_at=told, by=town.clerk, today=town.today, **more)

        for days_ago in (4, 3, 2):
            log("C.1", days_ago, 11 * 60, 75)
            log("C.1", days_ago, 18 * 60, 125 if days_ago == 2 else 90)
        log("non-firm", 6, 9 * 60, 420, notice=180, cause=Cutoff.Cause.SUPPLIER)
        log("non-firm", 1, 14 * 60, 200, notice=25, cause=Cutoff.Cause.OVERLOAD)
