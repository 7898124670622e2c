"""Invented generic tariff orders whose truth is known. No commission issued any of them.

Nothing here imports the audit's formulas or its vocabulary, so that it tests them independently.
"""

from benchmarks.synthetic.faults import FAULTS
from benchmarks.synthetic.order import CaseTruth, Order, generate
from benchmarks.synthetic.series import index_csv, index_values

__all__ = ["FAULTS", "CaseTruth", "Order", "generate", "index_csv", "index_values"]
