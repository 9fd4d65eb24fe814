-- Drops the messages that have arrived before, with no table of their ids.
--
-- A repeated message is always dropped. The filter also mistakes a few new messages for repeats, so
-- set fpr to the loss that you can bear. If you can bear none, use a UNIQUE column. To forget old
-- ids, add a key such as the week, and delete old weeks.
.load build/sketch
.mode box

-- One new message in a million is taken for a repeat. The filter has 3.6 bytes for each id.
CREATE VIRTUAL TABLE seen USING bf(value TEXT, fpr=1e-6, capacity=1e5);
CREATE TABLE accepted(id TEXT, body TEXT);

-- A program can do the same with INSERT OR IGNORE INTO seen(value), and then changes().
CREATE VIEW inbox(id, body) AS SELECT NULL, NULL WHERE false;
CREATE TRIGGER accept_once INSTEAD OF INSERT ON inbox
WHEN NOT EXISTS (SELECT 1 FROM seen WHERE value = new.id) BEGIN
  INSERT INTO seen(value) VALUES (new.id);
  INSERT INTO accepted VALUES (new.id, new.body);
END;

-- Sample data: 30,000 deliveries, many of them retries.
CREATE TABLE deliveries AS
SELECT 'message ' || sketch_bucket(value, 20000) AS id, 'try ' || value AS body FROM generate_series(1, 30000);
INSERT INTO inbox SELECT id, body FROM deliveries;

SELECT (SELECT count(*) FROM deliveries) AS delivered, count(*) AS accepted FROM accepted;
