"""An import's questions on the command line: asked on a terminal, and otherwise printed with their flags."""

import shlex
import sys
from collections.abc import Sequence
from itertools import zip_longest

from rich.console import Console

from vcms_api.cli.output import console, heading, table
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.questions import Question
from vcms_api.files.loading import Preview, question_as_fault

_MOST_COLUMNS = 6
"""So many columns of sample rows fit on a terminal of 80 characters."""


def parse_answers(pairs: Sequence[str]) -> dict[str, str]:
    """Gives the choice of each --answer by the question's id. A choice may itself hold an equals sign."""
    malformed = [pair for pair in pairs if "=" not in pair]
    if malformed:
        raise InputError(*(f"--answer {pair}: write it as ID=CHOICE, as the question shows it." for pair in malformed))
    return dict(pair.split("=", 1) for pair in pairs)


def answer_flag(question_id: str, choice: str) -> str:
    """Gives the flag for an answer, ready to paste into a command."""
    return f"--answer {quoted(f'{question_id}={choice}')}"


def quoted(argument: str) -> str:
    """Gives an argument as the user's shell needs it. The command prompt of Windows knows only double quotes."""
    for_posix = shlex.quote(argument)
    if sys.platform == "win32" and for_posix != argument:
        return '"' + argument.replace('"', '""') + '"'
    return for_posix


def plain_faults(found: Preview) -> list[Fault]:
    """Gives the faults that no answer would settle."""
    return [fault for fault in found.faults if fault.question is None]


def refusal(found: Preview, path: str) -> InputError:
    """Gives the error of a command that takes no answers, for files that gave no shop."""
    if not found.questions:
        return InputError(*found.faults)
    command = f"vcms import {quoted(path)} --out shop.vcms"
    bad_rows = [fault for fault in found.faults if fault.question and fault.row]
    told = {fault.question for fault in bad_rows}
    asked = [question_as_fault(question) for question in found.questions if question.id not in told]
    if asked:
        advice = f"This command takes no answers. First give them to: {command}"
    else:
        advice = f"Correct the files. Or, to leave out the rows that cannot be read, run: {command}"
    return InputError(*plain_faults(found), *bad_rows, *asked, advice)


def print_questions(found: Preview) -> None:
    """Prints every open question to standard error, with a flag for each choice."""
    out = console(stderr=True)
    for number, question in enumerate(found.questions, 1):
        _print_doubt(out, f"Question {number} of {len(found.questions)}", question, found)
        for choice, line in zip(question.choices, _choice_lines(question), strict=True):
            out.print(f"{line}\n      {answer_flag(question.id, choice)}", soft_wrap=True)
    out.print("\nNo shop was saved. Run the command again with one --answer for each question.")


def ask(question: Question, found: Preview) -> str:
    """Asks one question on the terminal, and gives the choice. The end of the input raises an InputError."""
    out = console()
    later = len(found.questions) - 1
    _print_doubt(out, f"Question (and {later} more so far)" if later else "Question", question, found)
    for line in _choice_lines(question):
        out.print(line)
    by_reply = {choice: choice for choice in question.choices} | {"": question.choices[0]}
    by_reply |= {str(number): choice for number, choice in enumerate(question.choices, 1)}
    while True:
        try:
            reply = input("Your choice [1]: ").strip()
        except EOFError:
            out.print()
            raise InputError("The question was not answered. Nothing was saved.") from None
        except KeyboardInterrupt:
            out.print("\nNothing was saved.")
            raise
        if reply in by_reply:
            return by_reply[reply]
        out.print(f"Type a number from 1 to {len(question.choices)}, or press Ctrl-C to stop.")


def _print_doubt(out: Console, title: str, question: Question, found: Preview) -> None:
    heading(out, f"{title}: {question.source}" if question.source else title)
    out.print(question.text, soft_wrap=not out.is_terminal)
    if question.rows:
        out.print()
        _print_rows(out, question, found)
    out.print()


def _print_rows(out: Console, question: Question, found: Preview) -> None:
    """Prints the sample rows. Of a wide sheet, it shows the columns in question and the first others."""
    mappings = (sheet.mapping for sheet in found.notes.sheets)
    headings = next((mapping.headings for mapping in mappings if mapping.source == question.source), ())
    columns = list(zip_longest(headings, *(cells for _, cells in question.rows), fillvalue=""))
    filled = [at for at, column in enumerate(columns) if any(column[1:]) or column[0] in question.about]
    by_relevance = sorted(filled, key=lambda at: columns[at][0] not in question.about)
    shown = [columns[at] for at in sorted(by_relevance[:_MOST_COLUMNS])]
    row_numbers = ("Row", *(str(number) for number, _ in question.rows))
    header, *rows = zip(row_numbers, *shown, strict=True)
    table(out, header, rows, text=len(header))


def _choice_lines(question: Question) -> list[str]:
    effects = dict(zip(question.choices, question.effects, strict=False))
    return [
        f"  {number}. {choice} (gives {effects[choice]})" if effects.get(choice) else f"  {number}. {choice}"
        for number, choice in enumerate(question.choices, 1)
    ]
