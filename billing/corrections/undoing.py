"""What undoing a move means for month end and for collection."""

from datetime import date

from billing.collection.closings import cancel_outdated_orders
from billing.collection.models import Closing
from billing.runs.operations import drop_left_over
from connections.installations.models import Tenancy
from utility.messages import Message, Refusal


def let_go_of(undone: Tenancy, today: date) -> None:
    """Stop what was under way against a customer who never moved in. Their account is locked."""
    closed = Closing.objects.filter(
        customer=undone.customer,
        installations=undone.installation,
        state=Closing.State.CLOSED,
        ordered_on__gte=undone.start,
    )
    if closed.exists():
        message = Message(
            "The supply is closed on an order against %(customer)s. Have it reopened first.",
            customer=undone.customer.name,
        )
        raise Refusal(message)
    cancel_outdated_orders([undone.customer_id], today)
    drop_left_over(undone)
