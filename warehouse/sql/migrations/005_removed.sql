ALTER TABLE deliveries
    ALTER COLUMN outcome SET NOT NULL;  -- loaded, copy (of a file already held), set aside or removed.
