from django.utils import timezone

from billing.portal import signing_in
from utility.celery import crontab, enqueue, periodic, task


@task(queue="mail")
def mail_link(link_id: int) -> None:
    signing_in.mail_link(link_id, timezone.now())


@periodic(seconds=60, queue="mail")
def mail_unsent_links() -> None:
    for link_id in signing_in.unsent_links(timezone.now()).values_list("pk", flat=True):
        enqueue(mail_link, link_id)


@periodic(crontab(minute=35, hour=3))
def forget_old_links() -> None:
    signing_in.forget_old(timezone.now())
