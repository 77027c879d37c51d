"""Reads stock.yaml, and words what is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import MarkedYAMLError

from shigen.errors import SETTINGS_FILE, InputError, Problem, suggestion
from shigen.messages import cause_and_fix, msg
from shigen.stock import limits
from shigen.stock.files import read_text
from shigen.stock.library_words import expectation, yaml_fault
from shigen.stock.links import refuse_links_out
from shigen.stock.settings.stock import COMMON_KEYS, DOCUMENT_KEYS, Settings, settings_schema
from shigen.stock.settings_size import limit_size

_FORMAT = 1


def read_written(folder: Path) -> dict[str, Any]:
    """Return stock.yaml as plain data."""
    refuse_links_out(folder)
    text = read_text(folder / SETTINGS_FILE, SETTINGS_FILE, limits.SETTINGS_BYTES)
    try:
        limit_size(text)
        written = YAML(typ="safe", pure=True).load(text)
    except InputError:
        raise
    except Exception as error:  # a mistaken tag or date can make ruamel.yaml raise anything
        raise InputError(_syntax_problem(error)) from None
    if not isinstance(written, dict):
        raise InputError(
            Problem(
                "",
                msg("it holds no settings"),
                msg("Start it with `format: {format}`", format=_FORMAT),
            )
        )
    if isinstance(written.get("format"), int) and written["format"] > _FORMAT:
        cause = msg("format {format} is newer than this shigen reads", format=written["format"])
        raise InputError(Problem("format", cause, msg("Upgrade shigen")))
    # A section's bare key turns it on, as if it held `{}`.
    fixed = {*COMMON_KEYS, *DOCUMENT_KEYS}
    return {str(k): {} if v is None and k not in fixed else v for k, v in written.items()}


def _syntax_problem(error: Exception) -> Problem:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        first_line = str(error).partition("\n")[0]
        return Problem(
            "",
            msg("this is not valid YAML ({first_line})", first_line=first_line),
            msg("Correct it"),
        )
    where = msg("line {line}", line=error.problem_mark.line + 1)
    if isinstance(error, DuplicateKeyError):
        key = str(error.problem).split('"')[1]
        return Problem(
            where, msg("the key `{key}` is repeated", key=key), msg("Keep one of the two")
        )
    fix = msg(
        "Check the indentation (half-width spaces only), colons and brackets here and just above"
    )
    return Problem(
        where,
        msg("this is not valid YAML ({problem})", problem=yaml_fault(str(error.problem))),
        fix,
    )


def parse_settings(written: Mapping[str, Any], declared: Sequence[str] = ()) -> Settings:
    """Validate the settings. `declared` holds the dotted keys that notebooks say they read."""
    schema = settings_schema()
    added = [key for key in declared if key.split(".")[0] not in schema.model_fields]
    added_tops = {key.split(".")[0] for key in added}
    problems = list(_undeclared({k: v for k, v in written.items() if k in added_tops}, added, ""))
    try:
        settings = schema.model_validate(
            {key: value for key, value in written.items() if key not in added_tops}
        )
    except ValidationError as error:
        problems += _worded(error.errors(), sorted(added_tops))
    if problems:
        raise InputError(*problems)
    return settings


def _undeclared(node: Any, declared: Sequence[str], prefix: str) -> Iterator[Problem]:
    """Find the keys of a user's own section that its notebook does not declare."""
    if not isinstance(node, dict):
        yield Problem(
            prefix.rstrip("."), msg("this holds no keys"), msg("Write `key: value` lines under it")
        )
        return
    known = {key.removeprefix(prefix).split(".")[0] for key in declared if key.startswith(prefix)}
    for key, value in node.items():
        path = f"{prefix}{key}"
        if key not in known:
            yield Problem(path, msg("unknown key"), suggestion(str(key), sorted(known)))
        elif path not in declared:
            yield from _undeclared(value, declared, f"{path}.")


def _worded(errors: list[ErrorDetails], added: list[str]) -> list[Problem]:
    problems, meant = [], set()
    for error in sorted(errors, key=lambda error: error["type"] == "missing"):
        *parents, key = error["loc"] or ("",)
        where = ".".join(str(part) for part in error["loc"] if part != "[key]")
        if error["type"] == "extra_forbidden":
            known = _keys_under(settings_schema(), parents) + ([] if parents else added)
            fix = suggestion(str(key), known)
            meant |= {(*parents, name) for name in known if f"`{name}`" in fix}
            problems.append(Problem(where, msg("unknown key"), fix))
        elif error["loc"] not in meant:
            problems.append(Problem(where, *_cause_and_fix(error)))
    return problems


def _cause_and_fix(error: ErrorDetails) -> tuple[str, str]:
    given = msg("nothing") if error["input"] is None else f"`{str(error['input'])[:60]}`"
    if isinstance(error["input"], str) and error["input"].isdigit():
        given = msg("{given} as text", given=given)
    match error["type"]:
        case "missing":
            return msg("this key is missing"), msg("Add it")
        case "value_error":
            cause, fix = cause_and_fix(str(error["ctx"]["error"]))
            return cause, fix or msg("Correct it")
        case "model_type" | "dict_type":
            return msg("it holds {given}, not keys", given=given), msg(
                "Write `key: value` lines under it"
            )
        case "too_long":
            most = error["ctx"]["max_length"]
            return msg("it has more than the limit of {most} entries", most=most), msg(
                "Give at most {most}", most=most
            )
        case "string_pattern_mismatch":
            return msg("{given} cannot be a name", given=given), msg(
                "Use up to 40 letters, digits, _ and -"
            )
    return msg("it holds {given}", given=given), expectation(error)


def keys_at(path: Sequence[str]) -> list[str]:
    """Return the keys that the settings accept at `path`, but for names that users choose."""
    return _keys_under(settings_schema(), path)


def _keys_under(annotation: Any, path: Sequence[int | str]) -> list[str]:
    """Return the keys that the settings accept at `path`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        if not path:
            return list(fields)
        return _keys_under(fields[path[0]].annotation, path[1:]) if path[0] in fields else []
    if get_origin(annotation) in (dict, list, tuple):
        path = path[1:]
    return [key for inner in get_args(annotation) for key in _keys_under(inner, path)]
