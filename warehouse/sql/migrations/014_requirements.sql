-- The model of each order that works out a licensee's revenue requirement.
CREATE TABLE requirements (
    document VARCHAR NOT NULL,  -- The document.
    case_names VARCHAR[] NOT NULL,  -- Its statements, each named by its licensee and year.
    model VARCHAR NOT NULL  -- Its lines, with their formulas and where each is printed, as JSON.
);

-- Each requirement solved on the latest indices, as stored. Read it through current_arr.
CREATE TABLE solved_requirements (
    document VARCHAR NOT NULL,  -- The document.
    licensee VARCHAR NOT NULL,  -- As in facts; all for an order's total over several.
    period VARCHAR NOT NULL,  -- The financial year.
    published DOUBLE NOT NULL,  -- The total requirement that the order allows or the petition claims, in Rs crore.
    recomputed DOUBLE NOT NULL,  -- That requirement with its rates taken from the official series, in Rs crore.
    as_of DATE,  -- The date of the latest official value used; NULL if none was used.
    note VARCHAR NOT NULL,  -- Which values were used, and which are estimates.
    on_workings DOUBLE NOT NULL,  -- The share of its lines, by amount, that is worked from others and not taken as printed.
    case_name VARCHAR NOT NULL,  -- The licensee, as changes names it.
    questions VARCHAR NOT NULL,  -- What it asked of the index series, as JSON.
    answers VARCHAR NOT NULL  -- A hash of the answers.
);

ALTER TABLE tariff_history
    ADD COLUMN is_requirement BOOLEAN  -- True for a licensee's requirement, which is in Rs crore.
;
