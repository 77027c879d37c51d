"""Tells which encoding a text file is in."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What any assessor's table or sentence is likely to hold, and a wrong decoding is not.
_FAMILIAR = re.compile(r"[年歳齢漁獲魚網群調査指標量計ぁ-んァ-ヶ０-９　]")
_SURELY_UTF8 = re.compile(r"[\u3000-\u9fff]")
_UNLIKELY_IN_UTF8 = re.compile(r"[\x80-\x9f\u0180-\u036f\u0500-\u07ff]")
_HALF_WIDTH_SYLLABLE = re.compile(r"(?:[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｱ-ﾜ])[ｬｭｮｧ-ｫ]?ｰ?[ｯﾝ]?")
_COMMON_CODES = range(0x8140, 0x9873)  # in CP932: symbols, kana and the first level of kanji


def readings(content: bytes) -> list[str]:
    """Return the text of a file: none if it is not text, and two if nothing tells which.

    A few Japanese characters can be valid in several encodings.

    >>> readings("2018年".encode("euc_jp")), readings("ﾏｲﾜｼ".encode("cp932"))
    (['2018年'], ['ﾏｲﾜｼ'])
    """
    if encoding := _evident_encoding(content):
        return _decoded(content, encoding)
    utf8 = _decoded(content, "utf-8")
    if utf8 and (_SURELY_UTF8.search(utf8[0]) or not _UNLIKELY_IN_UTF8.search(utf8[0])):
        return utf8
    euc = _decoded(content, "euc_jp") or _decoded(content, "euc_jis_2004")  # which adds ①
    texts = utf8 + euc + _decoded(content, "cp932")
    if len(texts) < 2:
        return texts
    doubts = [(not _FAMILIAR.search(text), _oddities(text)) for text in texts]
    return [text for text, doubt in zip(texts, doubts, strict=True) if doubt == min(doubts)]


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    if 10 * content.count(0) > len(content):
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    return None


def _decoded(content: bytes, encoding: str) -> list[str]:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        return []
    return [] if "\0" in text else [text]


def _oddities(text: str) -> int:
    """Count the rare kanji, and the half-width kana that spell no word."""
    words = re.sub(r"[ｦ-ﾟ]{2,}", lambda run: _HALF_WIDTH_SYLLABLE.sub("", run[0]), text)
    return sum(
        words.count(character)
        for character in set(words)
        if not character.isascii()
        and int.from_bytes(character.encode("cp932", "replace")) not in _COMMON_CODES
    )
