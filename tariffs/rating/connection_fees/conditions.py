"""The conditions of a kind of connection: checked, and put into words."""

from collections.abc import Iterator

from tariffs.rating.connection_fees.request import Request
from tariffs.rating.connection_fees.schema import Condition, ConnectionKind, Payment
from tariffs.rating.connection_fees.sheet import Sheet
from utility.messages import Message, Refusal


def check_conditions(sheet: Sheet) -> None:
    assumed = []
    for key, condition in sheet.kind.conditions.items():
        field, is_met = _verdict(key, condition, sheet.request)
        if is_met is None:
            assumed.append(key)
        elif not is_met:
            message = Message(
                "Condition %(clause)s is not met, so this fee does not apply. Choose another kind.",
                clause=condition.clause,
            )
            raise Refusal(message, field)
    if assumed:
        sheet.note(Message("These conditions are taken as met: %(keys)s.", keys=", ".join(assumed)))


def _verdict(key: str, condition: Condition, request: Request) -> tuple[str, bool | None]:
    if least := condition.least_houses:
        return "houses", None if request.houses is None else request.houses >= least
    if most := condition.most_feeder_metres:
        return "feeder_metres", None if request.feeder_metres is None else request.feeder_metres <= most
    return "conditions_met", None if request.conditions_met is None else key in request.conditions_met


def when_due(payment: Payment) -> Message:
    clause = payment.clause
    return {
        "application": Message("The fee falls due on application (%(clause)s).", clause=clause),
        "approval": Message("The fee falls due on approval (%(clause)s).", clause=clause),
        "before-connecting": Message("The fee must be paid before connecting (%(clause)s).", clause=clause),
        "before-work": Message("The fee must be paid before work starts (%(clause)s).", clause=clause),
    }[payment.due]


def rules_of(kind: ConnectionKind) -> Iterator[Message]:
    """What a price list says about a kind, beside its prices."""
    if kind.replaces:
        percent = kind.replaces.credit_percent
        yield Message("It pays the new size's fee, less %(percent)s%% of the old one's.", percent=percent)
    for row in kind.sizes.values():
        if row.proportional:
            yield Message("Larger sizes are priced in proportion to %(size)s.", size=row.code)
    if kind.at_cost:
        yield Message("Other sizes are paid at cost.") if kind.sizes else Message("It is paid at cost.")
    if kind.per_user:
        yield Message("The fee is for each user.")
    if index := kind.index:
        yield Message(
            "It follows the building index of 1 January, from %(base)s in %(year)s.",
            base=index.base,
            year=str(index.year),
        )
    if covers := kind.covers:
        for limit, unit in ((covers.metres, "m"), (covers.kva, "kVA")):
            if limit is not None:
                yield Message("It covers %(limit)s %(unit)s.", limit=limit, unit=unit)
    yield from _allowances(kind)
    if rule := kind.out_of_hours:
        yield Message(
            "Working hours are %(hours)s on working days.", hours=rule.working_hours.replace("-", "–")
        )
    if kind.excess_cost:
        percent = kind.excess_cost.percent
        yield Message("Any cost more than %(percent)s%% above the fee is paid as well.", percent=percent)
    if kind.cost_instead:
        percent = kind.cost_instead.percent
        yield Message("A cost more than %(percent)s%% above the fee is paid in its place.", percent=percent)
    if kind.housing_credit:
        yield Message("The customer's cost of substation housing is credited, up to the fee.")
    if kind.prepayment:
        percent = kind.prepayment.percent
        yield Message("Fees for up to %(percent)s%% of the plots may be asked in advance.", percent=percent)
    yield when_due(kind.payment)


def _allowances(kind: ConnectionKind) -> Iterator[Message]:
    if (cable := kind.cable) and cable.free_on_plot:
        yield Message("Up to %(metres)s m of cable on the plot are free.", metres=cable.free_metres)
    elif cable and cable.free_metres:
        yield Message("The first %(metres)s m of cable are free.", metres=cable.free_metres)
    if cable and cable.less_reused:
        yield Message("Cable that becomes the main line is not charged.")
    if kind.overhead and kind.overhead.free_metres:
        yield Message("The first %(metres)s m of overhead line are free.", metres=kind.overhead.free_metres)
    if kind.poles and kind.poles.free_poles:
        yield Message("Free poles: %(count)s.", count=kind.poles.free_poles)
