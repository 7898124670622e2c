-- The run history, kept in the warehouse so that it does not depend on a Prefect server.
CREATE TABLE runs (
    run_id INTEGER NOT NULL,  -- The run, counted from 1.
    command VARCHAR NOT NULL,  -- What started the run: refresh, add, recalc, review or rebuild.
    started_at TIMESTAMP NOT NULL,  -- When the run began (UTC).
    finished_at TIMESTAMP NOT NULL,  -- When the run published (UTC).
    files_extracted INTEGER NOT NULL,  -- Files that were read, of any kind.
    index_values_added INTEGER NOT NULL,  -- Index values for dates that had none.
    index_values_revised INTEGER NOT NULL,  -- Index values that got a new vintage.
    documents_audited INTEGER NOT NULL,  -- Documents whose checks were computed.
    tariffs_recomputed INTEGER NOT NULL,  -- Cases that were solved on the latest indices.
    failures INTEGER NOT NULL  -- Sources that failed, files not loaded and audits that broke off.
);

-- What each source did in each run.
CREATE TABLE source_runs (
    run_id INTEGER NOT NULL,  -- The run.
    source VARCHAR NOT NULL,  -- The source's name.
    checked_at TIMESTAMP NOT NULL,  -- When it was asked (UTC).
    status VARCHAR NOT NULL,  -- How it went, such as changed, unchanged, skipped or failed.
    detail VARCHAR NOT NULL  -- What it brought, or why it failed.
);

-- What sources remember between runs, such as the validators of conditional requests.
CREATE TABLE source_states (
    key VARCHAR NOT NULL,  -- A source's name or an address.
    state VARCHAR NOT NULL  -- What is remembered, as JSON.
);

-- Every file that arrived, one row for each line of the archive's journal.
CREATE TABLE deliveries (
    delivery_id INTEGER NOT NULL,  -- The delivery's line in the journal.
    received_at TIMESTAMP NOT NULL,  -- When the file arrived (UTC).
    file_name VARCHAR NOT NULL,  -- The file's own name.
    sha256 VARCHAR NOT NULL,  -- The hash of the file's bytes, and its name in the archive.
    bytes BIGINT NOT NULL,  -- The file's size.
    origin VARCHAR NOT NULL,  -- The address or path that the file came from.
    source VARCHAR NOT NULL,  -- The source that brought the file; empty if it was added by hand.
    series VARCHAR,  -- The series that the user named for it, if any.
    all_pages BOOLEAN NOT NULL,  -- Whether the tables of every page were asked for.
    outcome VARCHAR NOT NULL,  -- loaded, copy (of a file already held) or set aside.
    content VARCHAR NOT NULL,  -- indices, figures, pdf or text; empty if it could not be told.
    document VARCHAR,  -- The document that it is a version or a copy of.
    reason VARCHAR NOT NULL,  -- Why it was set aside.
    values_held VARCHAR  -- For an index file, each series' first date, last date and count, as JSON.
);

-- Index values as stored. Read them through index_values and index_vintages.
CREATE TABLE observations (
    series VARCHAR NOT NULL,  -- The series, such as sbi/mclr/1y or wpi/2011-12/1000000000.
    date DATE NOT NULL,  -- The day that a rate took effect; the 1st for a monthly value.
    value DOUBLE NOT NULL,  -- Per cent for a rate, points for a price index.
    vintage INTEGER NOT NULL,  -- 1 for the first value seen; each revision adds one.
    is_latest BOOLEAN NOT NULL,  -- Whether no later vintage has replaced it.
    is_reference BOOLEAN NOT NULL,  -- Whether it comes from the reference set in the package.
    delivery_id INTEGER NOT NULL  -- The delivery that brought it.
);

-- The current version of each document as it was read. Read it through documents.
CREATE TABLE readings (
    document VARCHAR NOT NULL,  -- The document's file name; a second file of that name gets ~2.
    sha256 VARCHAR NOT NULL,  -- The hash of the file's bytes, and its name in the archive.
    delivery_id INTEGER NOT NULL,  -- The delivery that brought this version.
    content VARCHAR NOT NULL,  -- The form that it came in: pdf, text or figures.
    is_reference BOOLEAN NOT NULL,  -- Whether it comes from the reference set in the package.
    kind VARCHAR NOT NULL,  -- generic, true-up, retail, transmission, paper and so on.
    regulator VARCHAR NOT NULL,  -- The commission that issued it; empty if it does not say.
    case_number VARCHAR NOT NULL,  -- Its case or petition number.
    date DATE,  -- The date of the order.
    stage VARCHAR NOT NULL,  -- draft or final.
    pages INTEGER,  -- Its number of pages; NULL for a text with no page breaks.
    unread_pages VARCHAR NOT NULL,  -- Scanned pages that no OCR has read, as JSON.
    ocr_pages VARCHAR NOT NULL,  -- Pages that were read by OCR, as JSON.
    figures_found INTEGER NOT NULL,  -- Printed numbers whose meaning was found.
    all_pages BOOLEAN NOT NULL,  -- Whether the tables of every page are stored.
    reader_version VARCHAR NOT NULL,  -- A hash of the code and vocabulary that read it.
    superseded_by VARCHAR  -- For a reference entry, the real document that stands in its place.
);

