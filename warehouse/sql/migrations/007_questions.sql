-- What is worth a look but is no finding, as stored. Read it through questions.
CREATE TABLE raised_questions (
    check_id VARCHAR NOT NULL,  -- The check of the figure that is asked about.
    document VARCHAR NOT NULL,  -- The document.
    rank INTEGER NOT NULL,  -- Its place among the document's questions, counted from 1.
    kind VARCHAR NOT NULL,  -- mismatch (which may be meant), choice (an arguable one) or outlier.
    explanation VARCHAR NOT NULL,  -- What is printed, and why we ask.
    clause VARCHAR NOT NULL,  -- The clause that bears on it; empty if none does.
    expected DOUBLE,  -- What the figure would otherwise be, in its own unit; NULL if unknown.
    worth DOUBLE,  -- Rupees that consumers pay for it: negative if they pay less; NULL if unknown.
    chance DOUBLE NOT NULL,  -- The audit's estimate that it is an error, from 0 to 1.
    other_figure_ids VARCHAR NOT NULL  -- The figures to read beside it, as JSON.
);

ALTER TABLE verdicts
    ADD COLUMN aside VARCHAR  -- Why a finding stays out of summaries and letters: last digit, or noted (by the order itself); else NULL.
;

ALTER TABLE verdicts
    ADD COLUMN clues VARCHAR  -- For a finding or a question, what each clue added to the log odds of an error, as JSON.
;

ALTER TABLE relations
    ADD COLUMN rule VARCHAR DEFAULT ''  -- The rule that proposed it, such as sum or share.
;
