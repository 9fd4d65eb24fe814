-- Allows each address 100 requests in any five minutes, in fixed space for any number of addresses.
--
-- There is a sketch for each minute, and a minute is deleted when it leaves the window. The default
-- epsilon of 0.001 is too coarse for this job: among a million requests it may add 1,000 to an
-- innocent address.
.load build/sketch
.mode box

-- A count is never under, so nobody gets more than the limit. It is over by at most epsilon times
-- the requests of the five minutes, so take epsilon = the excess that you can bear / that total.
-- Here that is 10 / 50,000.
CREATE VIRTUAL TABLE requests USING cms(minute INTEGER, value TEXT, epsilon=0.0002, conservative=on);
CREATE TABLE refused(minute INTEGER, address TEXT);

CREATE VIEW gate(minute, address) AS SELECT NULL, NULL WHERE false;
CREATE TRIGGER limit_rate INSTEAD OF INSERT ON gate BEGIN
  DELETE FROM requests WHERE minute <= new.minute - 5;
  INSERT INTO refused SELECT new.minute, new.address
  WHERE (SELECT total(estimate) FROM requests WHERE value = new.address) >= 100;
  INSERT INTO requests(minute, value) SELECT new.minute, new.address WHERE changes() = 0;
END;

-- Sample data: 10,000 requests a minute, of which one address sends 50.
CREATE TABLE arrivals AS
SELECT value / 10000 AS minute,
       iif(value % 200, '10.0.' || sketch_bucket(value, 8000), '203.0.113.9') AS address
FROM generate_series(0, 79999);
INSERT INTO gate SELECT minute, address FROM arrivals;

SELECT minute, address, count(*) AS refused FROM refused GROUP BY 1, 2;
