"""The files that a stock's documents are built as."""

FORMATS = ("pdf", "html", "docx", "qmd")
DATA_BOOK = "tables.xlsx"


def document_files(document: str) -> list[str]:
    return [f"{document}.{suffix}" for suffix in FORMATS]
