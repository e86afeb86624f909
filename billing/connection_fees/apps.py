from django.apps import AppConfig


class ConnectionFeesConfig(AppConfig):
    name = "billing.connection_fees"

    def ready(self) -> None:
        from billing.connection_fees import operations
        from billing.payments.settling import debts_changed
        from connections.applications.signals import fee_called_off, fee_falls_due

        fee_falls_due.connect(operations.issue_fee)
        fee_called_off.connect(operations.credit_fee)
        debts_changed.connect(operations.follow_payments)
