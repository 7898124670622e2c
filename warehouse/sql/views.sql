-- The verdict on every figure that can be recomputed.
CREATE OR REPLACE VIEW checks AS
SELECT
    v.* EXCLUDE (pinned, paragraph, entity, stage, difference_rupees, effect_rupees, aside, clues,
        cost_to_consumers, effect_on, parts, other_effect),
    r.decision AS review,  -- confirmed, dismissed, flagged (by an auditor) or corrected.
    r.note AS review_note,  -- The auditor's reason.
    r.reviewer, r.reviewed_at,
    v.pinned, v.paragraph, v.entity, v.stage, v.difference_rupees, v.effect_rupees,
    r.blamed_check_id, r.should_be, v.aside, v.clues, v.cost_to_consumers, v.effect_on,
    v.parts, v.other_effect
FROM verdicts v
LEFT JOIN (
    SELECT
        check_id,
        first(decision ORDER BY rank) FILTER (decision <> 'blamed') AS decision,
        first(note ORDER BY rank) FILTER (decision <> 'blamed') AS note,
        first(reviewer ORDER BY rank) FILTER (decision <> 'blamed') AS reviewer,
        first(reviewed_at ORDER BY rank) FILTER (decision <> 'blamed') AS reviewed_at,
        max(blamed_check_id) AS blamed_check_id,
        first(should_be ORDER BY decision <> 'blamed')
            FILTER (decision IN ('blamed', 'flagged')) AS should_be
    FROM (
        SELECT *, CASE decision WHEN 'corrected' THEN 2 WHEN 'flagged' THEN 1 ELSE 0 END AS rank
        FROM reviews
    )
    WHERE state = 'applies' AND decision <> 'withdrawn'
    GROUP BY check_id
) r ON r.check_id = v.check_id;

-- The findings: root discrepancies, largest effect first. A dismissed one stays, with its review.
CREATE OR REPLACE VIEW discrepancies AS
SELECT *
FROM checks
WHERE verdict = 'discrepancy' AND is_root
ORDER BY
    aside IS NOT NULL,
    nullif(abs(tariff_impact), 0) DESC NULLS LAST,
    coalesce(abs(effect_rupees), 0) DESC,
    coalesce(effect_on, '') <> '' DESC,
    effect_rupees IS NULL AND tariff_impact IS NULL DESC,
    abs(difference_rupees) DESC NULLS LAST,
    abs(published - recomputed) / greatest(abs(published), abs(recomputed), 1e-9) DESC,
    document, page, check_id;

-- The findings in the few columns that a person reads, in the order of discrepancies.
-- Where an auditor has moved the blame, the place and the values are those of the figure blamed.
CREATE OR REPLACE VIEW findings AS
SELECT
    d.check_id, d.document,
    if(f.check_id IS NULL, d.page, f.page) AS page,
    if(f.check_id IS NULL, d.paragraph, f.paragraph) AS paragraph,
    if(f.check_id IS NULL, d.published, b.blamed_value) AS published,
    if(d.blamed_check_id IS NULL, round(d.recomputed, d.decimals),
        round(d.should_be, coalesce(f.decimals, d.decimals)))
        AS recomputed,  -- What it should be, to the printed decimals.
    if(f.check_id IS NULL, d.unit, f.unit) AS unit,
    d.pinned OR d.blamed_check_id IS NOT NULL AS pinned,
    CAST(round(if(d.blamed_check_id IS NULL, d.effect_rupees, p.effect_rupees)) AS HUGEINT)
        AS effect_rupees
FROM (SELECT *, row_number() OVER () AS position FROM discrepancies) d
LEFT JOIN reviews b ON b.check_id = d.check_id AND b.decision = 'blamed' AND b.state = 'applies'
LEFT JOIN figures f ON f.check_id = d.blamed_check_id AND f.figure_id <> d.figure_id
LEFT JOIN blame_prices p ON p.check_id = d.check_id
ORDER BY d.position;

-- What is worth a look but is not known to be an error, each document's most pressing first.
-- No count of findings includes a question, until an auditor adopts it: its review is then flagged.
-- A dismissed one stays, with its review.
CREATE OR REPLACE VIEW questions AS
SELECT
    q.check_id, q.document, c.page, c.published, q.explanation, q.worth, q.rank, q.kind, q.clause,
    q.expected, c.unit, c.paragraph, c.line, q.chance, c.figure_id, q.other_figure_ids, c.review,
    q.parts
