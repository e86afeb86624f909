from utility.messages import Message, Refusal
from utility.profile.models import Profile


def current_profile() -> Profile:
    """The stored profile, or an unsaved one that holds the default rules."""
    return Profile.objects.first() or Profile(id=1)


def seller_profile() -> Profile:
    """The profile, for a document that must name the seller."""
    profile = current_profile()
    if not profile.kennitala:
        raise Refusal(Message("The utility's own details are missing. A manager enters them first."))
    return profile


def is_demo() -> bool:
    return Profile.objects.filter(is_demo=True).exists()
