"""The lines of a quote, in the order that they are worked out."""

from datetime import datetime
from decimal import Decimal

from tariffs.rating.book import PriceBook
from tariffs.rating.connection_fees.base_fee import BaseFee, base_fee, credit_for, previous_size, row_for
from tariffs.rating.connection_fees.conditions import check_conditions
from tariffs.rating.connection_fees.places import NAMES
from tariffs.rating.connection_fees.request import Request, facts_used, read_request
from tariffs.rating.connection_fees.sheet import Figure, Sheet
from tariffs.rating.figures import money, shown, shown_price
from tariffs.rating.lines import Rating
from tariffs.rating.timetable import is_holiday
from tariffs.rating.values import Text
from utility.messages import Message, Refusal

__all__ = ["quote", "quote_case"]


def quote_case(book: PriceBook, data: object) -> Rating:
    return quote(book, read_request(data))


def quote(book: PriceBook, request: Request) -> Rating:
    """Prices the request by the version in force on its date."""
    sheet = Sheet(book, request)
    kind = sheet.kind
    check_conditions(sheet)
    row = row_for(kind, request.size, request.previous_size or request.size)
    fee = base_fee(sheet, row)
    if kind.work == "hook-up":
        _on_and_off(sheet, fee)
    else:
        _connection(sheet, fee)
    connection_fee = sheet.so_far
    _overlength(sheet, row)
    _poles(sheet, row)
    if fee.is_listed:
        _beyond_cover(sheet)
        _dear_to_lay(sheet)
    _prepayment(sheet, fee)
    if frost := sheet.decided("frost"):
        name = Text.of("Aukagjald vegna frosts í jörðu", "Extra charge for frozen ground")
        sheet.add("frost", name, frost, sheet.clause_for("frost"))
    _housing(sheet, connection_fee)
    _waiver(sheet)
    _left_over(sheet)
    return Rating(tuple(sheet.lines), tuple(sheet.flags))


def _connection(sheet: Sheet, fee: BaseFee) -> None:
    kind = sheet.kind
    users = sheet.request.users if kind.per_user and fee.is_listed else 1
    sheet.add("base", fee.description, fee.price, fee.clause, users)
    if kind.replaces and fee.previous:
        name = Text.of("Frádráttur vegna fyrri heimtaugar", "Credit for the old connection")
        credit = credit_for(fee.previous, kind.replaces.credit_percent)
        if -credit.amount > sheet.so_far:
            credit = credit.then(-sheet.so_far, Message("No more is credited than the fee."))
        sheet.add("previous", name.followed_by(previous_size(sheet).label), credit, kind.clause)


def _on_and_off(sheet: Sheet, fee: BaseFee) -> None:
    on, off, rule = sheet.request.connect_at, sheet.request.disconnect_at, sheet.kind.out_of_hours
    if on and off and off <= on:
        raise Refusal(Message("The disconnection must come after the connection."), "disconnect_at")
    if rule and not (on and off):
        sheet.note(Message("A visit with no time is taken to be within working hours."))
    for visit, moment in (
        (Text.of("tenging", "connecting"), on),
        (Text.of("aftenging", "disconnecting"), off),
    ):
        sheet.add("base", sheet.kind.name.followed_by(visit), fee.price, fee.clause)
        if rule and moment and not _is_within(sheet, moment, rule.working_hours):
            why = Message(
                "%(day)s at %(time)s is outside %(hours)s on working days.",
                day=moment.date(),
                time=f"{moment:%H:%M}",
                hours=rule.working_hours.replace("-", "–"),
            )
            name = NAMES["surcharge"].followed_by(visit)
            sheet.add("surcharge", name, sheet.price("surcharge"), rule.clause, before=[why])


def _is_within(sheet: Sheet, moment: datetime, hours: str) -> bool:
    first, last = hours.split("-")
    is_working_day = moment.weekday() < 5 and not is_holiday(moment.date(), sheet.version.extra_holidays)
    return is_working_day and first <= f"{moment:%H:%M}" < last


def _overlength(sheet: Sheet, row: str | None) -> None:
    request, kind = sheet.request, sheet.kind
    rule, name = (kind.overhead, "overhead_metre") if request.line == "overhead" else (kind.cable, "metre")
    if not rule:
        return
    free = min(rule.free_metres, request.metres_on_plot) if rule.free_on_plot else rule.free_metres
    reused = request.metres_reused if rule.less_reused else 0
    if max(reused, request.metres_on_plot if rule.free_on_plot else 0) > request.metres:
        sheet.note(Message("A part of the line is given as longer than the whole of it."))
    if (metres := request.metres - free - reused) <= 0:
        return
    steps = [Message("The line is %(metres)s m, and %(free)s m are free.", metres=request.metres, free=free)]
    if reused:
        steps.append(Message("%(metres)s m become the main line, and are left out.", metres=reused))
    if _is_in_decided_fee(sheet, name, row):
        return
    sheet.add(name, NAMES[name], sheet.price(name, row), rule.clause, metres, "m", steps)


def _poles(sheet: Sheet, row: str | None) -> None:
    request, rule, box = sheet.request, sheet.kind.poles, sheet.kind.pole_box
    count = request.poles - rule.free_poles if rule and request.line == "overhead" else 0
    if rule and count > 0 and not _is_in_decided_fee(sheet, "pole", row):
        step = Message(
            "Poles: %(poles)s, of which free: %(free)s.", poles=request.poles, free=rule.free_poles
        )
        steps = [step] if rule.free_poles else []
        sheet.add("pole", NAMES["pole"], sheet.price("pole", row), rule.clause, count, before=steps)
    if box and request.pole_box:
        sheet.add("pole_box", NAMES["pole_box"], sheet.price("pole_box"), box.clause)


