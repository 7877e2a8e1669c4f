"""This module turns the bytes of a text file into text, in the encoding that chardet finds or the user names."""

import codecs
from dataclasses import dataclass

import chardet

from vcms_api import Fault, InputError

_ENCODINGS = {
    "ascii": "UTF-8",
    "utf-8": "UTF-8",
    "utf-8-sig": "UTF-8",
    **{f"utf-{bits}{order}": f"UTF-{bits}" for bits in (16, 32) for order in ("", "-le", "-be")},
    **{f"cp{page}": f"Windows-{page}" for page in (874, *range(1250, 1259))},
    "cp932": "Shift JIS",
    "gb18030": "GB18030",
    "cp949": "Windows-949",
    "cp950": "Big5",
}
"""These are the encodings that are detected, by Python's name, each with the name that a user knows."""
_PADDING = "\x1a\0"
"""Old programs end a file with these characters."""
_CELL_ENDS = bytes.maketrans(b",;\t", b"\n\n\n")
_TOP_BYTES, _TOP_CELLS = 2000, 4
"""So much of a file holds headings, which tell the language even if they have no accents."""
_WESTERN_WORDS = b"de la the and der "
"""A few common words of English, French, Spanish and German tip a close call to Windows-1252, the commonest page."""


@dataclass(frozen=True)
class Text:
    """A text is the content of a file, with the name of the encoding in which it was read."""

    content: str
    encoding: str


def read_text(data: bytes, file: str, encoding: str | None = None) -> Text:
    """The bytes are read in the given encoding, or else in the one that chardet finds."""
    codec = encoding
    if codec is None:
        sample = _telling_cells(data)
        codec = chardet.detect(sample, max_bytes=len(sample), include_encodings=_ENCODINGS)["encoding"]
    no_text = Fault("is not a text file, nor a workbook that can be read. Save it as .xlsx, or as CSV in UTF-8.", file)
    if codec is None:
        raise InputError(no_text)
    name = _ENCODINGS.get(codecs.lookup(codec).name, codec)
    try:
        content = data.decode(codec).rstrip(_PADDING).removeprefix("\ufeff")
    except UnicodeError:
        advice = "Name its encoding with --set encoding=NAME, or save it as CSV in UTF-8."
        raise InputError(Fault(f"is not a text file in {name}. {advice}", file)) from None
    if "\0" in content:
        raise InputError(no_text)
    return Text(content, name)


def _telling_cells(data: bytes) -> bytes:
    """The sample has the headings, and each cell beyond ASCII once.

    chardet weighs only the start of what it is given, and a name that stands in every row would outweigh the rest.
    One sign or accent under plain headings is too little for it to go by, so such a sample starts with Western words.
    """
    unpadded = data.rstrip(_PADDING.encode())
    if b"\0" in unpadded:  # UTF-16 and UTF-32 cannot be cut at single bytes.
        return data
    top = unpadded[:_TOP_BYTES].translate(_CELL_ENDS).splitlines()[:-1][:_TOP_CELLS]
    lines = b"\n".join(line for line in unpadded.splitlines() if not line.isascii())
    cells = [cell for cell in dict.fromkeys(lines.translate(_CELL_ENDS).splitlines()) if not cell.isascii()]
    sample = b" ".join(top) + b" " + b",".join(cell for cell in cells if cell not in top) + b"\n"
    has_plain_headings = unpadded[:_TOP_BYTES].partition(b"\n")[0].isascii()
    return _WESTERN_WORDS + sample if has_plain_headings else sample
