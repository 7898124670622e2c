"""Official rates and price indices: their files, release calendars and guards."""
