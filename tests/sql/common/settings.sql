-- The defaults.
SELECT sketch_info(hll_new());
--> {"kind":"hll","format":1,"bytes":16,"precision":14,"seed":0,"hash":"murmur3","items":0,"exact":true,"standard_error":0.0,"compact":false,"classic":false}
SELECT json_remove(sketch_info(cms_new()), '$.epsilon', '$.delta');
--> {"kind":"cms","format":1,"bytes":13627,"width":2719,"depth":5,"conservative":false,"seed":0,"total":0}
SELECT json_remove(sketch_info(cs_new()), '$.epsilon', '$.delta');
--> {"kind":"cs","format":1,"bytes":55592,"width":11112,"depth":5,"seed":0,"total":0}
SELECT sketch_info(topk_new());
--> {"kind":"topk","format":1,"bytes":40,"k":10,"counters":1024,"total":0,"items":0,"exact":true}
SELECT sketch_info(cf_new());
--> {"kind":"cf","format":1,"bytes":1377,"fingerprint_bits":10,"fpr":0.01,"capacity":1024,"grow":true,"seed":0,"layers":1,"items":0,"expected_fpr":0.0}
SELECT json_remove(sketch_info(bf_new()), '$.bytes');
--> {"kind":"bf","format":1,"fpr":0.01,"capacity":1024,"grow":true,"seed":0,"layers":1,"items":0,"expected_fpr":0.0}
SELECT sketch_info(topk_new(100)) ->> 'counters';  --> 1600
SELECT json_type(json_array(sketch_info(hll_new())), '$[0]');  --> object
SELECT sketch_version() GLOB '[0-9]*.[0-9]*.[0-9]*';  --> 1

-- A number is a number however it arrives, and names ignore case and spaces.
SELECT count(*), count(DISTINCT hll_new(column1)) FROM (VALUES (12), (12.0), ('12'), (' +12 '),
  ('1.2e1'), ('120E-1'), ('12.'), ('.12e+2'), ('precision=12'), (' Pre cision = 12.0 , '));  --> 10|1
SELECT cf_new(0.001, 1e6) = cf_new('0.001', '1e6', ''),
       cf_new(0.001, 1000000) = cf_new('capacity=1e6,FPR=1e-3');  --> 1|1
SELECT group_concat(sketch_info(bf_new('grow=' || column1)) ->> 'grow', '')
FROM (VALUES ('on'), ('TRUE'), ('Yes'), ('1'), ('off'), ('false'), ('NO'), (' 0'));  --> 11110000
SELECT sketch_info(hll_new(12, 'seed=4294967295')) ->> 'seed',
       sketch_info(hll_new('hash = Redis')) ->> 'hash';  --> 4294967295|redis
SELECT sketch_info(cf_new(1e-9)) ->> 'fingerprint_bits',
       sketch_info(cf_new('fingerprint_bits=12')) ->> 'fpr';  --> 33|0.001953125

-- What sketch_info reports makes the same sketch again.
SELECT sum(cms_new(c ->> 'epsilon', c ->> 'delta') = cms_new(shape)),
       sum(cs_new(u ->> 'epsilon', u ->> 'delta') = cs_new(shape))
FROM (SELECT shape, sketch_info(cms_new(shape)) c, sketch_info(cs_new(shape)) u
      FROM (SELECT printf('width=%d, depth=%d', 10 + value, value % 9 * 2 + 1) AS shape
            FROM generate_series(1, 200)));  --> 200|200

