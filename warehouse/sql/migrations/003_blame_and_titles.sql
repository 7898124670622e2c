ALTER TABLE reviews
    ADD COLUMN blamed_check_id VARCHAR  -- The figure to which the auditor moved the blame, by its check_id in figures.
;

ALTER TABLE reviews
    ADD COLUMN blamed_value DOUBLE  -- That figure as the auditor was shown it.
;

ALTER TABLE reviews
    ADD COLUMN should_be DOUBLE  -- What that figure should be, in its own unit; NULL if it is not known.
;

ALTER TABLE relations
    ADD COLUMN would_be VARCHAR  -- If it is broken, the value of each of its figures that would mend it, as JSON.
;

ALTER TABLE readings
    ADD COLUMN title VARCHAR DEFAULT ''  -- What its cover says that it is about; empty if it does not say.
;

ALTER TABLE readings
    ADD COLUMN commission VARCHAR DEFAULT ''  -- The commission's name in full, as the document prints it.
;
