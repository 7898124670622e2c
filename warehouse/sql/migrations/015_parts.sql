ALTER TABLE verdicts
    ADD COLUMN parts VARCHAR  -- For a finding, its explanation as JSON pairs of a role and its sentences; NULL if an earlier release worded it.
;

ALTER TABLE verdicts
    ADD COLUMN other_effect VARCHAR  -- As JSON, an amount and the rupees by which a root makes it too high: claimed (by a petition), or if_so (if no other suspect is the slip); else NULL.
;

ALTER TABLE raised_questions
    ADD COLUMN parts VARCHAR  -- Its explanation as JSON pairs of a role and its sentences; NULL if an earlier release worded it.
;

ALTER TABLE blame_prices
    ADD COLUMN other_effect VARCHAR  -- As in checks, for the figure that is blamed.
;
