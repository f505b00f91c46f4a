-- Which log an imported row belongs to, and its key there. A log is known by its project, the kind
-- of its rows and its name.
CREATE TABLE log_rows (
    record INTEGER PRIMARY KEY REFERENCES records,
    project INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
    kind TEXT NOT NULL,
    log TEXT NOT NULL,
    row_key TEXT NOT NULL
);
CREATE INDEX log_rows_by_key ON log_rows (project, kind, row_key);

-- Rows that were imported before logs had names wait, with no kind, for their next import.
INSERT INTO log_rows (record, project, kind, log, row_key)
SELECT r.key, r.project, '', '', '' FROM records r JOIN projects p ON p.key = r.project
WHERE p.has_native = 1 AND r.made_from IS NULL
  AND r.body LIKE '%"source":"native","sourceId":"' || p.id || ':%';

-- A kept file that has a job. `target` is what `--as` said: empty for nothing, null if unknown.
CREATE TABLE rereads (record INTEGER PRIMARY KEY REFERENCES records, target TEXT);

-- A page that OCR is to read, and what it read. Files with the same bytes share these.
CREATE TABLE scans (
    original TEXT NOT NULL REFERENCES originals ON DELETE CASCADE,
    page INTEGER NOT NULL,
    recognition TEXT,
    PRIMARY KEY (original, page)
);

-- Files that were kept before Word, e-mail and scans could be read are read again.
INSERT INTO rereads (record)
SELECT key FROM records WHERE made_from IS NOT NULL AND made_from = id;
INSERT INTO jobs (record, kind, priority)
SELECT r.key, 'files', r.stored_at FROM rereads w JOIN records r ON r.key = w.record;
INSERT INTO counters (name, value) SELECT 'files_jobs', COUNT(*) FROM rereads;

-- How many of an attachment's pages wait for OCR. One that was read with an empty page may be a scan.
ALTER TABLE attachments ADD COLUMN scans INTEGER NOT NULL DEFAULT 0;
UPDATE attachments SET scans = 1 WHERE pages LIKE '%""%';
CREATE INDEX attachments_scanned ON attachments (retry_at, parent) WHERE scans > 0;
