ALTER TABLE figures
    ADD COLUMN entity VARCHAR DEFAULT ''  -- The asset, unit or licensee that it is of.
;

ALTER TABLE figures
    ADD COLUMN stage VARCHAR DEFAULT ''  -- earlier (allowed by an earlier order), claimed, actual or allowed; empty if unknown.
;

ALTER TABLE figures
    ADD COLUMN paragraph VARCHAR DEFAULT ''  -- The order's own paragraph or table number; in a workbook, the sheet and cell.
;

ALTER TABLE figures
    ADD COLUMN caption VARCHAR DEFAULT ''  -- Its table's caption, or its section's heading.
;

ALTER TABLE figures
    ADD COLUMN topic VARCHAR DEFAULT ''  -- The caption's words, in the vocabulary's spelling.
;

ALTER TABLE figures
    ADD COLUMN row_heading VARCHAR  -- Its row's place, words and roles, as JSON; NULL outside a table.
;

ALTER TABLE figures
    ADD COLUMN column_heading VARCHAR  -- The same of its column.
;

ALTER TABLE figures
    ADD COLUMN rows_spanned INTEGER DEFAULT 1  -- The rows that its cell covers.
;

ALTER TABLE figures
    ADD COLUMN columns_spanned INTEGER DEFAULT 1  -- The columns that its cell covers.
;

ALTER TABLE figures
    ADD COLUMN mention VARCHAR  -- Its sentence and its place in it, as JSON; NULL in a table.
;

ALTER TABLE figures
    ADD COLUMN footnote VARCHAR DEFAULT ''  -- The note that its mark points to.
;

ALTER TABLE verdicts
    ADD COLUMN pinned BOOLEAN  -- For a root, whether the evidence singles out this figure; if not, see suspects.
;

ALTER TABLE verdicts
    ADD COLUMN paragraph VARCHAR DEFAULT ''  -- The order's own paragraph or table number; in a workbook, the sheet and cell.
;

ALTER TABLE verdicts
    ADD COLUMN entity VARCHAR DEFAULT ''  -- The asset, unit or licensee that it is of.
;

ALTER TABLE verdicts
    ADD COLUMN stage VARCHAR DEFAULT ''  -- earlier (allowed by an earlier order), claimed, actual or allowed; empty if unknown.
;

ALTER TABLE verdicts
    ADD COLUMN difference_rupees DOUBLE  -- Printed minus recomputed, in rupees; NULL if it is not money.
;

ALTER TABLE verdicts
    ADD COLUMN effect_rupees DOUBLE  -- What a root does to the amounts finally approved: 0 if it goes no further; NULL if unknown.
;

ALTER TABLE audits
    ADD COLUMN amounts INTEGER  -- Amounts printed, other than zeros; NULL until an audit has counted them.
;

ALTER TABLE audits
    ADD COLUMN amounts_tied INTEGER  -- Amounts that are in at least one admitted relation.
;

UPDATE verdicts SET pinned = false WHERE is_root;

-- The relations between a document's figures that the audit admitted.
CREATE TABLE relations (
    document VARCHAR NOT NULL,  -- The document.
    relation_number INTEGER NOT NULL,  -- The relation, counted from 1.
    source VARCHAR NOT NULL,  -- stated, arithmetic, carried, repeated, official, model or earlier order.
    figure_ids VARCHAR[] NOT NULL,  -- The figures that it ties, its result first.
    holds BOOLEAN NOT NULL,  -- Whether it holds on the figures as printed.
    evidence DOUBLE NOT NULL,  -- The natural logarithm of the odds that the author meant it.
    worked VARCHAR NOT NULL  -- The relation with the numbers put in.
);

-- The candidates for findings that are not pinned, as stored. Read them through suspects.
CREATE TABLE suspicions (
    check_id VARCHAR NOT NULL,  -- The finding.
    document VARCHAR NOT NULL,  -- The document.
    figure_id VARCHAR NOT NULL,  -- The candidate's row in figures.
    would_be DOUBLE NOT NULL,  -- The value of the candidate that would mend the finding.
    chance DOUBLE NOT NULL  -- The audit's estimate that this is the slip, from 0 to 1.
);
