"""Tells the printed form from what was put on it later: stamps, watermarks and download notes.

The form is known by its type, since no stamp prints as many numbers as a table does. Whatever is
added to a page is drawn before the form or after it, and never in its midst.
"""

from collections import Counter
from collections.abc import Collection, Sequence

from rbcrules.inputs.statement.words import Face, Word

_MANY_NUMBERS = 25


def faces_of_tables(words: Sequence[Word]) -> set[Face]:
    """The faces in which a page prints many different numbers."""
    numbers = {
        (word.face, word.text)
        for word in words
        if word.text[-1:].isdigit() or word.text[0].isdigit()
    }
    counts = Counter(face for face, _ in numbers)
    return {face for face, count in counts.items() if count >= _MANY_NUMBERS}


def faces_of_form(words: Sequence[Word], tables: Collection[Face]) -> set[Face]:
    """The faces that a page draws between its first and last word in a face of the `tables`.

    That may leave out its titles and page number too. A page with no such word is all its own.
    """
    marks = [at for at, word in enumerate(words) if word.face in tables]
    return {word.face for word in (words[marks[0] : marks[-1] + 1] if marks else words)}
