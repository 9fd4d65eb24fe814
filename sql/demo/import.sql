-- Makes the table `sheet` from the file `text`, or prints why that is refused.
PRAGMA page_size = 16384;
PRAGMA synchronous = OFF;
BEGIN;
SELECT csv_import('text');
COMMIT;
