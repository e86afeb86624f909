"""Leading a clerk from a choice of tariff to the paperwork that it takes."""

import json
from dataclasses import replace
from datetime import date

from django.http import QueryDict
from django.urls import reverse
from django.utils.http import urlencode

from connections.agreements import queries
from connections.agreements.cover import lacking
from connections.agreements.kinds import must_end_first
from connections.installations.models import Installation, Terms
from tariffs.price_lists.facts import stored_form
from tariffs.price_lists.naming import code_for_message
from tariffs.price_lists.queries import price_book
from tariffs.rating import inputs
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY


def paperwork_for(installation: Installation, terms: inputs.Terms) -> tuple[str, Message] | None:
    """Where the clerk must go before these terms can be billed, and why."""
    book = price_book()
    if need := queries.unmet_need(book, installation, terms):
        model = queries.undertaking_models()[need]
        why = Message(
            "Tariff %(tariff)s takes a manager's approval of this.", tariff=code_for_message(terms.tariff)
        )
        begun = model.objects.filter(installation=installation, schedule=terms.schedule, tariff=terms.tariff)
        if draft := next((one for one in begun if one.is_open), None):
            return draft.get_absolute_url(), why
        return _asking(reverse(f"{model._meta.app_label}:create", args=[installation.pk]), terms), why
    displaced = list(queries.displaced_by(book, installation, terms))
    if binding := next((one for one in displaced if not one.GIVES_WAY), None):
        raise Refusal(must_end_first(binding), "tariff")
    # Terms that others follow are a passing change, which leaves the agreement for the days after it.
    if displaced and not installation.terms.filter(start__gt=terms.start).exists():
        why = Message("The change of tariff ends %(number)s.", number=displaced[0].number)
        return _asking(displaced[0].url("end"), terms), why
    return None


def refuse_removal(terms: Terms) -> None:
    """Undoing a change of tariff must not be a way round ending an agreement or a contract."""
    before = replace(queries.stored_terms(terms.installation, terms.start - ONE_DAY), start=terms.start)
    if displaced := next(queries.displaced_by(price_book(), terms.installation, before), None):
        raise Refusal(must_end_first(displaced))


def first_lack(installation: Installation, today: date) -> tuple[str, Message] | None:
    """The paperwork that the customer's unbilled days lack so far, and where to see to it."""
    book, tenancy = price_book(), installation.tenancies.last()
    if not tenancy or tenancy.billed_with_id:
        return None
    since, until = tenancy.settled_until, tenancy.end or date.max
    stops = [one.stops for one in queries.approved_from(installation, since) if one.stops <= today]
    changes = installation.terms.filter(start__gt=since).values_list("start", flat=True)
    for day in sorted(day for day in {since, *stops, *changes} if day < until):
        terms = queries.stored_terms(installation, day)
        if (need := queries.unmet_need(book, installation, terms)) and (
            way := paperwork_for(installation, terms)
        ):
            return way[0], lacking(need, terms.tariff, day)
    return None


def asked_terms(query: QueryDict) -> Terms | None:
    """The terms that the clerk chose on the page before. They only fill in a form."""
    try:
        schedule, tariff = query.get("tariff", "").split(":")
        facts = inputs.Facts.model_validate_json(query.get("facts", "{}"))
        start = date.fromisoformat(query.get("start", ""))
    except ValueError:
        return None
    kept = {name: value for name, value in stored_form(facts).items() if name not in queries.KEPT_FACTS}
    return Terms(start=start, schedule=schedule, tariff=tariff, facts=kept)


def _asking(url: str, terms: inputs.Terms) -> str:
    facts = json.dumps(stored_form(terms.facts))
    query = {"tariff": f"{terms.schedule}:{terms.tariff}", "start": terms.start.isoformat(), "facts": facts}
    return f"{url}?{urlencode(query)}"
