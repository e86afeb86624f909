from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from utility.approvals.queries import waiting
from utility.staff.models import User
from utility.web.slots import Section, Work, add_to_menu, todays_work

add_to_menu(Section.TODAY, 20, _("Approvals"), "approvals:inbox", "stamp")


@todays_work(10)
def _approvals_waiting(user: User, today: date) -> Iterator[Work]:
    url = reverse("approvals:inbox") + "?state=waiting"
    if user.is_manager and (count := waiting().exclude(requested_by=user).count()):
        yield Work(_("Approvals waiting for you"), url, count, icon="stamp", urgent=True)
    if count := waiting().filter(requested_by=user).count():
        yield Work(_("Your requests that wait for a manager"), url, count, icon="hourglass-half")