-- Errors say what is allowed.
SELECT hll_new(3);     --> error: hll_new: precision must be a whole number from 4 to 21, not 3
SELECT hll_new(22);    --> error: hll_new: precision must be a whole number from 4 to 21, not 22
SELECT hll_new(0);     --> error: hll_new: precision must be a whole number from 4 to 21, not 0
SELECT hll_new(-1);    --> error: hll_new: precision must be a whole number from 4 to 21, not -1
SELECT hll_new(NULL);  --> error: hll_new: precision must be a whole number from 4 to 21, not NULL
SELECT hll_new(12.5);  --> error: hll_new: precision must be ... not 12.5
SELECT hll_new(9e999); --> error: hll_new: precision must be ... not inf
SELECT hll_new(x'0c'); --> error: hll_new: precision must be ... not a BLOB
SELECT hll_count(NULL, 3);         --> error: hll_count: precision must be ... not 3
SELECT hll_new('precision=1 2');   --> error: hll_new: precision must be ... not '1 2'
SELECT hll_new('precision=1e');    --> error: hll_new: precision must be ... not '1e'
SELECT hll_new('precision=');      --> error: hll_new: precision must be ... not ''
SELECT hll_new('seed=4294967296'); --> error: hll_new: seed must be ... from 0 to 4294967295
SELECT hll_new('seed=99999999999999999999');  --> error: hll_new: seed must be
SELECT hll_new(printf('seed=%.200c', '0'));   --> error: hll_new: seed must be
SELECT hll_new('hash=md5');  --> error: hll_new: hash must be murmur3, redis or datasketches, not 'md5'
SELECT hll_new('hash=redis, seed=9');  --> error: hll_new: hash=redis has a fixed seed
SELECT hll_new('presicion=12');
--> error: hll_new: unknown setting 'presicion'; the settings are: precision, seed, hash
SELECT hll_new('x' || replace(hex(zeroblob(15)), '0', 'é') || '=1');
--> error: hll_new: unknown setting 'xééééééééééééééééééé...'
SELECT hll_new(12, 42);  --> error: hll_new: expected name=value, not 42; the settings are
SELECT hll_new(12, NULL);  --> error: hll_new: expected name=value, not NULL
SELECT cms_new('conservative');  --> error: cms_new: expected name=value, not 'conservative'
SELECT cms_new('conservative=maybe');  --> error: cms_new: conservative must be on or off, not 'maybe'
SELECT cs_new('conservative=on');  --> error: cs_new: unknown setting 'conservative'
SELECT cms_new('seed=1', 0.1);  --> error: cms_new: epsilon must be ... not 'seed=1'
SELECT hll_new(12, 'precision=12');  --> error: hll_new: precision is given twice
SELECT hll_new('seed=1, seed=1');  --> error: hll_new: seed is given twice
SELECT cms_new(0.01, 'width=300');  --> error: cms_new: give epsilon or width, not both
SELECT cs_new('depth=3, delta=0.1');  --> error: cs_new: give delta or depth, not both
SELECT cf_new(0.01, 'fingerprint_bits=8');  --> error: cf_new: give fpr or fingerprint_bits, not both
SELECT cf_new('fpr=0,01');  --> error: cf_new: fpr must be at least 1e-09 and below 1, not '0'
SELECT topk_new(0);  --> error: topk_new: k must be a whole number from 1 to 100000, not 0
SELECT topk_new(10, 'counters=9');  --> error: topk_new: counters must be at least k, which is 10, not 9
SELECT hll_count();  --> error: wrong number of arguments to function hll_count()

-- A likely slip gets its cure.
SELECT cms_build(1, 300, 4);  --> error: cms_build: epsilon ... did you mean 'width=300, depth=4'?
SELECT cf_build(1, 1000);  --> error: cf_build: fpr ... did you mean 'capacity=1000'?
SELECT bf_new(1000, 0.01);  --> error: bf_new: fpr ... did you mean 'capacity=1000'?

-- Limits.
SELECT cms_new(1e-12);  --> error: cms_new: epsilon must be at least 1e-07 and below 1, not 1e-12
SELECT cs_new(1e-6);  --> error: cs_new: a width of 10000000000000 ... the limit is 100000000
SELECT cf_new('capacity=1e15');  --> error: cf_new: capacity must be ... from 1 to 4000000000
SELECT bf_new('capacity=4e9');  --> error: bf_new: the sketch would take ... limit is 1000000000
SELECT cf_new('capacity=4e9');  --> error: cf_new: the sketch would take ... limit is 1000000000

-- Settings hold for a whole group, though they may be spelled in different ways.
SELECT hll_count(column1, column2) FROM (VALUES (1, 12), (2, '12'), (3, 'precision=12'));  --> 3
SELECT hll_count(column1, column2) FROM (VALUES (1, 12), (2, 13));
--> error: hll_count: settings must be the same in every row ... argument 2 changed from 12 to 13
SELECT cms_build_weighted(1, 1, column1) FROM (VALUES ('seed=1'), ('seed=2'));
--> error: cms_build_weighted: settings ... argument 3 changed from 'seed=1' to 'seed=2'
SELECT topk(1, column1) FROM (VALUES (5), (NULL));  --> error: topk: k must be ... not NULL

-- Settings may come in several texts.
SELECT hll_new('precision=12', 'seed=1') = hll_new('precision=12, seed=1');  --> 1
SELECT hll_count(value, 'precision=12', 'seed=1') FROM generate_series(1, 100);  --> 100
