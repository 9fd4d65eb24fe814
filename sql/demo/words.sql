-- The file `words` has one word on each line.
CREATE TABLE stream(item TEXT);
.import words stream
SELECT printf('A text of %,d words', count(*)) FROM stream;
