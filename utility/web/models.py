from django.db import models


class Submission(models.Model):
    """A form that has been acted on, so that a double click does the thing once."""

    token = models.UUIDField(primary_key=True)
    led_to = models.TextField()
    received_at = models.DateTimeField(auto_now_add=True, db_index=True)

    def __str__(self) -> str:
        return str(self.token)
