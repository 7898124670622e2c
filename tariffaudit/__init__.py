"""Audit Indian electricity tariff orders."""
