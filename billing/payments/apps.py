from django.apps import AppConfig


class PaymentsConfig(AppConfig):
    name = "billing.payments"

    def ready(self) -> None:
        from billing.invoices.operations import invoices_issued
        from billing.payments.settling import open_new_invoices

        invoices_issued.connect(open_new_invoices)
