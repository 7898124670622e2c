"""Project finance on top of the cost-plus model: cost-benefit, loans, leverage and incentives."""
