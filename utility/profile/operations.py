from collections.abc import Mapping

from django.forms.models import model_to_dict

from utility.messages import Message, Refusal
from utility.profile.forms import ProfileForm
from utility.profile.models import Profile
from utility.profile.queries import current_profile


def set_profile(details: Mapping[str, object]) -> Profile:
    """Set the given details and rules, and keep the rest."""
    profile = current_profile()
    if unknown := sorted(set(details) - set(ProfileForm.base_fields)):
        raise Refusal(Message("The profile has no field named %(name)s.", name=unknown[0]))
    form = ProfileForm({**model_to_dict(profile), **details}, instance=profile)
    if not form.is_valid():
        faults = " ".join(f"{field}: {' '.join(map(str, errors))}" for field, errors in form.errors.items())
        raise Refusal(Message("The profile is not valid. %(faults)s", faults=faults))
    return form.save() if form.has_changed() else profile