FROM raised_questions q
JOIN checks c ON c.document = q.document AND c.check_id = q.check_id
ORDER BY q.document, q.rank;

-- For each finding that is not pinned, the figures that could be the slip, the likeliest first.
CREATE OR REPLACE VIEW suspects AS
SELECT
    s.check_id, s.document, f.page, f.paragraph, f.label,
    f.value AS published,  -- The candidate as printed.
    s.would_be, f.unit, s.chance, s.figure_id,
    f.check_id AS suspect_id,  -- The id that `review --blame` takes.
    r.check_id IS NOT NULL AS blamed  -- Whether an auditor has put the blame on it.
FROM suspicions s
JOIN figures f ON f.document = s.document AND f.figure_id = s.figure_id
LEFT JOIN reviews r
    ON r.check_id = s.check_id AND r.blamed_check_id = f.check_id AND r.state = 'applies'
ORDER BY s.document, s.check_id, s.chance DESC;

-- Every printed amount other than a zero, and what the audit can say of it. No review makes an
-- amount tied: if its finding is dismissed, or the blame is moved away from it, it is in doubt.
-- So is one that is questioned, or fails its relation without being accused. A broken relation ties
-- its figures only once a slip in one of them accounts for it.
CREATE OR REPLACE VIEW amounts AS
SELECT
    f.document, f.figure_id, f.check_id, f.page, f.line, f.box, f.paragraph, f.label, f.value,
    f.decimals, f.unit, f.raw,
    CASE max(m.rank)
        WHEN 3 THEN 'wrong' WHEN 2 THEN 'in doubt' WHEN 1 THEN 'tied' ELSE 'unchecked'
    END AS state  -- wrong (pinned or blamed, or follows from that), in doubt, tied or unchecked.
FROM figures f
LEFT JOIN (
    SELECT v.document, v.figure_id, CASE
        WHEN v.verdict = 'discrepancy' AND root.review IS DISTINCT FROM 'dismissed'
            AND coalesce(root.blamed_check_id = root.check_id, root.pinned) THEN 3
        WHEN v.verdict IN ('discrepancy', 'unreadable') THEN 2
        WHEN v.verdict <> 'unchecked' THEN 1
    END AS rank
    FROM verdicts v
    LEFT JOIN checks root
        ON root.document = v.document AND root.check_id = coalesce(v.caused_by, v.check_id)
    UNION ALL
    SELECT c.document, b.figure_id, if(c.review = 'dismissed', 2, 3)
    FROM checks c
    JOIN figures b ON b.document = c.document AND b.check_id = c.blamed_check_id
    UNION ALL
    SELECT q.document, q.figure_id, 3
    FROM consequences q
    JOIN checks c ON c.document = q.document AND c.check_id = q.check_id
    WHERE c.should_be IS NOT NULL AND c.review IS DISTINCT FROM 'dismissed'
        AND q.is_blamed = (c.blamed_check_id IS NOT NULL)
    UNION ALL SELECT document, figure_id, 2 FROM suspicions
    UNION ALL SELECT document, figure_id, 2 FROM questions
    UNION ALL SELECT document, unnest(figure_ids), 1 FROM relations WHERE holds
    UNION ALL
    SELECT r.document, unnest(r.figure_ids), 1
    FROM (SELECT *, unnest(figure_ids) AS member FROM relations WHERE NOT holds) r
    JOIN checks v ON v.document = r.document AND v.figure_id = r.member
    WHERE v.verdict = 'discrepancy' AND v.pinned IS DISTINCT FROM false
        AND v.review IS DISTINCT FROM 'dismissed'
    UNION ALL
    SELECT r.document, v.figure_id, 2
    FROM relations r
    JOIN verdicts v ON v.document = r.document AND v.figure_id = r.figure_ids[1]
    WHERE NOT r.holds AND v.verdict = 'unchecked'
) m ON m.document = f.document AND m.figure_id = f.figure_id
WHERE f.value IS DISTINCT FROM 0
GROUP BY
    f.document, f.figure_id, f.check_id, f.page, f.line, f.box, f.paragraph, f.label, f.value,
    f.decimals, f.unit, f.raw;

-- Every vintage of every index value, with when and where it was first seen.
CREATE OR REPLACE VIEW index_vintages AS
SELECT
    o.series, o.date, o.value, o.vintage, o.is_latest,
    d.received_at AS seen_at,  -- When this vintage was first seen (UTC).
    d.source, d.origin, d.file_name, d.sha256, o.is_reference
