from datetime import date

from django.db import transaction
from django.utils.translation import gettext_noop

from billing.portal.queries import meter_to_read
from connections.customers.models import Customer
from connections.installations.models import Tenancy
from connections.installations.queries import lock
from connections.metering.models import Reading
from connections.metering.operations import record_reading
from connections.metering.spans import Figures
from utility.messages import Message, Refusal

_READINGS_A_DAY = 3
_IN_THE_PORTAL = gettext_noop("Changed by the customer in the portal")


@transaction.atomic
def submit_reading(tenancy: Tenancy, figures: Figures, today: date) -> Reading:
    """Today's reading. With a day of their own choice, a customer could test guesses at another's."""
    lock([tenancy.installation_id])
    tenancy.refresh_from_db()
    if not (meter := meter_to_read(tenancy)):
        raise Refusal(Message("There is no meter for you to read here."))
    source = Reading.Source.CUSTOMER
    if meter.readings.filter(date=today, source=source).count() >= _READINGS_A_DAY:
        raise Refusal(
            Message("We have several readings from you today. Contact us if none of them is right.")
        )
    return record_reading(meter, figures._replace(date=today), by=None, today=today, source=source)


@transaction.atomic
def set_preferences(customer: Customer, *, delivery: str, language: str) -> None:
    customer = Customer.objects.select_for_update(no_key=True).get(pk=customer.pk)
    if (customer.delivery, customer.language) != (delivery, language):
        customer.delivery, customer.language = delivery, language
        # For the audit trail, which would otherwise name any clerk who is signed in in the same browser.
        vars(customer).update(_history_user=None, _change_reason=_IN_THE_PORTAL)
        customer.save()