-- The tables found in each document. Pages with no sign of a calculation need `add --all-pages`.
CREATE TABLE tables (
    document VARCHAR NOT NULL,  -- The document.
    table_number INTEGER NOT NULL,  -- The table, counted from 1 in reading order.
    page INTEGER,  -- The page of the file, counted from 1.
    line INTEGER,  -- The line, in a text conversion.
    row_count INTEGER NOT NULL,  -- Its number of rows.
    column_count INTEGER NOT NULL,  -- Its number of columns.
    method VARCHAR NOT NULL,  -- How it was read: text, ocr or conversion.
    box DOUBLE[4]  -- Left, top, right and bottom, in points from the top left of the page.
);

-- The cells of those tables that are not empty.
CREATE TABLE cells (
    document VARCHAR NOT NULL,  -- The document.
    table_number INTEGER NOT NULL,  -- The table.
    page INTEGER,  -- The page of the file, counted from 1.
    row_number INTEGER NOT NULL,  -- The row, counted from 1.
    column_number INTEGER NOT NULL,  -- The column, counted from 1.
    text VARCHAR NOT NULL,  -- The cell as printed.
    doubtful BOOLEAN NOT NULL,  -- Whether OCR was unsure of it.
    box DOUBLE[4]  -- Left, top, right and bottom, in points from the top left of the page.
);

-- Every printed number whose meaning was found, as it was read. Corrections leave it alone.
CREATE TABLE figures (
    document VARCHAR NOT NULL,  -- The document.
    figure_id VARCHAR NOT NULL,  -- The figure's name in its document.
    check_id VARCHAR NOT NULL,  -- The id that `review` takes, also for an input that has no check.
    position INTEGER NOT NULL,  -- The order in which it was read.
    case_name VARCHAR NOT NULL,  -- The technology or project; empty for the whole document.
    quantity VARCHAR NOT NULL,  -- What the number is, such as levelised_tariff.
    year INTEGER,  -- The year of operation, in a schedule.
    period VARCHAR NOT NULL,  -- The financial year, month, day or span that it is for.
    value DOUBLE,  -- The number as printed (12.56 for 12.56%); NULL if the text is no number.
    decimals INTEGER NOT NULL,  -- The decimals that are printed.
    unit VARCHAR NOT NULL,  -- The printed unit.
    page INTEGER,  -- The page of the file, counted from 1.
    line INTEGER,  -- The line, in a text conversion.
    box DOUBLE[4],  -- Left, top, right and bottom, in points from the top left of the page.
    raw VARCHAR NOT NULL,  -- The text that was read.
    label VARCHAR NOT NULL,  -- The row or column heading as printed.
    place VARCHAR NOT NULL,  -- prose, assumptions, schedule, summary or table.
    party VARCHAR NOT NULL,  -- Whose figure it is: commission or petitioner.
    method VARCHAR NOT NULL,  -- How it was read: text, ocr, conversion or entered.
    damage VARCHAR NOT NULL,  -- Why the reading is in doubt, if it is.
    group_name VARCHAR NOT NULL,  -- Ties together the figures of one table or statement.
    terms VARCHAR NOT NULL  -- What the words around it specify, as JSON.
);

-- Places that could not be audited, so that silence is not read as approval.
CREATE TABLE gaps (
    document VARCHAR NOT NULL,  -- The document.
    page INTEGER,  -- The page of the file, counted from 1.
    line INTEGER,  -- The line, in a text conversion.
    kind VARCHAR NOT NULL,  -- Such as scanned, or not understood.
    detail VARCHAR NOT NULL,  -- What stands there.
    found_by VARCHAR NOT NULL,  -- reading or audit.
    position INTEGER NOT NULL  -- The order in which it was found.
);