FROM observations o
JOIN deliveries d ON d.delivery_id = o.delivery_id;

-- The latest vintage of every index value.
CREATE OR REPLACE VIEW index_values AS
SELECT series, date, value, vintage
FROM observations
WHERE is_latest;

-- Each case under its own order's rules on the latest indices. One whose model does not give the audited tariff has no tariff of ours, and its note says why.
CREATE OR REPLACE VIEW current_tariffs AS
SELECT
    c.document, c.case_name, c.published,
    s.tariff AS recomputed,  -- The levelised tariff on the latest indices, in Rs/kWh.
    s.as_of,
    c.recomputed AS at_order_date,  -- The levelised tariff on the data of the order's own date.
    coalesce(c.reason, s.note) AS note  -- Which index values were used, or why there is no tariff.
FROM (FROM cases UNION ALL BY NAME FROM unsolved_cases) c
LEFT JOIN solved_cases s ON s.document = c.document AND s.case_name = c.case_name
WHERE c.reason IS NOT NULL OR s.document IS NOT NULL
ORDER BY c.document, c.position;

-- Each asset's annual fixed charges at the MCLR of each year's own 1 April, as a true-up allows them.
CREATE OR REPLACE VIEW current_charges AS
SELECT s.* EXCLUDE (questions, answers)
FROM solved_charges s
JOIN assets a ON a.document = s.document AND a.case_name = s.case_name
ORDER BY s.document, a.position, s.period;

-- Each licensee's total requirement for each year, with its rates taken from the official series
-- by the order's own rules, at the dates that the true-up will use.
CREATE OR REPLACE VIEW current_arr AS
SELECT * EXCLUDE (case_name, questions, answers)
FROM solved_requirements
ORDER BY document, period, licensee = 'all', licensee;

-- Every version of every document. Earlier ones stay in the archive.
CREATE OR REPLACE VIEW document_versions AS
SELECT
    d.document,
    CAST(row_number() OVER (PARTITION BY d.document ORDER BY d.delivery_id) AS INTEGER)
        AS version,  -- Counted from 1; a changed file at the same address or path adds one.
    d.sha256, d.file_name, d.origin, d.source, d.received_at,
    coalesce(r.delivery_id = d.delivery_id AND r.superseded_by IS NULL, false)
        AS is_current,  -- Whether this is the version that is audited.
    r.superseded_by
FROM deliveries d
LEFT JOIN readings r ON r.document = d.document
WHERE d.outcome = 'loaded' AND d.document IS NOT NULL;

-- The documents that are audited, each in its current version.
CREATE OR REPLACE VIEW documents AS
SELECT
    r.document, r.sha256, r.kind, r.regulator, r.case_number, r.date, r.stage, r.pages,
    CASE
        WHEN a.failure <> '' THEN 'failed'
        WHEN a.agrees + a.rounding + a.explained + a.discrepancies > 0 THEN
            CASE WHEN r.unread_pages <> '[]' THEN 'partly read' ELSE 'audited' END
        WHEN r.unread_pages <> '[]' THEN 'needs ocr'
        ELSE 'nothing checked'
    END AS status,  -- audited, partly read (it has unread scans), needs ocr, nothing checked or failed.
    r.figures_found,
    a.agrees + a.rounding + a.explained + a.discrepancies
        AS figures_checked,  -- Figures that were recomputed and compared.
    a.root_discrepancies, v.version, v.file_name, v.origin, v.source, v.received_at,
    r.content, r.is_reference, a.failure, r.title, r.commission, r.licensee, r.period
FROM readings r
JOIN audits a ON a.document = r.document
JOIN document_versions v ON v.document = r.document AND v.is_current
ORDER BY r.document;

-- Each step that broke off for a document. The rest of its run was published.
CREATE OR REPLACE VIEW failures AS
SELECT document, step, cause FROM faults
UNION ALL
SELECT document, 'audit', failure
FROM audits
WHERE failure <> '' AND document NOT IN (SELECT document FROM faults WHERE step = 'load')
ORDER BY document, step;

-- For each document, what was checked and what was not.
CREATE OR REPLACE VIEW coverage AS
SELECT
    d.document, d.status, d.pages, d.figures_found, d.figures_checked,
    a.agrees, a.rounding, a.explained, a.discrepancies, a.root_discrepancies,
    a.unreadable, a.unchecked,
    CAST(r.unread_pages AS INTEGER[]) AS unread_pages,  -- Scanned pages that no OCR has read.
    CAST(r.ocr_pages AS INTEGER[]) AS ocr_pages,  -- Pages that were read by OCR.
    coalesce(g.gaps, 0) AS gaps,  -- Places that were not audited, apart from scanned pages.
    coalesce(g.gap_pages, []) AS gap_pages,  -- The pages of those places.
    a.amounts,
    a.amounts_tied  -- Amounts that are verified and in no doubt: those that `amounts` calls tied.
