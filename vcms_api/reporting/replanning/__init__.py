"""Plans a schedule again, and says what has changed and what an order has waited for."""
