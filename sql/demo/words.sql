-- The file `words` has one word on each line.
CREATE TABLE stream(item TEXT);
.import words stream
SELECT printf('A text of %,d word%s', count(*), substr('s', 1, count(*) != 1)) FROM stream;