FROM documents d
JOIN audits a ON a.document = d.document
JOIN readings r ON r.document = d.document
LEFT JOIN (
    SELECT document, count(*) AS gaps, list_sort(list_distinct(list(page))) AS gap_pages
    FROM gaps
    WHERE kind <> 'scanned'
    GROUP BY document
) g ON g.document = d.document
ORDER BY d.document;

-- What changed in each run, and why. Of a check that is new, only a finding counts as a change.
CREATE OR REPLACE VIEW changes AS
SELECT
    h.run_id, runs.finished_at,
    CASE
        WHEN h.is_root AND NOT coalesce(h.was_root, false) THEN 'new finding'
        WHEN h.was_root AND NOT coalesce(h.is_root, false) THEN 'finding gone'
        WHEN h.verdict IS DISTINCT FROM h.previous_verdict THEN 'verdict'
        ELSE 'recomputed value'
    END AS change,  -- new finding, finding gone, verdict, recomputed value, current tariff, current charges or current requirement.
    h.document, h.case_name, h.quantity,
    h.check_id,  -- The check; NULL for a current tariff, charges or requirement.
    h.previous_verdict, h.verdict, h.previous_recomputed, h.recomputed,
    h.cause, h.cause_series, h.cause_date, h.cause_value,
    NULL AS period  -- Of current charges or a requirement, the financial year.
FROM verdict_history h
JOIN runs ON runs.run_id = h.run_id
WHERE h.is_root OR h.was_root OR (h.previous_verdict IS NOT NULL AND h.verdict IS NOT NULL)
UNION ALL
SELECT
    t.run_id, runs.finished_at,
    CASE
        WHEN t.is_requirement THEN 'current requirement'
        WHEN t.period IS NULL THEN 'current tariff'
        ELSE 'current charges'
    END,
    t.document, t.case_name,
    CASE
        WHEN t.is_requirement THEN 'total_arr'
        WHEN t.period IS NULL THEN 'levelised_tariff'
        ELSE 'annual_fixed_charges'
    END,
    NULL, NULL, NULL, t.previous_recomputed, t.recomputed,
    t.cause, t.cause_series, t.cause_date, t.cause_value, t.period
FROM tariff_history t
JOIN runs ON runs.run_id = t.run_id
WHERE abs(t.recomputed - t.previous_recomputed) > 1e-9;

-- How each source did the last time that it was asked.
CREATE OR REPLACE VIEW sources AS
SELECT
    source, run_id, checked_at, status, detail,
    max(checked_at) FILTER (WHERE status NOT IN ('failed', 'skipped')) OVER (PARTITION BY source)
        AS last_good_at  -- When it last answered well (UTC).
FROM source_runs
QUALIFY row_number() OVER (PARTITION BY source ORDER BY run_id DESC, checked_at DESC) = 1
ORDER BY source;

-- Files that were archived but not loaded, where nothing has come from that origin since.
CREATE OR REPLACE VIEW set_aside AS
SELECT received_at, file_name, origin, source, sha256, reason
FROM deliveries
QUALIFY outcome = 'set aside' AND delivery_id = max(delivery_id) OVER (PARTITION BY origin)
ORDER BY delivery_id DESC;

-- What each document claims and allows: one row for each document, licensee, period, stage, head
-- and category. Where the reading is unsure there is no row.
CREATE OR REPLACE VIEW facts AS
SELECT
    x.document, r.regulator, x.licensee, x.period, x.stage, x.head, x.category, x.value, x.unit,
    f.page, x.figure_id, f.check_id, f.paragraph, f.label,
    f.unit AS printed_unit,  -- The unit in which the document prints it.
    f.decimals, x.part_of, x.sign, x.printings
FROM found_facts x
JOIN readings r ON r.document = x.document
JOIN figures f ON f.document = x.document AND f.figure_id = x.figure_id
ORDER BY x.document, x.licensee, x.period, x.stage, f.position;

-- The heads that facts may have, the users' own among them.
CREATE OR REPLACE VIEW heads AS
SELECT * FROM head_definitions ORDER BY position;
