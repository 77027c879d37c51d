"""The files that a document is built as."""

FORMATS = ("pdf", "html", "qmd")


def document_files(document: str) -> list[str]:
    return [f"{document}.{suffix}" for suffix in FORMATS]
