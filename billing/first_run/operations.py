from django.db import transaction

from tariffs.price_lists.operations import load_bundled_schedule, load_tax_rates
from utility.messages import Message, Refusal
from utility.profile.models import Profile
from utility.records.counters import take_numbers
from utility.staff.models import Role, User
from utility.staff.operations import save_user


@transaction.atomic
def set_up_utility(profile: Profile, manager: User, password: str, schedule: str) -> User:
    """`schedule` is a bundled one, or empty for a utility that will enter its own."""
    # Two at once take turns, and the second finds a user.
    take_numbers("first-run", 1)
    if User.objects.exists():
        raise Refusal(Message("The utility is set up already."))
    profile.save()
    load_tax_rates()
    if schedule:
        load_bundled_schedule(schedule)
    manager.role = Role.MANAGER
    return save_user(manager, password)