-- What each document's audit rests on, so that it is redone only when that changes.
CREATE TABLE audits (
    document VARCHAR NOT NULL,  -- The document.
    run_id INTEGER NOT NULL,  -- The run that computed the checks.
    audit_version VARCHAR NOT NULL,  -- A hash of the code that computed them.
    norms_version VARCHAR NOT NULL,  -- A hash of the rulebooks' norms that govern the document.
    corrections VARCHAR NOT NULL,  -- A hash of the auditors' corrections to it.
    questions VARCHAR NOT NULL,  -- What the audit asked of the index series, as JSON.
    answers VARCHAR NOT NULL,  -- A hash of the answers.
    failure VARCHAR NOT NULL,  -- Why the audit broke off, if it did.
    agrees INTEGER NOT NULL,  -- Figures whose recomputed value rounds to the printed one.
    rounding INTEGER NOT NULL,  -- Figures that the rounding of their inputs covers.
    explained INTEGER NOT NULL,  -- Figures that a convention or an earlier vintage reproduces.
    discrepancies INTEGER NOT NULL,  -- Figures that disagree, roots and consequences together.
    root_discrepancies INTEGER NOT NULL,  -- Findings: discrepancies that are not inherited.
    unreadable INTEGER NOT NULL,  -- Figures whose text or reading is in doubt.
    unchecked INTEGER NOT NULL  -- Figures that lack an input.
);

-- Checks as stored. Read them through checks, which adds the auditors' decisions.
CREATE TABLE verdicts (
    check_id VARCHAR NOT NULL,  -- The check. It stays the same across runs and rebuilds.
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The technology or project; empty for the whole document.
    quantity VARCHAR NOT NULL,  -- What the number is, such as levelised_tariff.
    year INTEGER,  -- The year of operation, in a schedule.
    period VARCHAR NOT NULL,  -- The financial year, month, day or span that it is for.
    page INTEGER,  -- The page of the file, counted from 1.
    line INTEGER,  -- The line, in a text conversion.
    published DOUBLE,  -- The number as printed (12.56 for 12.56%), or as an auditor corrected it.
    decimals INTEGER NOT NULL,  -- The decimals that are printed.
    recomputed DOUBLE,  -- From the official series and the stated norms; same unit, unrounded.
    unit VARCHAR NOT NULL,  -- The printed unit.
    verdict VARCHAR NOT NULL,  -- agrees, rounding, explained, discrepancy, unreadable or unchecked.
    is_root BOOLEAN NOT NULL,  -- Whether it is a discrepancy that no other one accounts for.
    caused_by VARCHAR,  -- The check_id of the root that it inherits from.
    tariff_impact DOUBLE,  -- The effect in Rs/kWh, printed minus right; NULL if unknown.
    rupees_per_mw_year DOUBLE,  -- That effect in rupees a year for each MW.
    explanation VARCHAR NOT NULL,  -- The verdict in plain words.
    from_printed DOUBLE,  -- The value from the printed figures that it is made of.
    low DOUBLE,  -- The least value that the rounding of the inputs allows.
    high DOUBLE,  -- The greatest value that the rounding of the inputs allows.
    convention VARCHAR NOT NULL,  -- The convention that the recomputation follows.
    hypothesis VARCHAR NOT NULL,  -- A slip that would give the printed value.
    reason VARCHAR NOT NULL,  -- Why it is unreadable or unchecked.
    label VARCHAR NOT NULL,  -- The row or column heading as printed.
    raw VARCHAR NOT NULL,  -- The text that was read, which a correction leaves alone.
    place VARCHAR NOT NULL,  -- prose, assumptions, schedule, summary or table.
    party VARCHAR NOT NULL,  -- Whose figure it is: commission or petitioner.
    method VARCHAR NOT NULL,  -- How it was read: text, ocr, conversion or entered.
    figure_id VARCHAR NOT NULL,  -- Its row in figures.
    step VARCHAR NOT NULL  -- The key of its row in steps.
);

-- The derivations. Following inputs from a check's step ends at pages and index values.
CREATE TABLE steps (
    document VARCHAR NOT NULL,  -- The document.
    key VARCHAR NOT NULL,  -- The step's name in its document.
    label VARCHAR NOT NULL,  -- What it works out, in words.
    value DOUBLE,  -- Its result.
    unit VARCHAR NOT NULL,  -- The result's unit.
    origin VARCHAR NOT NULL,  -- formula, stated, official, rulebook or missing.
    formula VARCHAR NOT NULL,  -- The formula in words.
    worked VARCHAR NOT NULL,  -- The formula with the numbers put in.
    inputs VARCHAR[] NOT NULL,  -- The keys of the steps that it uses.
    figure_id VARCHAR,  -- Where the document prints it.
    source VARCHAR NOT NULL,  -- The rulebook's clause, or what is missing.
    series VARCHAR,  -- The series, for an official value.
    date DATE,  -- The date of that value.
    vintage INTEGER  -- The vintage of that value.
);