def _is_in_decided_fee(sheet: Sheet, name: str, row: str | None) -> bool:
    """A size outside the table has no price for metres and poles where only the table gives them."""
    if row or not sheet.used or sheet.given(name) or sheet.has(f"{sheet.request.kind}/{name}"):
        return False
    sheet.note(Message("The table has no price for this size's length, so the decided fee must cover it."))
    return True


def _beyond_cover(sheet: Sheet) -> None:
    request, covers = sheet.request, sheet.kind.covers
    if not covers:
        return
    users = request.users if sheet.kind.per_user else 1
    steps = [
        Message(
            "The fee covers %(covered)s %(unit)s, and %(asked)s %(unit)s are asked for.",
            covered=shown(Decimal(limit * users)),
            asked=shown(Decimal(asked)),
            unit=unit,
        )
        for limit, asked, unit in ((covers.metres, request.metres, "m"), (covers.kva, request.kva, "kVA"))
        if limit is not None and asked and asked > limit * users
    ]
    if not steps:
        if covers.beyond == "cost" and request.cost:
            sheet.note(Message("The cost has no bearing on this fee."))
        return
    if covers.beyond == "cost":
        if request.cost is None:
            raise Refusal(Message("%(cause)s Give the cost of the rest.", cause=steps[0]), "cost")
        step = Message("The rest costs %(cost)s kr.", cost=shown_price(request.cost))
        price = Figure(request.cost, (step,))
    elif decided := sheet.decided("oversize"):
        price = decided
    else:
        raise Refusal(Message("%(cause)s A manager must price the rest.", cause=steps[0]), "oversize")
    name = Text.of("Umfram það sem gjaldið nær til", "Beyond what the fee covers")
    sheet.add("beyond", name, price, covers.clause, before=steps)


def _dear_to_lay(sheet: Sheet) -> None:
    kind, cost, fee = sheet.kind, sheet.request.cost, sheet.so_far
    rule = kind.excess_cost or kind.cost_instead
    if not rule or cost is None or cost <= (limit := fee * (100 + rule.percent) / 100):
        return
    why = Message(
        "The work costs %(cost)s kr. The fee of %(fee)s kr. and %(percent)s%% more is %(limit)s kr.",
        cost=shown_price(cost),
        fee=fee,
        percent=shown(rule.percent),
        limit=money(limit),
    )
    if kind.excess_cost:
        price = Figure(cost - limit, (why, Message("The cost above that is paid.")))
    else:
        price = Figure(cost - fee, (why, Message("The whole cost is paid in place of the fee.")))
    sheet.add("excess_cost", Text.of("Umframkostnaður", "Excess cost"), price, rule.clause)


def _prepayment(sheet: Sheet, fee: BaseFee) -> None:
    request, rule = sheet.request, sheet.kind.prepayment
    if not (rule and request.prepaid_plots):
        return
    if not request.plots:
        raise Refusal(Message("Give the number of plots on the estate."), "plots")
    most = int(request.plots * rule.percent / 100)
    limit = Message(
        "Fees may be asked in advance for %(percent)s%% of the %(plots)s plots: at most %(most)s.",
        percent=shown(rule.percent),
        plots=request.plots,
        most=most,
    )
    if request.prepaid_plots > most:
        raise Refusal(limit, "prepaid_plots")
    if others := request.prepaid_plots - 1:
        name = Text.of("Fyrirframgreiðsla vegna annarra lóða", "Prepayment for other plots")
        asked = Message("They are asked for %(count)s, this one included.", count=request.prepaid_plots)
        sheet.add("prepayment", name, fee.price, rule.clause, others, before=[limit, asked])


def _housing(sheet: Sheet, fee: Decimal) -> None:
    rule, cost = sheet.kind.housing_credit, sheet.request.housing_cost
    if rule and cost:
        step = Message(
            "The housing cost %(cost)s kr., and is credited up to the fee of %(fee)s kr.",
            cost=shown_price(cost),
            fee=fee,
        )
        name = Text.of("Frádráttur vegna húsnæðis spennistöðvar", "Credit for substation housing")
        sheet.add("housing", name, Figure(-min(cost, fee), (step,)), rule.clause)


def _waiver(sheet: Sheet) -> None:
    if not (waiver := sheet.decided("waiver")):
        return
    if waiver.amount > sheet.so_far:
        raise Refusal(Message("No more can be waived than the %(fee)s kr. due.", fee=sheet.so_far), "waiver")
    name = Text.of("Lækkun eða niðurfelling", "Waiver")
    sheet.add("waiver", name, Figure(-waiver.amount, waiver.working), sheet.clause_for("waiver"))


def _left_over(sheet: Sheet) -> None:
    """Amounts that were given in vain must not vanish without a word."""
    request = sheet.request
    if request.decided.keys() - sheet.used:
        raise Refusal(Message("This size needs no decided fee. Leave the amount out."), "oversize")
    used = facts_used(sheet.version, sheet.kind, request.line)
    if request.cost and "cost" not in used:
        sheet.note(Message("The cost has no bearing on this fee."))
    if request.housing_cost and "housing_cost" not in used:
        sheet.note(Message("This price list gives no credit for substation housing."))
