"""Annual fixed charges under CERC's tariff regulations, for each asset and financial year.

The model is `quantities`, `formulas` and `asset`. An order's figures become `workings`, which
`ledger` links to its summaries; `rebuild` then makes assets of them.
"""