-- The tariff models that documents set up.
CREATE TABLE cases (
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The technology or project.
    position INTEGER NOT NULL,  -- Its place among the document's cases.
    published DOUBLE,  -- The levelised tariff that the order prints, in Rs/kWh.
    recomputed DOUBLE,  -- The levelised tariff on the data of the order's own date, in Rs/kWh.
    model VARCHAR NOT NULL  -- The inputs, conventions and index rules, as JSON.
);

-- Each case solved on the latest indices, as stored. Read it through current_tariffs.
CREATE TABLE solved_cases (
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The technology or project.
    tariff DOUBLE,  -- The levelised tariff on the latest indices, in Rs/kWh.
    as_of DATE,  -- How far the least recent series used reaches; NULL if none is used.
    note VARCHAR NOT NULL,  -- Which inputs follow which series, and what is lacking.
    questions VARCHAR NOT NULL,  -- What the case asked of the index series, as JSON.
    answers VARCHAR NOT NULL  -- A hash of the answers.
);

-- A row for a check's first result, and one for each change to it.
CREATE TABLE verdict_history (
    run_id INTEGER NOT NULL,  -- The run.
    document VARCHAR NOT NULL,  -- The document.
    check_id VARCHAR NOT NULL,  -- The check.
    case_name VARCHAR NOT NULL,  -- The technology or project; empty for the whole document.
    quantity VARCHAR NOT NULL,  -- What the number is.
    published DOUBLE,  -- The number as printed.
    verdict VARCHAR,  -- The verdict from this run on; NULL if the check is gone.
    recomputed DOUBLE,  -- The recomputed value from this run on.
    is_root BOOLEAN,  -- Whether it is a root discrepancy from this run on.
    previous_verdict VARCHAR,  -- The verdict before; NULL if the check is new.
    previous_recomputed DOUBLE,  -- The recomputed value before.
    was_root BOOLEAN,  -- Whether it was a root discrepancy before.
    cause VARCHAR NOT NULL,  -- What made it change, in words.
    cause_series VARCHAR,  -- The series of the index value that caused it, if one did.
    cause_date DATE,  -- The date of that value; the latest, if there were several.
    cause_value DOUBLE  -- That value.
);

-- A row for a case's first current tariff, and one for each change to it.
CREATE TABLE tariff_history (
    run_id INTEGER NOT NULL,  -- The run.
    document VARCHAR NOT NULL,  -- The document.
    case_name VARCHAR NOT NULL,  -- The technology or project.
    recomputed DOUBLE,  -- The levelised tariff on the indices held in that run, in Rs/kWh.
    previous_recomputed DOUBLE,  -- The tariff before; NULL if the case is new.
    as_of DATE,  -- How far the least recent series used reached.
    cause VARCHAR NOT NULL,  -- What made it change, in words.
    cause_series VARCHAR,  -- The series of the index value that caused it, if one did.
    cause_date DATE,  -- The date of that value; the latest, if there were several.
    cause_value DOUBLE  -- That value.
);

-- The auditors' entries, copied from reviews.jsonl, and whether each still holds.
CREATE TABLE reviews (
    review_id INTEGER NOT NULL,  -- The entry's place in reviews.jsonl.
    check_id VARCHAR NOT NULL,  -- The check or figure that it is about.
    document VARCHAR NOT NULL,  -- The document.
    quantity VARCHAR NOT NULL,  -- What the number is.
    decision VARCHAR NOT NULL,  -- confirmed, dismissed, corrected or withdrawn.
    note VARCHAR NOT NULL,  -- The auditor's reason.
    reviewer VARCHAR NOT NULL,  -- Who made the entry.
    reviewed_at TIMESTAMP NOT NULL,  -- When it was made (UTC).
    original_value DOUBLE,  -- The number that the auditor was shown.
    original_text VARCHAR NOT NULL,  -- The text that it had been read from.
    corrected_value DOUBLE,  -- The number that the page really prints, for a correction.
    state VARCHAR NOT NULL,  -- applies, replaced (by a later entry) or lapsed.
    lapsed_because VARCHAR NOT NULL  -- Why it no longer applies.
);
