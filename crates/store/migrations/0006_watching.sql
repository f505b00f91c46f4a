-- When the person last searched.
ALTER TABLE people ADD COLUMN searched_at INTEGER NOT NULL DEFAULT 0;
