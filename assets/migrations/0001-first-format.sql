-- Format 1. docs/file-format.md explains each table.

CREATE TABLE setting (
    name  TEXT PRIMARY KEY,
    value ANY NOT NULL
) STRICT, WITHOUT ROWID;

-- Records ---------------------------------------------------------------------------------------

CREATE TABLE subject (
    id               INTEGER PRIMARY KEY,
    version          INTEGER NOT NULL,
    origin           TEXT NOT NULL,
    record_type      TEXT NOT NULL,
    merged_status    TEXT NOT NULL,
    published_status TEXT NOT NULL,
    review_status    TEXT NOT NULL,
    candidate_status TEXT NOT NULL,
    temp_parent      INTEGER NOT NULL,
    retired          INTEGER NOT NULL,
    details          TEXT
) STRICT;
CREATE INDEX subject_candidates ON subject (id) WHERE candidate_status = 'C';
CREATE INDEX subject_sign_offs ON subject (id) WHERE review_status IN ('FN', 'AP');

CREATE TABLE term (
    id                 INTEGER PRIMARY KEY,
    subject            INTEGER NOT NULL REFERENCES subject DEFERRABLE INITIALLY DEFERRED,
    position           INTEGER NOT NULL,
    text               TEXT NOT NULL,
    preferred          INTEGER NOT NULL,
    language           TEXT,
    language_preferred INTEGER NOT NULL,
    folded             TEXT NOT NULL,
    details            TEXT
) STRICT;
CREATE INDEX term_by_subject ON term (subject, position);
CREATE INDEX term_by_folded ON term (folded);

CREATE TABLE parent_link (
    child    INTEGER NOT NULL REFERENCES subject DEFERRABLE INITIALLY DEFERRED,
    position INTEGER NOT NULL,
    parent   INTEGER NOT NULL REFERENCES subject DEFERRABLE INITIALLY DEFERRED,
    sort_key TEXT NOT NULL,
    details  TEXT,
    PRIMARY KEY (child, position)
) STRICT, WITHOUT ROWID;
CREATE INDEX children ON parent_link (parent, sort_key, child);

-- Indexes of what the records hold. They can be rebuilt from the three tables above. -------------

CREATE TABLE pointer (
    kind    TEXT NOT NULL,
    value   TEXT NOT NULL,
    subject INTEGER NOT NULL,
    PRIMARY KEY (kind, value, subject)
) STRICT, WITHOUT ROWID;

CREATE VIRTUAL TABLE term_words USING fts5 (
    folded, content = term, content_rowid = id, tokenize = ascii, columnsize = 0, prefix = 2
);
CREATE VIRTUAL TABLE text_words USING fts5 (folded, content = '', tokenize = ascii, columnsize = 0);

-- Controlled files, each entry a JSON object ------------------------------------------------------

CREATE TABLE source (
    code  TEXT PRIMARY KEY COLLATE NOCASE,
    entry TEXT NOT NULL
) STRICT;
CREATE INDEX source_by_key ON source (json_extract(entry, '$.key'));

CREATE TABLE contributor (
    code  TEXT PRIMARY KEY COLLATE NOCASE,
    entry TEXT NOT NULL
) STRICT;
CREATE INDEX contributor_by_key ON contributor (json_extract(entry, '$.key'));

CREATE TABLE user (code TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;
CREATE TABLE profile (code TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;
CREATE TABLE kept (code TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;

-- The log -----------------------------------------------------------------------------------------

CREATE TABLE operation (
    id        INTEGER PRIMARY KEY,
    user      TEXT NOT NULL,
    time      TEXT NOT NULL,
    kind      TEXT NOT NULL,
    summary   TEXT NOT NULL,
    confirmed TEXT,
    undoes    INTEGER REFERENCES operation,
    undone_by INTEGER REFERENCES operation
) STRICT;
CREATE INDEX operation_by_user ON operation (user, id);

CREATE TABLE change (
    operation INTEGER NOT NULL REFERENCES operation,
    subject   INTEGER NOT NULL,
    fields    TEXT NOT NULL,
    before    TEXT,
    after     TEXT
) STRICT;
CREATE UNIQUE INDEX change_by_subject ON change (subject, operation);
CREATE INDEX change_by_operation ON change (operation);

CREATE TABLE entry_change (
    operation INTEGER NOT NULL REFERENCES operation,
    file      TEXT NOT NULL,
    code      TEXT NOT NULL,
    before    TEXT,
    after     TEXT,
    PRIMARY KEY (operation, file, code)
) STRICT;

CREATE TABLE loaded_range (
    operation INTEGER NOT NULL REFERENCES operation,
    first     INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    PRIMARY KEY (operation, first)
) STRICT, WITHOUT ROWID;

CREATE TABLE section_change (
    head      INTEGER NOT NULL,
    operation INTEGER NOT NULL REFERENCES operation,
    content   INTEGER NOT NULL,
    PRIMARY KEY (head, operation)
) STRICT, WITHOUT ROWID;

CREATE TABLE former_id (
    old       INTEGER NOT NULL,
    operation INTEGER NOT NULL REFERENCES operation,
    new       INTEGER NOT NULL,
    PRIMARY KEY (old, operation)
) STRICT, WITHOUT ROWID;
CREATE INDEX former_id_by_new ON former_id (new);

CREATE TABLE settled (
    key       TEXT NOT NULL,
    operation INTEGER NOT NULL REFERENCES operation,
    PRIMARY KEY (key, operation)
) STRICT, WITHOUT ROWID;

CREATE TABLE reserved_id (
    first INTEGER NOT NULL,
    last  INTEGER NOT NULL,
    PRIMARY KEY (first, last)
) STRICT, WITHOUT ROWID;

CREATE TABLE release (
    operation INTEGER PRIMARY KEY REFERENCES operation,
    name      TEXT NOT NULL UNIQUE COLLATE NOCASE
) STRICT;
