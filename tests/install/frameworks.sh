#!/bin/sh
# The examples of docs/frameworks.md, each on a table with three different visitors.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

step "$SQLITE3" -init /dev/null site.db \
    'CREATE TABLE hits(id INTEGER PRIMARY KEY, ts, visitor);
     INSERT INTO hits(ts, visitor) VALUES (0, 7), (0, 42), (86400, 7), (200000, 9)'
step pip_install python ./source
PATH=$PWD/python/bin:$PATH

example frameworks.md sh 1 >count.sh
{ grep ^library= count.sh && example frameworks.md sh 2; } >lookup.sh
sed "s/, 'affinity=numeric'//" lookup.sh >trap.sh
prints sqlite-utils 3 sh count.sh
prints 'a parameter, with affinity' 1 sh lookup.sh
prints 'a parameter, without' 0 sh trap.sh

example frameworks.md python 1 >alchemy.py
prints SQLAlchemy 3 python3 alchemy.py
example frameworks.md python 2 >>alchemy.py
prints 'a rollup in SQLAlchemy' "$(printf '3\n2')" python3 alchemy.py

example frameworks.md python 3 >site_models.py
cat >>site_models.py <<'END'
import django.conf
django.conf.settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "site.db"}})
django.setup()

class Hit(models.Model):
    visitor = models.IntegerField()

    class Meta:
        app_label, db_table = "site", "hits"

print(Hit.objects.aggregate(visitors=ApproxCountDistinct("visitor")))
END
prints Django "{'visitors': 3}" python3 site_models.py
example frameworks.md python 4 >>site_models.py
cat >>site_models.py <<'END'

connections["default"].cursor().execute("DROP TRIGGER daily_rollup_insert")
post_migrate.send(None, using="default")
print(Daily.objects.filter(day__gte=1).aggregate(visitors=MergedCount("visitors")),
      [each.day for each in Daily.objects.all()],
      connections["default"].cursor().execute("SELECT problem FROM sketch_rollups").fetchall())
END
prints 'a rollup in Django' "$(printf '%s\n' "{'visitors': 3}" "{'visitors': 2} [0, 1, 2] [(None,)]")" python3 site_models.py
unit_tests "$PYTHON" tests/install/migrations.py

echo '{}' >package.json
step npm install --offline --cache cache --no-audit "git+file://$PWD/source"
example frameworks.md js >example.js
prints node:sqlite 3 "$CURRENT_NODE" --no-warnings example.js
finish
