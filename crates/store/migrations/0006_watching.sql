ALTER TABLE people ADD COLUMN searched_at INTEGER NOT NULL DEFAULT 0;

-- When sync last met a change in this listing's module: to an item that its person has no grant
-- to, and to one that they have.
ALTER TABLE listings ADD COLUMN news_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE listings ADD COLUMN edit_at INTEGER NOT NULL DEFAULT 0;

-- Set while someone who has opened the item waits for its details.
ALTER TABLE acc_items ADD COLUMN opened_at INTEGER;
CREATE INDEX acc_items_opened ON acc_items (opened_at) WHERE opened_at IS NOT NULL;

