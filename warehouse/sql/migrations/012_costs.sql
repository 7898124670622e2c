ALTER TABLE verdicts
    ADD COLUMN cost_to_consumers DOUBLE  -- Rupees that consumers pay because of a root: positive if more, negative if less, 0 if it goes no further; NULL if unknown.
;

ALTER TABLE verdicts
    ADD COLUMN effect_on VARCHAR  -- The approved amount that a root moves, in words; NULL if none is known to.
;
