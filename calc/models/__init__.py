"""The methods by which regulators work out rates, charges, tariffs and requirements."""
