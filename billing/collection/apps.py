from django.apps import AppConfig


class CollectionConfig(AppConfig):
    name = "billing.collection"

    def ready(self) -> None:
        from billing.collection.closings import cancel_outdated_orders
        from billing.collection.letters import date_the_mail
        from billing.delivery.signals import delivered
        from billing.payments.settling import debts_changed

        debts_changed.connect(cancel_outdated_orders)
        delivered.connect(date_the_mail)
