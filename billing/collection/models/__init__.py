from billing.collection.models.closings import Closing, Disconnection
from billing.collection.models.letters import Demand, Letter, Snag
from billing.collection.models.pauses import Hold, Instalment, Plan
from billing.collection.models.rules import Rules

__all__ = ["Closing", "Demand", "Disconnection", "Hold", "Instalment", "Letter", "Plan", "Rules", "Snag"]
