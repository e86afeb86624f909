from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from utility.profile.queries import current_profile
from utility.staff.models import User
from utility.web.slots import Section, Work, add_to_menu, todays_work

add_to_menu(Section.SETUP, 10, _("The utility"), "profile:edit", "building")


@todays_work(0)
def _missing_details(user: User, today: date) -> Iterator[Work]:
    if user.is_manager and not current_profile().kennitala:
        yield Work(_("Enter the utility's details"), reverse("profile:edit"), icon="building", urgent=True)
