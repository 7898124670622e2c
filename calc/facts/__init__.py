"""What an order decided: one value for each licensee, period, stage, head and category."""
