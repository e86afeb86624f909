"""How an issued bill was worked out, from nothing but what it stored."""
