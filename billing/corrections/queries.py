from datetime import date
from typing import Any

from billing.corrections.changes import CHANGES, Move, TermsChange
from billing.corrections.models import Correction
from billing.corrections.operations import Effect, effect_now
from connections.changeovers.models import Changeover
from connections.changeovers.queries import new_meter
from tariffs.price_lists import facts
from utility.messages import Refusal


def effect_to_show(correction: Correction, today: date) -> dict[str, Any]:
    """The context of `billing/corrections/effect.html`."""
    change = CHANGES.validate_python(correction.change)
    shown: dict[str, Any] = {"correction": correction}
    if isinstance(change, Move):
        shown["move"] = change.move
    if isinstance(change, TermsChange):
        shown["facts"] = facts.describe(change.terms.facts)
    if correction.state == Correction.State.DONE:
        issued = correction.invoices.select_related("customer").prefetch_related("lines")
        return {**shown, "effect": Effect(list(issued), change.remarks()), "is_issued": True}
    if correction.state == Correction.State.DECLINED:
        return shown
    try:
        return {**shown, "effect": effect_now(correction, today)}
    except Refusal as refusal:
        return {**shown, "obstacle": refusal.message}


def changeover_to_show(changeover: Changeover) -> dict[str, Any]:
    """The context of `billing/corrections/changeover.html`."""
    return {"changeover": changeover, "new_meter": None if changeover.is_move else new_meter(changeover)}
