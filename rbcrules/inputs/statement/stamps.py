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


def span_of_form(words: Sequence[Word], tables: Collection[Face]) -> range:
    """Which of a page's words are the form's: from the first in a face of the `tables` to the last.

    It runs on at each end while the faces are ones that it holds, and so may leave out the titles
    and the page number too. A page with no word in such a face is all its own.
    """
    if not (marks := [at for at, word in enumerate(words) if word.face in tables]):
        return range(len(words))
    start, stop = marks[0], marks[-1] + 1
    faces = {word.face for word in words[start:stop]}
    while start and words[start - 1].face in faces:
        start -= 1
    while stop < len(words) and words[stop].face in faces:
        stop += 1
    return range(start, stop)
