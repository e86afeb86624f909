"""A customer's statement of account, for any period."""
