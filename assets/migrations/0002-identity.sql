-- Format 2. docs/file-format.md explains each column.

ALTER TABLE operation ADD COLUMN mark TEXT;
ALTER TABLE operation ADD COLUMN source TEXT;

CREATE INDEX subject_temp_parents ON subject (id) WHERE temp_parent;
CREATE INDEX operation_loads ON operation (id) WHERE kind = 'load';
