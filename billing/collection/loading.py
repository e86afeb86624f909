"""Cases from the database, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import Max, Q, QuerySet

from billing.bank.queries import possible_payments
from billing.collection.cases import Case
from billing.collection.models import Closing, Demand, Disconnection, Hold, Letter, Plan, Rules
from billing.payments.models import InterestCharge, Payment
from billing.payments.queries import open_items
from connections.customers.models import Customer
from connections.installations.models import Tenancy, Terms


def holds_in_force(day: date) -> QuerySet[Hold]:
    return Hold.objects.filter(Q(last_day=None) | Q(last_day__gte=day), lifted_on=None)


def case_of(customer_id: int, day: date) -> Case:
    return cases_of([customer_id], day)[customer_id]


def cases_of(customer_ids: Collection[int], day: date) -> dict[int, Case]:
    rules = Rules.current()
    customers = Customer.objects.filter(pk__in=customer_ids).order_by("pk")
    cases = {customer.pk: Case(customer, day, rules) for customer in customers}
    for pk, items in open_items(cases).items():
        cases[pk].items = items
    for pk, rows in possible_payments(cases).items():
        cases[pk].unmatched = rows
    for hold in holds_in_force(day).filter(customer__in=cases):
        cases[hold.customer_id].holds.append(hold)
    for closing in Closing.objects.filter(customer__in=cases).prefetch_related("installations"):
        cases[closing.customer_id].closings.append(closing)
    payments = Payment.objects.filter(customer__in=cases, reversal=None).order_by()
    for pk, last in payments.values_list("customer").annotate(Max("pk")):
        cases[pk].last_payment_id = last
    _add_demands(cases)
    _add_installations(cases, day)
    return cases


def _add_demands(cases: dict[int, Case]) -> None:
    demands = Demand.objects.filter(letter__customer__in=cases)
    planned = Plan.invoices.through.objects.filter(plan__customer__in=cases)
    of_letter, of_plan = defaultdict(set), defaultdict(set)
    for pk, invoice in demands.values_list("letter", "invoice"):
        of_letter[pk].add(invoice)
    for pk, invoice in planned.values_list("plan", "invoice"):
        of_plan[pk].add(invoice)
    letters = Letter.objects.filter(customer__in=cases).select_related("delivery").defer("details")
    for letter in letters.order_by("id"):
        cases[letter.customer_id].letters[letter] = of_letter[letter.pk]
    for plan in Plan.objects.filter(customer__in=cases).prefetch_related("instalments").order_by("id"):
        cases[plan.customer_id].plans[plan] = of_plan[plan.pk]
    charges = InterestCharge.objects.filter(
        Q(invoice__in=demands.values("invoice")) | Q(invoice__in=planned.values("invoice")),
        customer__in=cases,
    )
    for pk, invoice, until, amount in charges.values_list("customer", "invoice", "until", "amount"):
        cases[pk].interest.append((invoice, until, amount))


def _add_installations(cases: dict[int, Case], day: date) -> None:
    tenancies = Tenancy.objects.filter(customer__in=cases)
    theirs = {"installation__in": tenancies.values("installation")}
    schedules = dict(Terms.objects.filter(**theirs, start__lte=day).values_list("installation", "schedule"))
    ordered = Disconnection.objects.filter(**theirs, is_current=True)
    under_order = set(ordered.values_list("installation", flat=True))
    holders = dict(Tenancy.objects.filter(**theirs, end=None).values_list("installation", "customer"))
    for tenancy in tenancies.select_related("installation"):
        case, pk = cases[tenancy.customer_id], tenancy.installation_id
        case.tenancies.append(tenancy)
        case.schedules, case.under_order = schedules, under_order
        if holders.get(pk, tenancy.customer_id) != tenancy.customer_id:
            case.taken_over.add(pk)
