"""A licensee's revenue requirement and gap, rebuilt as the spreadsheet behind the order.

`statements` finds each summary, `tracing` follows its lines back through the relations that the
audit admitted, and `build` makes a `model` of them.
"""
