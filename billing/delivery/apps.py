from django.apps import AppConfig


class DeliveryConfig(AppConfig):
    name = "billing.delivery"

    def ready(self) -> None:
        from billing.delivery.operations import deliver_invoices
        from billing.invoices.operations import invoices_issued

        invoices_issued.connect(deliver_invoices)
