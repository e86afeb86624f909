"""Special contracts: terms that differ from the price list, for one customer at one installation."""
