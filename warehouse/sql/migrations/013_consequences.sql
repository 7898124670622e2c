-- What each figure would be if one finding alone were put right. A figure that two findings reach
-- has a row for each.
CREATE TABLE consequences (
    check_id VARCHAR NOT NULL,  -- The finding.
    document VARCHAR NOT NULL,  -- The document.
    figure_id VARCHAR NOT NULL,  -- The wrong figure itself, or one that is worked from it.
    would_be DOUBLE NOT NULL,  -- Its value without this slip, in its own unit.
    is_blamed BOOLEAN NOT NULL  -- Whether it follows the figure that an auditor blamed, and not the audit's own.
);

-- What a finding is worth if the slip is where an auditor has put the blame. Its row in checks
-- keeps the audit's own figure and price.
CREATE TABLE blame_prices (
    check_id VARCHAR NOT NULL,  -- The finding.
    document VARCHAR NOT NULL,  -- The document.
    effect_rupees DOUBLE,  -- What the slip does to the amounts finally approved; NULL if unknown.
    tariff_impact DOUBLE,  -- The effect in Rs/kWh, printed minus right; NULL if unknown.
    rupees_per_mw_year DOUBLE,  -- That effect in rupees a year for each MW.
    cost_to_consumers DOUBLE,  -- Rupees that consumers pay because of the slip; NULL if unknown.
    effect_on VARCHAR NOT NULL,  -- The approved amount that moves, in words.
    explanation VARCHAR NOT NULL  -- The slip and its effect, in plain words.
);

ALTER TABLE relations
    ADD COLUMN cited_document VARCHAR  -- The earlier order that it takes a figure from, if it does.
;

ALTER TABLE relations
    ADD COLUMN cited_figure_id VARCHAR  -- That figure's row in figures.
;

ALTER TABLE reviews
    ADD COLUMN last_only BOOLEAN DEFAULT false  -- Of a withdrawal, whether it takes back the check's last entry alone.
;
