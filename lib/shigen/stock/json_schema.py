"""A JSON Schema of stock.yaml, made from the sections' settings, for editors."""

from collections.abc import Iterable
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from shigen.messages import recalled, translated
from shigen.stock.settings.stock import settings_schema

SCHEMA_FILE = "stock.schema.json"
# The `json_schema_extra` of settings whose other keys are laid over the whole file.
LAID_OVER: dict[str, Any] = {"$comment": "laid over stock.yaml"}  # not a message
_PART = "PartOf"
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_SCALARS = ["string", "number", "boolean"]


class _AsWritten(GenerateJsonSchema):
    """Describes what may be typed, which is more than the types that it is read into."""

    schema_dialect = "http://json-schema.org/draft-07/schema#"  # the one that every editor knows

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        # A bound that follows a validator keeps pydantic's name.
        made = super().generate_inner(schema)
        is_number = made.get("type") in ("number", "integer")
        return {_BOUNDS.get(key, key): value for key, value in made.items()} if is_number else made

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        # A number is read as text. Patterns are left out, as an editor's `\w` has no kanji.
        return {"type": ["string", "number"]}

    def dict_schema(self, schema: Any) -> JsonSchemaValue:
        values = self.generate_inner(schema["values_schema"]) if "values_schema" in schema else {}
        names = self.generate_inner(schema["keys_schema"]) if "keys_schema" in schema else {}
        is_listed = "enum" in names and names.get("type") == "string"
        return {"type": "object", "additionalProperties": values} | (
            {"propertyNames": names} if is_listed else {}
        )

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        return self._with_shorthand(super().function_before_schema(schema))

    def function_wrap_schema(self, schema: Any) -> JsonSchemaValue:
        return self._with_shorthand(super().function_wrap_schema(schema))

    def _with_shorthand(self, full: JsonSchemaValue) -> JsonSchemaValue:
        """A validator ahead of a mapping or a list lets something shorter stand for it."""
        kinds = {"object" if "$ref" in one else str(one.get("type")) for one in _choices(full)}
        if not kinds & {"object", "array"}:
            return full
        shorter = _SCALARS + ["array"] * ("array" not in kinds)
        if "type" in full:
            return full | {"type": [full["type"], *shorter]}
        return {"anyOf": [full, {"type": shorter}]}

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> JsonSchemaValue:
        return {}  # a section's own type, which `shigen check` judges

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def emit_warning(self, kind: Any, detail: str) -> None:
        """A default that JSON cannot hold is left out."""


def _choices(schema: JsonSchemaValue) -> list[JsonSchemaValue]:
    return (
        [one for own in schema["anyOf"] for one in _choices(own)] if "anyOf" in schema else [schema]
    )


def json_schema(declared: Iterable[str] = ()) -> dict[str, Any]:
    """Return the schema. `declared` holds the dotted keys that notebooks say they read."""
    model = settings_schema()
    schema = model.model_json_schema(schema_generator=_AsWritten)
    for key in sorted(declared):
        if key.split(".")[0] not in model.model_fields:
            _add_own_key(schema, key.split("."))
    for keys in (schema, *schema["$defs"].values()):
        for key in keys.get("properties", {}).values():
            if "description" in key:
                key["description"] = translated(recalled(key["description"]))
    whole = schema["$defs"]
    if overlays := [one for one in whole.values() if LAID_OVER.items() <= one.items()]:
        whole |= {_PART + name: _partial(one) for name, one in whole.items()}
        for one in overlays:
            one["properties"] = _partial(schema)["properties"] | one["properties"]
            one["additionalProperties"] = False
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "stock.yaml"}


def _partial(schema: dict[str, Any]) -> dict[str, Any]:
    """Return a schema under which any key may be left out, or be null to remove it."""

    def or_null(inner: dict[str, Any]) -> dict[str, Any]:
        said = {key: inner[key] for key in ("description",) if key in inner}
        return {"anyOf": [_partial(inner), {"type": "null"}], **said}

    made = {key: value for key, value in schema.items() if key not in ("required", "$defs")}
    if "$ref" in made:
        made["$ref"] = made["$ref"].replace("$defs/", f"$defs/{_PART}")
    if "anyOf" in made:
        made["anyOf"] = list(map(_partial, made["anyOf"]))
    if "properties" in made:
        made["properties"] = {key: or_null(inner) for key, inner in made["properties"].items()}
    if isinstance(made.get("additionalProperties"), dict):
        made["additionalProperties"] = or_null(made["additionalProperties"])
    return made


def _add_own_key(node: dict[str, Any], parts: list[str]) -> None:
    for part in parts:
        node.setdefault("additionalProperties", False)
        node = node.setdefault("properties", {}).setdefault(part, {})
