ALTER TABLE readings
    ADD COLUMN licensee VARCHAR DEFAULT ''  -- Whom it is for, as printed; empty if it does not say, or is for several.
;

ALTER TABLE readings
    ADD COLUMN period VARCHAR DEFAULT ''  -- The financial year that it is for, or the first and the last of several.
;

ALTER TABLE audits
    ADD COLUMN earlier_version VARCHAR DEFAULT ''  -- A hash of the earlier orders that it was held against; empty if none.
;

-- Each order with the same licensee's earlier orders that its opening balances are held against.
CREATE TABLE earlier_orders (
    document VARCHAR NOT NULL,  -- The later order.
    earlier_document VARCHAR NOT NULL  -- The earlier order.
);
