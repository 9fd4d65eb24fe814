-- Makes the table `sheet` from the file `text`, or prints why that is refused.
PRAGMA page_size = 65536; -- a profile takes a page's rows at once, which is quicker for many
PRAGMA synchronous = OFF;
BEGIN;
SELECT csv_import('text');
COMMIT;
