"""The Datasette plugin, which Datasette finds through the package's entry point."""

from __future__ import annotations

import sqlite3
import warnings
from pathlib import Path
from typing import Any, Awaitable, Callable, TypeVar

from . import load, loadable_path
from ._auto_extension import register_for_good
from ._datasette import as_views, question, table_page
from ._datasette.api import IS_TESTED, TESTED_VERSION, VERSION, datasette_api, page_url
from ._datasette.cells import other_blob_cell, sketch_cell
from ._datasette.export import figures_file, has_figures
from ._datasette.figures import is_sketch
from ._datasette.permissions import may_view_inner_table
from ._datasette.profile import profile_page
from ._datasette.schema import ROLLUP_MODULE, module_of
from ._datasette.summary import summary_page

Hook = TypeVar("Hook")
hookimpl: Callable[[Hook], Hook] = datasette_api.hookimpl

UNGUARDED = f"""\
sqlite-sketch is tested with Datasette {TESTED_VERSION}, and this is {VERSION}. So it only loads the
extension and draws sketches in cells. These are unguarded:
- A rollup's NAME_pending holds rows of its source, and NAME_groups, NAME_cells and NAME_log hold
  its values. If the source is private, deny those tables by rules of your own.
- Sorting or filtering by a column of sketches compares its bytes, and ?value= finds only texts.
- A rollup or a live table may not open, or may not go past its first page."""

# Such a Python cannot add the extension to a connection that Datasette has opened.
if not hasattr(sqlite3.Connection, "enable_load_extension"):
    try:
        register_for_good(loadable_path())
    except sqlite3.NotSupportedError as error:
        warnings.warn(f"sqlite-sketch is not loaded: {error}")


def tested_hook(hook: Hook) -> Hook:
    """A hook that leans on how one version of Datasette works inside, and is off in others."""
    return hookimpl(hook) if IS_TESTED else hook


@hookimpl
def startup(datasette: Any) -> None:
    if not IS_TESTED:
        warnings.warn(UNGUARDED)
        return
    for database in datasette.databases.values():
        as_views.adapt(database)


@hookimpl
def prepare_connection(conn: sqlite3.Connection, database: str, datasette: Any) -> None:
    if hasattr(conn, "enable_load_extension"):
        load(conn)
    # It may have been added since the start.
    if IS_TESTED and database in datasette.databases:
        as_views.adapt(datasette.databases[database])


@hookimpl
async def permission_allowed(
    datasette: Any, actor: object, action: str, resource: Any
) -> bool | None:
    """It only ever denies, so it is safe in any version that still has this hook."""
    if action != "view-table" or resource[0] not in datasette.databases:
        return None
    database, table = datasette.databases[resource[0]], resource[1]
    return None if await may_view_inner_table(datasette, actor, database, table) else False


@hookimpl
def render_cell(
    row: Any, value: object, column: str, table: str | None, database: str, datasette: Any
) -> Awaitable[str | None] | None:
    if not isinstance(value, bytes):
        return None
    if is_sketch(value):
        return sketch_cell(datasette, database, table, row, column, value)
    return other_blob_cell(datasette.get_database(database), table, value)


@tested_hook
def prepare_jinja2_environment(env: Any) -> None:
    """Our templates come after the user's and other plugins', and before Datasette's own."""
    folders = env.loader.loaders[0].searchpath
    folders.insert(-1, str(Path(__file__).with_name("_datasette") / "templates"))


@tested_hook
def asgi_wrapper(datasette: Any) -> Callable[[Any], Any]:
    def wrap(application: Any) -> Any:
        async def serve(scope: dict[str, Any], receive: Any, send: Any) -> None:
            with table_page.one_request():
                await application(await question.set_aside(datasette, scope), receive, send)

        return serve

    return wrap


@tested_hook
def filters_from_request(request: Any, database: str, table: str, datasette: Any) -> object:
    return table_page.prepare(datasette, datasette.get_database(database), table, request)


@tested_hook
def get_metadata() -> dict[str, Any]:
    return table_page.metadata()


@tested_hook
def register_output_renderer() -> dict[str, object]:
    return {"extension": "figures", "render": figures_file, "can_render": has_figures}


@tested_hook
async def table_actions(datasette: Any, database: str, table: str) -> list[dict[str, str]]:
    pages = {"sketch-profile": "Profile this table"}
    if await module_of(datasette.get_database(database), table) == ROLLUP_MODULE:
        pages["sketch-rollup"] = "Sum up this rollup"
    return [
        {"href": page_url(datasette, page, database, table), "label": label}
        for page, label in pages.items()
    ]


@tested_hook
def register_routes() -> list[tuple[str, object]]:
    table = "(?P<database>[^/]+)/(?P<table>[^/]+)"
    return [
        (f"^/-/sketch-profile/{table}$", profile_page),
        (f"^/-/sketch-rollup/{table}$", summary_page),
    ]
