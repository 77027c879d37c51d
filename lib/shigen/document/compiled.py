"""Keeps compiled templates in the user's cache, as compiling takes longer than filling."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemBytecodeCache
from jinja2.bccache import Bucket
from platformdirs import user_cache_path


class CompiledTemplates(FileSystemBytecodeCache):
    """One entry for each template's name. It serves any workspace whose text is the same."""

    def __init__(self, fishing_years: bool) -> None:
        # A year that is typed in a template is printed as the template is compiled.
        kind = "fishing-years" if fishing_years else "years"
        super().__init__(str(user_cache_path("shigen") / "templates" / kind))

    def get_bucket(
        self, environment: Environment, name: str, filename: str | None, source: str
    ) -> Bucket:
        bucket = super().get_bucket(environment, name, None, _library() + source)
        if bucket.code and filename:  # errors must name this workspace's file
            bucket.code = bucket.code.replace(co_filename=filename)
        return bucket

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged entry is compiled again
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(parents=True, exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _library() -> str:
    """Describe the code that a template's constants pass through as it is compiled."""
    package = Path(__file__).parents[1]
    files = (
        file for part in ("document", "results", "stock") for file in (package / part).glob("*.py")
    )
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(files)))).hexdigest()
