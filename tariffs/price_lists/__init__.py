"""The price lists and tax rates that this utility has loaded or made."""
