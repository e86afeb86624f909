"""New versions of a price list, from the first edit until another manager has approved them."""
