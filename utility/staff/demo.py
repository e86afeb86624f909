"""The logins of a demo database."""

from django.contrib.auth.hashers import make_password

from utility.profile.queries import is_demo
from utility.staff.models import Role, User

PASSWORD = "demo"
# Two managers, because nobody may approve their own request.
_USERS = [
    ("clerk", "Dæmi fulltrúi", Role.CLERK),
    ("manager", "Dæmi rafveitustjóri", Role.MANAGER),
    ("manager2", "Dæmi fjármálastjóri", Role.MANAGER),
    ("auditor", "Dæmi endurskoðandi", Role.AUDITOR),
]


def create_demo_users() -> dict[str, User]:
    password = make_password(PASSWORD)
    return {
        username: User.objects.create(username=username, name=name, role=role, password=password)
        for username, name, role in _USERS
    }


def demo_logins() -> list[tuple[str, str, str]]:
    """Username, password and role. A real utility's database has none."""
    return [(username, PASSWORD, str(role.label)) for username, _name, role in _USERS] if is_demo() else []
