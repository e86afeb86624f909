from typing import Any

from django.conf import settings

from billing.delivery.queries import waiting
from billing.delivery.tasks import see_mail_off
from connections.customers.models import Channel
from utility import commands


class Command(commands.Command):
    help = "Send the mail that waits, without waiting out its back-off."

    def handle(self, *args: Any, **options: Any) -> None:
        see_mail_off(self.note)
        left = waiting(Channel.EMAIL).count()
        self.stdout.write(
            f"Left to the workers: {left}." if settings.REDIS_URL else f"Still waiting: {left}."
        )
