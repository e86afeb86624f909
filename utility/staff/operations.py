from django.db import transaction
from django.utils.translation import gettext_noop

from utility.logs import events
from utility.messages import Message, Refusal
from utility.staff.models import Role, User


@transaction.atomic
def save_user(user: User, new_password: str = "") -> User:
    """Add or change a user. There is always a manager left to undo a mistake."""
    managers = list(User.objects.select_for_update().filter(role=Role.MANAGER, is_active=True))
    if managers == [user] and not (user.is_manager and user.is_active):
        raise Refusal(Message("This is the only manager. Make someone else a manager first."))
    if new_password:
        user.set_password(new_password)
        user._change_reason = gettext_noop("Password set")  # type: ignore[attr-defined]
    user.save()
    if new_password:
        events.info("The password of %s is set.", user.username)
    return user
