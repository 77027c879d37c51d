"""What pydantic and ruamel.yaml say of stock.yaml, as messages that can be translated."""

import re

from pydantic_core import ErrorDetails

from shigen.messages import joined, msg, recalled

_PYDANTIC = (
    msg("It should be a valid integer"),
    msg("It should be a valid integer, got a number with a fractional part"),
    msg("It should be a valid integer, unable to parse string as an integer"),
    msg("It should be a valid number"),
    msg("It should be a valid number, unable to parse string as a number"),
    msg("It should be a finite number"),
    msg("It should be a valid boolean"),
    msg("It should be a valid boolean, unable to interpret input"),
    msg("It should be a valid string"),
    msg("It should be a valid list"),
    msg("It should be a valid tuple"),
    msg("It should be a valid date"),
    msg("It should be {{}}"),
    msg("It should be greater than {{}}"),
    msg("It should be greater than or equal to {{}}"),
    msg("It should be less than {{}}"),
    msg("It should be less than or equal to {{}}"),
    msg("List should have at least {{}} item after validation, not 0"),
    msg("List should have at least {{}} items after validation, not {{other}}"),
    msg("Dictionary should have at least {{}} item after validation, not 0"),
    msg("String should have at least {{}} character"),
    msg("String should have at most {{}} characters"),
    msg("Keys should be strings"),
)
_YAML = (
    msg("mapping values are not allowed here"),
    msg("sequence entries are not allowed here"),
    msg("could not find expected ':'"),
    msg("found unexpected end of stream"),
    msg("found character {{}} that cannot start any token"),
    msg("found unknown escape character {{}}"),
    msg("found undefined alias {{}}"),
    msg("found unhashable key"),
    msg("but found another document"),
    msg("expected <block end>, but found {{}}"),
    msg("expected the node content, but found {{}}"),
    msg("expected '<document start>', but found {{}}"),
    msg("expected ',' or ']', but got {{}}"),
    msg("expected ',' or '}}', but got {{}}"),
    msg("could not determine a constructor for the tag {{}}"),
    # What may fill their blanks.
    msg("'<stream end>'"),
    msg("'<block end>'"),
    msg("'<block mapping start>'"),
    msg("'<block sequence start>'"),
    msg("'<scalar>'"),
)


def expectation(error: ErrorDetails) -> str:
    """Return what pydantic says that a value should be."""
    return _recognised(re.sub("^Input should", "It should", error["msg"]), _PYDANTIC)


def yaml_fault(said: str) -> str:
    return _recognised(said, _YAML)


def _recognised(said: str, known: tuple[str, ...]) -> str:
    """Return the longest of `known` that says the same, with what fills its blanks."""
    for message in sorted(known, key=len, reverse=True):
        if found := re.fullmatch(re.sub(r"\\{\w*\\}", "(.+)", re.escape(message)), said):
            for blank, value in zip(re.findall(r"{\w*}", message), found.groups(), strict=True):
                message = message.replace(blank, joined(" or ", map(recalled, value.split(" or "))))
            return message
    return said
