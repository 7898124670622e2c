ALTER TABLE figures
    ADD COLUMN passage VARCHAR DEFAULT ''  -- Where it stands: cover, appearances, objection, quotation, example, analysis, annexure or schedule; else empty.
;
ALTER TABLE figures
    ADD COLUMN table_role VARCHAR DEFAULT ''  -- Of its table: summary, working, memo (an allocation) or comparison; else empty.
;
ALTER TABLE readings
    ALTER COLUMN licensee SET DEFAULT ''  -- Whom it is for, by the one name of a known licensee or else as printed; several are parted by semicolons.
;
ALTER TABLE readings
    ALTER COLUMN kind SET NOT NULL  -- generic, true-up, retail, multi-year, transmission, generation, adoption, petition, paper or other.
;
