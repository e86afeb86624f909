from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext_lazy as _

from utility.imports.models import Import
from utility.staff.models import User
from utility.web.slots import Section, Work, add_to_menu, todays_work

add_to_menu(Section.REGISTER, 90, _("Import and export"), "imports:list", "file-import")


@todays_work(60)
def _files_waiting(user: User, today: date) -> Iterator[Work]:
    waiting = Import.objects.filter(by=user, state__in=[Import.State.AMBIGUOUS, Import.State.READY])
    for entry in waiting.defer("report")[:3]:
        yield Work(str(entry), entry.get_absolute_url(), detail=entry.get_state_display(), icon="file-import")
