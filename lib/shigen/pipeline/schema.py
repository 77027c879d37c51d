"""`shigen schema`: writes the JSON Schema with which editors complete and check stock.yaml."""

import json
from argparse import Namespace

from shigen.atomic import replace_file
from shigen.messages import msg, tell
from shigen.section import declared_keys
from shigen.stock.json_schema import SCHEMA_FILE, json_schema
from shigen.workspace import Workspace


def schema(_: Namespace) -> int:
    workspace = Workspace.here()
    write_schema(workspace)
    tell(msg("Wrote {file}.", file=workspace.root / SCHEMA_FILE))
    return 0


def write_schema(workspace: Workspace) -> None:
    """Cover the keys of every notebook, those that one stock has for itself included."""
    own = [id_ for id_ in workspace.stock_ids() if (workspace.root / "notebooks" / id_).is_dir()]
    keys = {key for id_ in ["", *own] for key in declared_keys(workspace.sections(id_).values())}
    text = json.dumps(json_schema(keys), ensure_ascii=False, indent=1)
    replace_file(workspace.root / SCHEMA_FILE, f"{text}\n".encode())
