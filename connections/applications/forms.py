import datetime
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from connections.applications import facts
from connections.applications.models import Application
from connections.applications.operations import Wish
from connections.customers.forms import CustomerInput
from connections.service.forms import ConnectionInput
from connections.service.models import ServiceConnection
from tariffs.price_lists.queries import price_book
from tariffs.rating.connection_fees.request import Request, facts_used, read_request, table_of
from tariffs.rating.connection_fees.schema import ConnectionKind, Row
from tariffs.rating.schema import Version
from utility.messages import Message, Refusal
from utility.records.fields import validate_postcode
from utility.web.fields import REDRAWS_FORM, DayInput

_OTHER = "other"
_SIZE = ("amps", "phases", "volts", "kva")
# A quote can be shown before these are filled in.
NOT_PRICED = ("customer", "address", "postcode", "note", "reason")


class ApplicationForm(forms.Form):
    """Asks only for what the chosen kind of connection needs."""

    customer = CustomerInput()
    date = DayInput(label=_("Date of the quote"))
    kind = forms.ChoiceField(label=_("Kind of connection"), widget=forms.Select(REDRAWS_FORM))

    def __init__(self, *args: Any, today: datetime.date, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        versions, language = self._versions(today), get_language()
        self.kinds = {
            f"{version.schedule}:{key}": (version, kind)
            for version in versions
            for key, kind in version.connection_fees.items()
        }
        groups = [
            (
                version.name.pick(language),
                [(key, kind.name.pick(language)) for key, (of, kind) in self.kinds.items() if of is version],
            )
            for version in versions
        ]
        self.fields["kind"].choices = [("", "—"), *groups]  # type: ignore[attr-defined]
        self.rows: dict[str, Row] = {}
        self.sections: list[tuple[Any, list[str]]] = [("", ["customer", "date", "kind"])]
        if chosen := self.kinds.get(self["kind"].value()):
            self._ask_for(*chosen)

    def _versions(self, day: datetime.date) -> list[Version]:
        """Of each schedule, the one in force on the quote's date, or else its latest."""
        with suppress(forms.ValidationError):
            day = self.fields["date"].clean(self["date"].value())
        book, found = price_book(), []
        for schedule in book.schedules:
            try:
                found.append(book.version_on(schedule, day))
            except Refusal:
                found.append(book.versions(schedule)[-1])
        return [version for version in found if version.connection_fees]

    def _ask_for(self, version: Version, kind: ConnectionKind) -> None:
        # Help texts are printed as markup, and a price list's words are not.
        self.fields["kind"].help_text = escape(kind.purpose.pick(get_language())) if kind.purpose else ""
        self.sections[0][1].extend(self._ask_where(kind))
        names = self._ask_size(version, kind)
        if kind.work in ("permanent", "temporary"):
            lines, select = ServiceConnection.Line.choices, forms.Select(REDRAWS_FORM)
            self.fields["line"] = forms.ChoiceField(
                label=_("Line"), choices=lines, widget=select, required=False
            )
            names.append("line")
        line = self["line"].value() if "line" in self.fields else "cable"
        used = facts_used(version, kind, line)
        if kind.covers and kind.covers.kva and not kind.goes_by_kva:
            names.append("kva")
        names += [name for name in facts.LABELS if name in used and name not in (*_SIZE, "building_index")]
        for name in names:
            if name in facts.LABELS:
                field = self.fields[name] = facts.fact_field(name, kind, line)
                field.help_text = escape(field.help_text)
        self.sections.append((_("The connection"), names))
        if "conditions_met" in used:
            self._ask_conditions(kind)
        self._ask_decisions(kind)

    def _ask_where(self, kind: ConnectionKind) -> list[str]:
        if kind.work == "change":
            self.fields["connection"] = ConnectionInput(help_text=_("Type its address or its number."))
            return ["connection"]
        self.fields["address"] = forms.CharField(label=_("Address to be connected"), max_length=100)
        self.fields["postcode"] = forms.CharField(
            label=_("Postcode"), max_length=10, required=False, validators=[validate_postcode]
        )
        return ["address", "postcode"]

    def _ask_size(self, version: Version, kind: ConnectionKind) -> list[str]:
        table = table_of(version, kind)
        used = facts_used(version, kind, "cable")
        typed = ["kva"] if table.goes_by_kva else ["amps", "phases", *(["volts"] if "volts" in used else [])]
        self.rows = table.sizes
        if not self.rows:
            return typed
        choices = [(key, row.label.pick(get_language())) for key, row in self.rows.items()]
        self.fields["size"] = forms.ChoiceField(
            label=_("Size"),
            choices=[("", "—"), *choices, (_OTHER, _("Another size"))],
            widget=forms.Select(REDRAWS_FORM),
        )
        if "size" not in self.initial and any(self.initial.get(name) for name in _SIZE):
            stored = [self.initial.get(name) for name in _SIZE]
            same = (key for key, row in self.rows.items() if [getattr(row, name) for name in _SIZE] == stored)
            self.initial["size"] = next(same, _OTHER)
        return ["size", *typed] if self["size"].value() == _OTHER else ["size"]

    def _ask_conditions(self, kind: ConnectionKind) -> None:
        self.fields["conditions_met"] = forms.MultipleChoiceField(
            label=_("Tick those that are met"),
            choices=[
                (key, f"{condition.text.pick(get_language())} ({condition.clause})")
                for key, condition in kind.conditions.items()
                if not condition.is_measured
            ],
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        self.sections.append((_("Conditions"), ["conditions_met"]))

    def _ask_decisions(self, kind: ConnectionKind) -> None:
        is_unlisted = self["size"].value() == _OTHER if self.rows else not kind.price
        asked = {
            "oversize": (is_unlisted and not kind.at_cost)
            or (kind.covers and kind.covers.beyond == "manager"),
            "unplanned": kind.work != "hook-up" and not (kind.index or (kind.at_cost and not kind.sizes)),
            "frost": kind.work != "hook-up",
            "waiver": True,
        }
        names = [name for name in facts.DECIDED if asked[name] or name in kind.decided.keys() - {"oversize"}]
        self.fields.update({name: facts.amount_field(facts.DECIDED[name]) for name in names})
        self.fields["reason"] = forms.CharField(
            label=_("Reason for these amounts"),
            help_text=_("The quote shows it. The amounts hold once a manager has approved them."),
            required=False,
            max_length=1000,
            widget=forms.Textarea({"rows": 2}),
        )
        self.fields["note"] = forms.CharField(
            label=_("Note for the office"),
            required=False,
            max_length=2000,
            widget=forms.Textarea({"rows": 2}),
        )
        self.sections.append((_("For a manager to decide"), [*names, "reason", "note"]))

    def clean(self) -> None:
        given = self.cleaned_data
        if any(given.get(name) is not None for name in facts.DECIDED) and given.get("reason") == "":
            self.add_error("reason", _("Give the reason for the amount."))

    def request(self) -> Request:
        given = self.cleaned_data
        version, _kind = self.kinds[given["kind"]]
        data = {name: given[name] for name in (*facts.LABELS, "conditions_met") if name in given}
        if row := self.rows.get(given.get("size", "")):
            data |= {name: getattr(row, name) for name in _SIZE if getattr(row, name)}
        elif self.rows and not (data.get("amps") or data.get("kva")):
            raise Refusal(Message("Give the size."), "kva" if "amps" not in given else "amps")
        if connection := given.get("connection"):
            for name in ("amps", "phases", "kva"):
                if f"previous_{name}" in data and not data[f"previous_{name}"]:
                    data[f"previous_{name}"] = getattr(connection, name)
        # The preview shows an amount before its reason is typed.
        reason = given.get("reason") or "…"
        data["decided"] = {
            name: {"amount": given[name], "reason": reason}
            for name in facts.DECIDED
            if given.get(name) is not None
        }
        key = given["kind"].partition(":")[2]
        line = given.get("line") or "cable"
        return read_request(
            {"schedule": version.schedule, "date": given["date"], "kind": key, "line": line, **data}
        )

    def wish(self) -> Wish:
        given = self.cleaned_data
        where = {name: given[name] for name in ("address", "postcode", "connection", "note") if name in given}
        return Wish(given["customer"], self.request(), **where)


def initial_from(application: Application) -> dict[str, Any]:
    request = application.quote.request
    return {
        **request.model_dump(exclude_defaults=True),
        **{purpose: decided.amount for purpose, decided in request.decided.items()},
        "reason": next((decided.reason for decided in request.decided.values()), ""),
        "kind": f"{request.schedule}:{request.kind}",
        "customer": application.customer.kennitala,
        **{name: getattr(application, name) for name in ("address", "postcode", "connection", "note")},
    }


class DayForm(forms.Form):
    date = DayInput(label=_("Date"))


class SubmitForm(forms.Form):
    reason = forms.CharField(
        label=_("Message to the manager"), required=False, max_length=2000, widget=forms.Textarea({"rows": 3})
    )


class CallOffForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200)
