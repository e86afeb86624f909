from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from utility.celery import crontab, periodic
from utility.web.models import Submission


@periodic(crontab(minute=30, hour=3))
def forget_old_visits() -> None:
    Submission.objects.filter(received_at__lt=timezone.now() - timedelta(days=30)).delete()
    call_command("clearsessions")
