"""The figures of price indices and escalation. Tables that belong together share a `group`.

With INDEX one of wpi, cpi, steel and electrical:

    INDEX_index         a month's value, or the mean of a year
    INDEX_growth        over the same period a year before
    INDEX_mean_growth   over the span in `period`; with none, over the years printed
    INDEX_weight        in the weighted inflation
    weighted_inflation  of the period; of the mean growths if the term `of` is "means"
    mean_inflation      of the weighted inflation
    efficiency_factor, net_escalation      the last is the weighted inflation less the first
    actual_inflation    of the year, with no working; the group "actual inflation" has its weights

Terms: `base` ("2011-12"), `series` ("cpi_iw" or "cpi"), `years` (how many are averaged), `over`
(the year that a growth is said to start from), `leaves_out` ("negative" years), `line` (ties
weights to the figures that they weight), `for` ("om"), `wording` ("loose" if in doubt), and
`named` ("headline" if a sentence names the all-India index and nothing narrower).

A chain of amounts has `base_amount`, `escalation_rate` and `escalated_amount`, with the terms
`line`, `step` (from 1) and `years` (compounded in that step). A rate with no line is for all.
The term `actual_inflation` marks a rate that its heading calls so.
"""

INDICES = ("wpi", "cpi", "steel", "electrical")
WEIGHTED, MEAN_INFLATION = "weighted_inflation", "mean_inflation"
EFFICIENCY, NET = "efficiency_factor", "net_escalation"
ACTUAL, ACTUAL_GROUP = "actual_inflation", "actual inflation"
# The inputs that a rulebook may supply, with their names in explanations.
NORMS = {"wpi_weight": "WPI weight", "cpi_weight": "CPI weight", EFFICIENCY: "efficiency factor"}
HEADLINE = {"named": "headline"}
BASE_AMOUNT, STEP_RATE, ESCALATED = "base_amount", "escalation_rate", "escalated_amount"


def level_of(index: str) -> str:
    return f"{index}_index"


def growth_of(index: str) -> str:
    return f"{index}_growth"


def mean_growth_of(index: str) -> str:
    return f"{index}_mean_growth"


def weight_of(index: str) -> str:
    return f"{index}_weight"
