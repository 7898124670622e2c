"""The only parsers of numbers, units, dates, periods and sentences."""
