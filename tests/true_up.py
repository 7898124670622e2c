"""An invented true-up order, worked out from its inputs, so that a slip can be carried through."""

from types import SimpleNamespace

from calc.audit.run import audit
from calc.records.earlier_orders import Earlier
from calc.records.series import Indices
from extractors.layout.conversion import read_conversion
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary
from tests.extractors.orders.rates.support import PRICES, RATES

# Each may use those before it.
_WORKING = {
    "inflation": lambda v: 4.71,
    "staff": lambda v: 212.46 * (1 + v.inflation / 100),
    "repairs": lambda v: 87.31 * (1 + v.inflation / 100),
    "office": lambda v: 41.77 * (1 + v.inflation / 100),
    "om": lambda v: v.staff + v.repairs + v.office,
    "loss": lambda v: 642.18 - 611.43,
    "excess": lambda v: v.loss - 26.87,
    "price": lambda v: 3927.64 / 642.18,
    "disallowed": lambda v: v.excess * v.price,
    "power": lambda v: 3927.64 - v.disallowed,
    "depreciation": lambda v: 58.37,
    "opening_loan": lambda v: 734.92,
    "repayment": lambda v: v.depreciation,
    "closing_loan": lambda v: v.opening_loan + 46.13 - v.repayment,
    "average_loan": lambda v: (v.opening_loan + v.closing_loan) / 2,
    "loan_interest": lambda v: v.average_loan * 0.0915,
    "month": lambda v: v.om / 12,
    "receivables": lambda v: 4683.27 / 6,
    "capital": lambda v: v.month + v.receivables - 318.54,
    "capital_interest": lambda v: v.capital * 0.1115,
    "deposit_interest": lambda v: 318.54 * 0.0425,
    "net_assets": lambda v: 1476.38 - 529.81,
    "earned": lambda v: v.net_assets * 0.055,
    "head_power": lambda v: v.power,
    "head_loan": lambda v: v.loan_interest,
    "head_capital": lambda v: v.capital_interest,
    "head_return": lambda v: v.earned,
    "spent": lambda v: sum(
        (v.head_power, v.om, v.depreciation, v.head_loan, v.head_capital, v.head_return),
        v.deposit_interest,
    ),
    "income": lambda v: 4683.27 + 37.58,
    "surplus": lambda v: v.income - v.spent,
    "brought": lambda v: 1268.43,
    "start": lambda v: v.brought,
    "cumulative": lambda v: v.start + v.surplus,
}

_TEXT = """# SON ELECTRICITY REGULATORY COMMISSION

Petition No. {number}

In the matter of: Truing up of accounts of Son Valley Power Limited for {year}

## ORDER

## Power purchase

1. The loss above the target is disallowed at the average price.

Table 1: Power purchase cost approved for {year}

| Particulars | Trued up |
|---|---|
| Energy purchased (lakh units) | 642.18 |
| Energy sold (lakh units) | 611.43 |
| Actual distribution loss (lakh units) | {loss} |
| Approved distribution loss (lakh units) | 26.87 |
| Excess distribution loss (lakh units) | {excess} |
| Actual power purchase cost (Rs. lakh) | 3927.64 |
| Average power purchase cost (Rs./kWh) | {price} |
| Cost of the excess loss disallowed (Rs. lakh) | {disallowed} |
| Approved power purchase cost (Rs. lakh) | {power} |

## O&M expenses

2. The norms follow the WPI and the CPI, weighted 30:70. The actual inflation for {year} is {inflation}%.

Table 2: O&M expenses approved for {year} (Rs. lakh)

| Particulars | {before} | Actual inflation | Approved for {year} |
|---|---|---|---|
| Employee cost | 212.46 | {inflation}% | {staff} |
| R&M expenses | 87.31 | {inflation}% | {repairs} |
| A&G expenses | 41.77 | {inflation}% | {office} |
| Total O&M expenses | 341.54 | | {om} |

## Depreciation

3. The Commission approves depreciation of Rs. {depreciation} lakh for {year}.

## Interest on loan

Table 3: Interest on the normative loan approved for {year}

| Particulars | Rs. lakh |
|---|---|
| Opening normative loan | {opening_loan} |
| Add: Loan drawn in the year | 46.13 |
| Less: Repayment | {repayment} |
| Closing normative loan | {closing_loan} |
| Average loan | {average_loan} |
| Rate of interest (%) | 9.15 |
| Interest on normative loan | {loan_interest} |

## Interest on working capital

Table 4: Interest on working capital approved for {year}

| Particulars | Rs. lakh |
|---|---|
| O&M expenses for one month | {month} |
| Receivables for two months | {receivables} |
| Less: Security deposits | 318.54 |
| Working capital | {capital} |
| Interest rate (%) | 11.15 |
| Interest on working capital | {capital_interest} |

## Interest on deposits

4. Consumers' security deposits were Rs. 318.54 lakh. At 4.25%, the Commission approves interest on security deposits of Rs. {deposit_interest} lakh.

## Return

Table 5: Return approved for {year}

| Particulars | Rs. lakh |
|---|---|
| Opening gross fixed assets | 1476.38 |
| Less: Accumulated depreciation | 529.81 |
| Net fixed assets | {net_assets} |
| Rate of return | 5.50% |
| Return on net fixed assets | {earned} |

## Summary

5. The cumulative revenue surplus at the end of {before} was Rs. {brought} lakh.

Table 6: Income and expenditure for {year} (Rs. lakh)

| Particulars | Claimed | Trued up |
|---|---|---|
| Power purchase cost | 3927.64 | {head_power} |
| Employee cost | 251.08 | {staff} |
| R&M expenses | 96.72 | {repairs} |
| A&G expenses | 55.19 | {office} |
| Depreciation | 61.44 | {depreciation} |
| Interest on normative loan | 70.26 | {head_loan} |
| Interest on working capital | 59.83 | {head_capital} |
| Interest on security deposits | 14.91 | {deposit_interest} |
| Return on net fixed assets | 54.35 | {head_return} |
| Total expenditure | 4591.42 | {spent} |
| Revenue from sale of power | 4683.27 | 4683.27 |
| Other income | 29.66 | 37.58 |
| Total income | 4712.93 | {income} |
| Revenue surplus | 121.51 | {surplus} |

## Orders of the Commission

6. The total expenditure is Rs. {spent} lakh. The revenue surplus for {year} is Rs. {surplus} lakh.

7. The cumulative revenue surplus up to {year} is Rs. {cumulative} lakh (Rs. {start} lakh + Rs. {surplus} lakh).
"""  # noqa: E501


def worked(**slips):
    values = SimpleNamespace()
    for name, formula in _WORKING.items():
        setattr(values, name, slips.get(name) or round(formula(values), 2))
    return values


def true_up(year=2022, **slips):
    printed = {name: f"{value:.2f}" for name, value in vars(worked(**slips)).items()}
    before, this = (f"{each}-{(each + 1) % 100}" for each in (year - 1, year))
    return _TEXT.format(number=f"7/{year + 2}", year=this, before=before, **printed)


def read(text):
    return read_order(read_conversion(text), load_vocabulary())


def findings(text, earlier_text=None):
    before = read(earlier_text) if earlier_text else None
    earlier = [Earlier("before.md", before.identity, before.figures)] if before else []
    result = audit(read(text), Indices.of(RATES + PRICES), (), earlier)
    return [check for check in result.checks if check.is_root]
