"""What each clue adds to the log odds. These are fitted, and never edited by hand:

    python -m benchmarks.findings ORDER... --key KEY.csv --indices FILE --write

`HOLDS` is of whether a table's rule is meant for a figure, `REPEATS` of whether two cells are one
fact, and `ERROR` of whether a mismatch is the author's error.
docs/accuracy.md names the orders.
"""

ALWAYS = "before any clue"

HOLDS = {
    "before any clue": 1.59,
    "a column of another kind": -1.69,
    "a second fits": -0.47,
    "another fits": 2.04,
    "another misfits": -2.98,
    "average": -0.08,
    "closing balance": 0.5,
    "labelled as adjusted": -0.27,
    "labelled result": 0.1,
    "opening balance": 0.63,
    "printed formula": 1.69,
    "proportion": -1.23,
    "rate on a base": 0.81,
    "several fit": 1.22,
    "the first column of its kind": -0.07,
    "the pattern is beyond chance": -0.02,
    "the share that misfit": -0.64,
    "total": -0.02,
    "unlabelled sum": 0.36,
    "working": -0.04,
    "working across columns": -1.66,
}
REPEATS = {
    "before any clue": -2.42,
    "a second fits": 0.92,
    "a short number": 0.09,
    "another asset or licensee": -0.48,
    "another fits": 2.62,
    "another head": -0.53,
    "another misfits": -1.24,
    "another part of the business": -1.11,
    "another period": -0.59,
    "another stage": -0.18,
    "both in one table": -0.06,
    "labelled alike": 0.26,
    "several fit": 0.13,
    "the equal figures are long": 0.84,
    "the pattern is beyond chance": -0.11,
    "the same stage": 0.21,
    "the share that misfit": -3.24,
}
ERROR = {
    "before any clue": -1.05,
    "a keystroke or a known wrong working gives it": 0.77,
    "a long number": 0.7,
    "a longer number that is only a little out": 0.92,
    "a whole number, which may be rounded": -1.37,
    "both are of one stage": 0.48,
    "its label announces the working": 0.38,
    "no table prints either amount": -1.89,
    "one is a keystroke from the other": 0.23,
    "one table prints both": -0.84,
    "only wording pairs the two amounts": 0.91,
    "that working comes near it": 1.12,
    "the correction is out of all proportion": -0.62,
    "the difference is printed nearby": -1.22,
    "the odds of its corrections": 0.5,
    "the rule fails elsewhere in this order": -0.59,
    "the rule fails elsewhere in this table": -0.62,
    "the sentence does not write the working out": -0.92,
    "the sentence sets it against another amount": -0.52,
    "the sentence's words fit": 0.2,
}
