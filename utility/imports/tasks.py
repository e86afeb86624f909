from datetime import timedelta

from django.utils import timezone

from utility.celery import crontab, periodic
from utility.imports.uploads import clear_away


@periodic(crontab(minute=40))
def clear_away_uploads() -> None:
    clear_away(before=timezone.now() - timedelta(days=1))
