-- Facts about this file: its format_version, and how much of the journal it holds.
CREATE TABLE IF NOT EXISTS meta (
    key VARCHAR NOT NULL,  -- The fact's name.
    value VARCHAR NOT NULL  -- Its value.
);
