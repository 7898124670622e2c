"""The cost-plus levelised tariff: one model for the audit, what-if and the exported workbook."""
