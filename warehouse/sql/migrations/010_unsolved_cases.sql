-- The cases whose model does not give the audited tariff. Read it through current_tariffs.
CREATE TABLE unsolved_cases (
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The technology or project.
    position INTEGER NOT NULL,  -- Its place among the document's cases, after those in `cases`.
    published DOUBLE,  -- The levelised tariff that the order prints, in Rs/kWh.
    reason VARCHAR NOT NULL  -- Why we give no tariff of our own.
);
