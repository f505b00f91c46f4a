-- Slow work that a record waits for. The highest priority is taken first.
CREATE TABLE jobs (
    record INTEGER NOT NULL REFERENCES records,
    kind TEXT NOT NULL,
    priority INTEGER NOT NULL,
    -- No one else takes it until then.
    leased_until INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    -- Why it is no longer tried.
    set_aside TEXT,
    PRIMARY KEY (record, kind)
);
CREATE INDEX jobs_in_order ON jobs (kind, priority, record) WHERE set_aside IS NULL;
CREATE INDEX jobs_begun ON jobs (kind) WHERE attempts > 0;

-- `hash` is of the model's name and the text.
CREATE TABLE vectors (id INTEGER PRIMARY KEY, hash BLOB NOT NULL UNIQUE, bytes BLOB NOT NULL);

-- Also a log, in `position` order. A record that has lost its vectors keeps its row, with no outline.
CREATE TABLE embeddings (
    record INTEGER PRIMARY KEY REFERENCES records,
    position INTEGER NOT NULL UNIQUE,
    outline BLOB NOT NULL
);

CREATE TABLE passages (
    record INTEGER NOT NULL REFERENCES embeddings,
    number INTEGER NOT NULL,
    vector INTEGER NOT NULL REFERENCES vectors,
    PRIMARY KEY (record, number)
);
CREATE INDEX passages_by_vector ON passages (vector);

-- The last position in `embeddings`; the last one under an earlier recipe; and the last position in
-- the change log that has been turned into jobs.
INSERT INTO counters (name, value)
VALUES ('embedding', 0), ('embedding_floor', 0), ('embedding_planned', 0);
