"""The files that a stock's documents are built as."""

FORMATS = ("pdf", "html", "docx", "qmd")
SLIDES = "slides"
DATA_BOOK = "tables.xlsx"


def formats(document: str) -> tuple[str, ...]:
    """Return a document's suffixes. The first is that of the file that an archive keeps."""
    return ("pptx", "qmd") if document == SLIDES else FORMATS


def document_files(document: str) -> list[str]:
    return [f"{document}.{suffix}" for suffix in formats(document)]
