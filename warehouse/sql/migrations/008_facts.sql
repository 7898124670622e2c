-- What each document decides or claims, as stored. Read it through facts.
CREATE TABLE found_facts (
    document VARCHAR NOT NULL,  -- The document.
    licensee VARCHAR NOT NULL,  -- One name for a licensee in all its documents; all for an order's total over several.
    period VARCHAR NOT NULL,  -- The financial year, such as FY 2025-26.
    stage VARCHAR NOT NULL,  -- claimed, actual, allowed (by this order) or earlier (by an earlier one).
    head VARCHAR NOT NULL,  -- What it is; see heads.
    category VARCHAR NOT NULL,  -- The consumer category, voltage, asset, case or part of the business, as printed; empty for the whole.
    value DOUBLE NOT NULL,  -- In the unit, after any auditor's correction. A deficit and other income are positive.
    unit VARCHAR NOT NULL,  -- Rs crore, MU, %, Rs/kWh or Rs crore/MW, whatever was printed.
    figure_id VARCHAR NOT NULL,  -- The figure that it is taken from.
    part_of VARCHAR,  -- For a line of the summary, the total that it is added into there.
    sign INTEGER NOT NULL,  -- With which it is added: 1, or -1 for income.
    printings INTEGER NOT NULL  -- How many figures are known to state it.
);

-- The heads of the vocabulary, as stored. Read it through heads.
CREATE TABLE head_definitions (
    head VARCHAR NOT NULL,  -- Its name in facts.
    meaning VARCHAR NOT NULL,  -- What it holds.
    parent VARCHAR,  -- The head that it is added into.
    sign INTEGER NOT NULL,  -- With which it is added there: 1 or -1.
    unit VARCHAR NOT NULL,  -- The unit of its facts.
    position INTEGER NOT NULL  -- Its place in a statement.
);
