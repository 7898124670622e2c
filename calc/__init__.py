"""Pure calculation: quantities, rates, tariffs, finance and checks. No I/O."""
