"""What customers have paid, what they still owe, and the interest on it."""
