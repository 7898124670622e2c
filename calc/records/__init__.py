"""Figures, periods, units, series and checks: what all the other folders pass around."""
