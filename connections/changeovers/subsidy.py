"""The subsidy is a household's, so undoing a move gives back the one that there was before it."""

from dataclasses import replace
from datetime import date

from connections.agreements.queries import stored_terms
from connections.agreements.subsidies import can_be_subsidised
from connections.changeovers.models import Changeover
from connections.installations.operations import remove_terms, set_terms
from tariffs.rating.inputs import Facts, Terms
from utility.messages import Message
from utility.periods import ONE_DAY


def restore_subsidy(move: Changeover) -> list[Message]:
    """A change of tariff or of other facts since the move is the installation's, and stays."""
    installation, eve = move.installation, move.day - ONE_DAY
    noted = {date.fromisoformat(day): was for day, was in move.overwritten["subsidised"].items()}
    wanted = stored_terms(installation, eve).facts.subsidised
    if wanted != noted[eve]:
        # The leaving customer's own subsidy has been corrected since, and that is the later word.
        noted = {}
    schedule, tariff, facts = move.overwritten["terms"]
    carried_over = Terms(move.day, schedule, tariff, Facts(**facts))
    turns: dict[bool, date] = {}
    for stored in installation.terms.filter(start__gte=move.day):
        terms = stored_terms(installation, stored.start)
        before = replace(stored_terms(installation, stored.start - ONE_DAY), start=stored.start)
        wanted = noted.get(stored.start, wanted)
        is_subsidised = wanted and (terms.facts.subsidised or can_be_subsidised(terms))
        restored = _with_subsidy(terms, is_subsidised)
        is_only_for_subsidy = _with_subsidy(terms, carried_over.facts.subsidised) == carried_over or (
            restored != terms and restored == before
        )
        if is_only_for_subsidy and stored.start not in noted:
            remove_terms(stored, correcting=True)
        elif restored != terms:
            set_terms(installation, restored, correcting=True)
        if restored != terms:
            turns.setdefault(is_subsidised, stored.start)
    return [
        Message("The subsidy holds again from %(day)s.", day=day)
        if holds
        else Message("The subsidy from %(day)s lapses. Grant it again if the move is entered again.", day=day)
        for holds, day in turns.items()
    ]


def _with_subsidy(terms: Terms, subsidised: bool) -> Terms:
    return replace(terms, facts=terms.facts.model_copy(update={"subsidised": subsidised}))
