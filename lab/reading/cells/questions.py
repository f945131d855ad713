"""What a file leaves for a person to answer, in a form from which a page can ask it."""

from typing import Literal, Self

from lab.common.advice import IN_A_PROFILE, Advice, in_a_program, on_a_page

QuestionTopic = Literal["counts", "non_detect", "swapped_dates"]


class Question(Advice):
    """The cause of a problem or of a skip, which also knows what it is about."""

    topic: QuestionTopic
    word: str
    """The file's own text that is asked about, if it is about one."""

    @classmethod
    def about(cls, topic: QuestionTopic, word: str, doubt: str, how_to_answer: str) -> Self:
        message = f"{doubt}; " + how_to_answer
        question = cls(message, page=on_a_page(message), program=in_a_program(message))
        question.topic, question.word = topic, word
        return question


def whether_it_counts(column: str, word: str) -> Question:
    """About a status or a type of sample that is not known."""
    how = Advice(
        f'if its results count, give --keep "{word}", and if not, --leave-out "{word}"',
        page="say below whether its results count",
        program="list it under keep or under skip in ReadOptions(profile=...)",
    )
    return Question.about("counts", word, f'the {column} "{word}" is not known', how)


def whether_a_non_detect(word: str) -> Question:
    """About the `n.d.` of a French file."""
    how = Advice(
        f'if it is a non-detect, put "{word}" = "ND" under [values] ' + IN_A_PROFILE,
        page="say which it is",
        program=f'if it is a non-detect, give Profile(values={{"{word}": "ND"}})',
    )
    doubt = f'"{word}" may mean "non déterminé" or "non détecté", and was taken as no result'
    return Question.about("non_detect", word, doubt, how)


def whether_swapped(doubt: str) -> Question:
    """About dates whose day and month a spreadsheet may have swapped."""
    how = Advice(
        "correct them, or set swapped_dates = true or false " + IN_A_PROFILE,
        page="say below whether it did",
        program="correct them, or give Profile(swapped_dates=True) or False",
    )
    return Question.about("swapped_dates", "", doubt, how)
