"""The parts of the Datasette plugin. ../datasette.py has its hooks."""
