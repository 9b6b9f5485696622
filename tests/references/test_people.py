import random

from citeapi.references.people import _people_by_rules, _plain_people

USUAL = ["Ann", "Holt", "McVey", "Éva", "Ödön", "Hee-seok", "Li", "Vance"]
INITIALS = ["A.", "B. C.", "D.E.", "J.-P.", "I."]
ODD = "A AB HOLT Van van De Bin Jr Jr. II Ders Id Et and y - Li-et Li-and Yu.A. O'Vey (Ann) Holt. 他 ,".split()
JOINTS = [*[", "] * 6, ", and ", " and ", " & ", ", & ", "; ", ",", " ", " und "]


def name_lists(count):
    chance = random.Random(0)

    def word(usual):
        return chance.choice(ODD if chance.random() < 0.08 else usual)

    def given_first():
        return " ".join([*(word(USUAL + INITIALS) for _ in range(chance.randint(0, 3))), word(USUAL)])

    def family_first():
        return f"{word(USUAL)}, {word(INITIALS)}"

    for _ in range(count):
        name = chance.choice([given_first, family_first])
        further = "".join(chance.choice(JOINTS) + name() for _ in range(chance.randint(0, 3)))
        yield name() + further + chance.choice([*[""] * 9, ", ", " and ", "."])


def test_plain_lists_are_split_as_the_rules_would():
    plain = {text: names for text in name_lists(6000) if (names := _plain_people(text))}
    assert len(plain) > 1000
    for text, names in plain.items():
        assert names == _people_by_rules(text), text
