-- Each asset whose annual fixed charges an order works out.
CREATE TABLE assets (
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The asset, as the order names it.
    position INTEGER NOT NULL,  -- Its place among the document's assets.
    model VARCHAR NOT NULL  -- Its inputs for each year, and where each comes from, as JSON.
);

-- Each asset's years solved on the latest MCLR, as stored. Read it through current_charges.
CREATE TABLE solved_charges (
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The asset, as the order names it.
    period VARCHAR NOT NULL,  -- The financial year.
    published DOUBLE,  -- The annual fixed charges that the order allows, in Rs lakh.
    recomputed DOUBLE NOT NULL,  -- The charges at the MCLR of the year's own 1 April, in Rs lakh.
    as_of DATE,  -- That 1 April; the latest MCLR's date if that day is still to come; NULL if we lack it.
    at_order_date DOUBLE NOT NULL,  -- The charges at the rate that the order was to use, in Rs lakh.
    working_capital_rate DOUBLE NOT NULL,  -- The rate behind the recomputed charges, in per cent.
    note VARCHAR NOT NULL,  -- Which MCLR was used, and whether it is an estimate.
    questions VARCHAR NOT NULL,  -- What the year asked of the index series, as JSON.
    answers VARCHAR NOT NULL  -- A hash of the answers.
);

ALTER TABLE tariff_history
    ADD COLUMN period VARCHAR  -- For an asset's charges, which are in Rs lakh, the financial year; else NULL.
;
