"""In a version of Datasette that is not tested, the plugin overrides nothing and says so."""

import asyncio
import unittest
from importlib import import_module

import_module("datasette.version").__version__ = "1.0a37"
Datasette = import_module("datasette.app").Datasette
Database = import_module("datasette.database").Database


class OtherVersion(unittest.TestCase):
    def test_it_warns_and_keeps_to_hooks(self):
        datasette = Datasette(["site.db"])
        with self.assertWarnsRegex(UserWarning, r"(?s)this is 1\.0a37.*unguarded.*NAME_pending"):
            asyncio.run(datasette.invoke_startup())

        def get(path):
            return asyncio.run(datasette.client.get(path))

        self.assertIn("<strong>100</strong> distinct", get("/site/kinds").text)
        self.assertNotIn("sketch-profile", get("/site/events").text)
        self.assertEqual(get("/-/sketch-profile/site/events").status_code, 404)
        self.assertEqual(get("/-/sketch-rollup/site/daily").status_code, 404)
        self.assertIs(type(datasette.get_database("site")), Database)


unittest.main()
