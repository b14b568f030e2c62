-- Format 3. docs/file-format.md explains each table.

ALTER TABLE operation ADD COLUMN reason TEXT;
ALTER TABLE operation ADD COLUMN approved_by TEXT;
CREATE INDEX operation_by_approver ON operation (approved_by, id) WHERE approved_by NOTNULL;
CREATE INDEX operation_by_undone ON operation (undoes) WHERE undoes NOTNULL;
CREATE INDEX operation_by_time ON operation (time);

-- Threads and requests. They are no part of the vocabulary, and are not logged. ------------------

CREATE TABLE thread (
    id        INTEGER PRIMARY KEY,
    subject   INTEGER NOT NULL,
    author    TEXT NOT NULL,
    addressee TEXT,
    state     TEXT NOT NULL
) STRICT;
CREATE INDEX thread_by_state ON thread (state);

CREATE TABLE thread_subject (
    subject INTEGER NOT NULL,
    thread  INTEGER NOT NULL,
    PRIMARY KEY (subject, thread)
) STRICT, WITHOUT ROWID;
CREATE INDEX subjects_of_thread ON thread_subject (thread);

CREATE TABLE remark (
    id     INTEGER PRIMARY KEY,
    thread INTEGER NOT NULL,
    user   TEXT NOT NULL,
    time   TEXT NOT NULL,
    act    TEXT NOT NULL,
    text   TEXT NOT NULL
) STRICT;
CREATE INDEX remark_by_thread ON remark (thread);

CREATE TABLE request (
    thread      INTEGER PRIMARY KEY,
    asked_after INTEGER NOT NULL,
    approved_as INTEGER,
    summary     TEXT NOT NULL,
    differences TEXT NOT NULL,
    change      TEXT NOT NULL
) STRICT;

CREATE TABLE unread (
    user   TEXT NOT NULL,
    thread INTEGER NOT NULL,
    PRIMARY KEY (user, thread)
) STRICT, WITHOUT ROWID;

CREATE TABLE seen (
    subject   INTEGER NOT NULL,
    user      TEXT NOT NULL,
    operation INTEGER NOT NULL,
    PRIMARY KEY (subject, user)
) STRICT, WITHOUT ROWID;

-- What the log needs to give any earlier state -----------------------------------------------------

CREATE INDEX change_by_entry ON entry_change (file, code, operation);

CREATE TABLE published_range (
    operation INTEGER NOT NULL,
    first     INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    PRIMARY KEY (operation, first)
) STRICT, WITHOUT ROWID;

CREATE TABLE unloaded (
    id        INTEGER PRIMARY KEY,
    operation INTEGER NOT NULL,
    subject   INTEGER NOT NULL,
    record    TEXT NOT NULL
) STRICT;
CREATE INDEX unloaded_by_operation ON unloaded (operation, subject);

-- Other vocabularies -------------------------------------------------------------------------------

CREATE TABLE reference (code TEXT PRIMARY KEY COLLATE NOCASE, entry TEXT NOT NULL) STRICT;
CREATE TABLE sighting (code TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;
CREATE TABLE decision (code TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;

WITH linked AS MATERIALIZED (
    SELECT id, details FROM subject
    WHERE (details GLOB '*"mappings"*' OR details GLOB '*"code"*' OR details GLOB '*"tgn:*') AND json_valid(details)
), lists (list) AS (VALUES ('$.roles'), ('$.nationalities'), ('$.place_types'), ('$.events')),
attribute AS (SELECT linked.id, value FROM linked, lists, json_each(details, list)),
life AS (SELECT linked.id, value FROM linked, json_each(details, '$.biographies')),
value (id, text, link) AS (
    SELECT id, value ->> 'text', value ->> 'code' FROM attribute
    UNION ALL SELECT id, value ->> 'place', NULL FROM attribute
    UNION ALL SELECT id, value ->> 'birth_place', NULL FROM life
    UNION ALL SELECT id, value ->> 'death_place', NULL FROM life
)
INSERT OR IGNORE INTO pointer
SELECT 'mapping', value ->> 'target', linked.id FROM linked, json_each(details, '$.mappings') WHERE instr(value ->> 'target', ':')
UNION ALL SELECT 'value', iif(instr(link, ':'), link, text), id FROM value WHERE text <> '' AND (instr(link, ':') OR text GLOB 'tgn:*');
