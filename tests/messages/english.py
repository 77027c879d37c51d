import re

_CODE = re.compile(r"`[^`]*`|\{[^{}]*\}|shigen [a-z-]+|Genus species")
_WORDS = re.compile(r"(?<![\w./:-])[A-Za-z][a-z]* [a-z]{2,}(?![\w./:-])", re.ASCII)


def english_in(text):
    """Return the lines with two English words in a row, other than keys, files and commands."""
    return [line for line in text.splitlines() if _WORDS.search(_CODE.sub("。", line))]
