-- Steps other than the audit that broke off for one document. Read it through failures.
CREATE TABLE faults (
    document VARCHAR NOT NULL,  -- The document.
    step VARCHAR NOT NULL,  -- reading (again; the last results stand), load, audit, tariffs or charges.
    cause VARCHAR NOT NULL  -- Why it broke off.
);
