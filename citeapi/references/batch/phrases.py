"""What references/phrases.py computes, for every phrase of a table. A test keeps the two equal."""

import numpy as np

from citeapi.references import phrases
from citeapi.references.batch.columns import Column, Flags, Numbers, combined, count_between, earliest, latest
from citeapi.references.batch.tokens import TokenTable


def standings(table: TokenTable) -> Column:
    """Where each phrase stands."""
    start, end, first, last = table.start, table.end, table.first[table.owner], table.last[table.owner]
    number = np.arange(len(start))
    year = np.minimum(earliest(table.shape.among("year"))[first], last)
    ends_sentence = table.marks[end].test(lambda marks: "." in marks) & ~table.shape[end].among("A1", "year")
    return combined(
        phrases.standing,
        count_between(ends_sentence, table.first_phrase, number).clip(max=3),
        year < start,
        (year + 4 < last) & table.is_word[year + 1] & table.is_word[year + 2],
        count_between(table.kind[start].among("in"), table.first_phrase, number + 1) > 0,
        *_enclosures(table.marks[start - 1], start == first),
        count_between(end - start > 2, table.first_phrase, number).clip(max=2),
        (start - first) * 4 // (last - first + 1),
    )


def _enclosures(before: Column, is_first: Flags) -> tuple[Flags, Flags]:
    """Whether each phrase is quoted, and whether it is bracketed, by the marks before it and before earlier ones."""
    opens = np.where(is_first, before.test(phrases.opens_quoted), before.test(lambda marks: "《" in marks))
    known = latest(is_first | opens | before.test(lambda marks: "》" in marks))
    turns = count_between(before.test(lambda marks: marks.count('"') == 1), known + 1, np.arange(len(known)) + 1)
    quoted = opens[known] ^ (turns % 2 == 1)
    opens = ~is_first & before.test(lambda marks: "(" in marks or "[" in marks)
    return quoted, opens[latest(is_first | opens | before.test(lambda marks: ")" in marks or "]" in marks))]


def outlooks(table: TokenTable) -> tuple[Column, Column]:
    """What follows each phrase, and how the reference opens, which is empty from the sixth phrase on."""
    start, end, stop = table.start, table.end, table.last_phrase + 1
    number = np.arange(len(start))
    roles = combined(phrases.roles, table.role[start], table.role[end - 1], table.role[end], (end - start).clip(max=3))
    role, ending = roles.group(lambda both: both[0]), roles.group(lambda both: both[1])
    has_ending = ending.test(bool)

    # The phrase that holds the next landmark, or `stop`. A phrase's own role is no landmark to it, but its ending is.
    following = earliest(np.append(role.test(bool) | has_ending, True))[1:]
    holder = np.where(has_ending, number, np.minimum(following, stop))
    has_numbers = count_between(role.among("n") | ending.among("N"), number + ~has_ending, stop) > 0
    before_year = (holder < stop) & np.append(role.among("y"), False)[holder]
    role = _replaced(role, role.among("p") & before_year & ~has_numbers, "P")
    landmark = combined(lambda role, ending: role or ending, role, ending)[np.minimum(holder, stop - 1)]
    is_between = ~role.test(bool) & ((start < end) | ~table.shape[start].among("A1", "a"))
    distance = count_between(is_between, number + 1, np.minimum(holder + 1, stop)).clip(max=3)
    to_come: Numbers = has_numbers * phrases.TO_COME["n"]
    for name in "iP":
        to_come += (count_between(role.among(name), number + 1, stop) > 0) * phrases.TO_COME[name]

    before, after = table.marks[start - 1], table.marks[end].group(lambda marks: marks[:1])
    landmark = _replaced(landmark, holder == stop, "$")
    ordinal, has_imprint = number - table.first_phrase, (to_come > 3) | role.among("P")
    early = np.flatnonzero(ordinal < phrases.OPENING_PHRASES)
    first_word = table.outline[table.first[table.owner[early]]]
    opening = combined(phrases.opening, ordinal[early], first_word, before[early], after[early], has_imprint[early])
    outlook = combined(phrases.outlook, role, landmark, distance, to_come, before, after)
    return outlook, opening.spread(early, len(start))


def _replaced(column: Column, flags: Flags, value: str) -> Column:
    return Column([*column.values, value], np.where(flags, len(column.values), column.codes))


def contents(table: TokenTable, long: Numbers) -> list[Column]:
    """What `phrase_features` gives for some phrases."""
    start, end = table.start[long], table.end[long]
    initial = table.shape.group(lambda shape: shape[0])
    next_word = table.form.group(lambda form: form.kind or form.shape[0])[end + 1]
    fillers = count_between(table.is_filler, start, end + 1)
    columns = [
        combined(phrases.length, (end - start + 1).clip(max=7), fillers.clip(max=3)),
        combined(phrases.frame, table.marks[start - 1], initial[end], table.marks[end], next_word),
    ]
    telling = table.kind.map(lambda kind: phrases.TELLING_KINDS.get(kind, b""))
    next_telling, place = earliest(telling.test(bool)), start - 1
    for _ in range(3):  # Place 0 is padding, which tells nothing.
        place = np.minimum(next_telling[np.minimum(place, end) + 1], end + 1)
        columns.append(telling[np.where(place <= end, place, 0)])
    return columns
