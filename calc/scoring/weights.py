"""What each clue adds to the log odds. These are fitted, and never edited by hand:

    python -m benchmarks.findings ORDER... --key KEY.csv --indices FILE --write

`HOLDS` is of whether a table's rule is meant for a figure, `REPEATS` of whether two cells are one
fact, and `ERROR` of whether a mismatch is the author's error.
docs/accuracy.md names the orders.
"""

ALWAYS = "before any clue"

HOLDS = {
    "before any clue": 1.61,
    "a column of another kind": -1.69,
    "a second fits": -0.47,
    "another fits": 2.01,
    "another misfits": -3.0,
    "average": -0.08,
    "closing balance": 0.46,
    "labelled as adjusted": -0.26,
    "labelled result": 0.07,
    "opening balance": 0.69,
    "printed formula": 1.7,
    "proportion": -1.22,
    "rate on a base": 0.84,
    "several fit": 1.23,
    "the first column of its kind": -0.11,
    "the pattern is beyond chance": -0.01,
    "the share that misfit": -0.59,
    "total": -0.02,
    "unlabelled sum": 0.29,
    "working": -0.04,
    "working across columns": -1.7,
}
REPEATS = {
    "before any clue": -2.41,
    "a second fits": 0.93,
    "a short number": 0.06,
    "another asset or licensee": -0.49,
    "another fits": 2.69,
    "another head": -0.58,
    "another misfits": -1.24,
    "another part of the business": -0.88,
    "another period": -0.59,
    "another stage": -0.15,
    "both in one table": -0.06,
    "labelled alike": 0.27,
    "several fit": 0.11,
    "the equal figures are long": 0.85,
    "the pattern is beyond chance": -0.13,
    "the same head": -0.22,
    "the same stage": 0.19,
    "the share that misfit": -3.2,
}
ERROR = {
    "before any clue": -1.12,
    "a keystroke or a known wrong working gives it": 0.6,
    "a long number": 0.66,
    "a longer number that is only a little out": 0.85,
    "a whole number, which may be rounded": -1.34,
    "both are of one stage": 0.49,
    "its label announces the working": 0.42,
    "no table prints either amount": -1.93,
    "one is a keystroke from the other": 0.26,
    "one table prints both": -0.78,
    "only wording pairs the two amounts": 1.02,
    "that working comes near it": 1.16,
    "the correction is out of all proportion": -0.61,
    "the difference is printed nearby": -0.97,
    "the odds of its corrections": 0.53,
    "the rule fails elsewhere in this order": -0.49,
    "the rule fails elsewhere in this table": -0.68,
    "the sentence does not write the working out": -0.86,
    "the sentence sets it against another amount": -0.53,
    "the sentence's words fit": 0.19,
}
