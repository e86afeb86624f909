from django.db import models


class SignInLink(models.Model):
    """A request for a link. One is kept for any address, so that the rate limit treats all alike."""

    address = models.EmailField()
    client = models.CharField(max_length=64)
    site = models.CharField(max_length=200)
    language = models.CharField(max_length=2)
    asked_at = models.DateTimeField()
    attempts = models.PositiveSmallIntegerField(default=0)
    # Of the secret, which is made as the mail is sent and is stored nowhere. Empty until then.
    digest = models.CharField(max_length=64, blank=True, db_index=True)
    is_spent = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["address", "asked_at"]), models.Index(fields=["client", "asked_at"])]

    def __str__(self) -> str:
        return self.address


class Visit(models.Model):
    """A browser that has shown it reads an address's mail. It sees whichever customers have that address."""

    address = models.EmailField()
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.address
