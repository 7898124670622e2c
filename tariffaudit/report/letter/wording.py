"""What a letter says around its points: whom it addresses, what it cites, and what it asks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calc.records.earlier_orders import numbered_case
from calc.records.writing import listed
from tariffaudit.explain import words
from tariffaudit.explain.finding import Finding
from tariffaudit.report.letter.selection import Selection
from tariffaudit.terminal.text import counted
from warehouse.read import Record

_SMALL = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Blank(str):
    """Something that the signer must fill in. It is highlighted."""

    def __new__(cls, what: str) -> "Blank":
        return super().__new__(cls, f"[{what}]")


Text = Sequence[str]


class Occasion(NamedTuple):
    noun: str  # what the document is called
    subject: str
    remedy: str  # takes what is to be corrected
    clarify: str


def occasion(document: Record) -> Occasion:
    if words.is_filing(document):
        noun = "filing" if document["content"] == "workbook" else "petition"
        direct = "direct the petitioner to"
        return Occasion(
            noun, f"Objections to the {noun}", f"{direct} correct {{}}", f"{direct} explain"
        )
    if document["stage"] == "draft":
        subject = "Objections to the draft order"
        return Occasion("draft order", subject, "correct in the final order {}", "clarify")
    if document["kind"] == "paper":
        return Occasion("document", "Comments on the document", "correct {}", "clarify")
    subject = "Request for a corrigendum to the order"
    return Occasion("order", subject, "issue a corrigendum correcting {}", "clarify")


def commission(document: Record) -> str:
    return document["commission"] or document["regulator"] or Blank("name of the Commission")


def citing(document: Record) -> Text:
    """Such as " dated 29 April 2016 in Case No. 45 of 2016"."""
    day = words.long_date(document["date"]) if document["date"] else Blank("date")
    case = document["case_number"]
    return " dated ", day, " in ", numbered_case(case) if case else Blank("case number")


def opening(document: Record, counts: Record, chosen: Selection) -> Iterator[str]:
    """`counts` is the document's row of `coverage`."""
    noun = occasion(document).noun
    if not chosen.points:
        yield _nothing_to_raise(noun, counts, chosen)
        return
    count = in_words(len(chosen.points), "point")
    if words.is_proposed(document):
        said = [f"We object to the above {noun} on {count}, set out below."]
    else:
        said = [f"We wish to bring {count} in the above {noun} to the Commission's notice."]
    said += _largest(chosen.points)
    if chosen.misprints:
        some, one = in_words(len(chosen.misprints), "other matter"), len(chosen.misprints) == 1
        said.append(f"The Annexe has {some} that {'seems' if one else 'seem'} to change no result.")
    yield " ".join(said)
    if guide := " ".join(_how_to_read(document, chosen)):
        yield guide


def _nothing_to_raise(noun: str, counts: Record, chosen: Selection) -> str:
    if not counts["figures_checked"]:
        return (
            f"We have not been able to check the figures in the above {noun}. For that reason"
            " alone, we have no error to bring to the Commission's notice."
        )
    text = f"Among the figures in the above {noun} that we could test, we have no error to bring"
    large = f" that is worth {words.money(chosen.floor)} or more" if chosen.below_floor else ""
    return f"{text} to the Commission's notice{large}."


def _largest(points: Sequence[Finding]) -> Iterator[str]:
    first = points[0]
    if first.worth.moves:
        effect = first.worth.who_gains or first.worth.outcome.removesuffix(".")
        lead = f"On the largest, point {first.number}" if points[1:] else "On this point"
        yield f"{lead}, {effect[0].lower()}{effect[1:]}."


def _how_to_read(document: Record, chosen: Selection) -> Iterator[str]:
    numbers = [finding.number for finding in chosen.every]
    if not all(finding.pinned for finding in chosen.every):
        yield "Where we cannot tell which figure is in error, we put a question."
    if numbers != list(range(1, len(numbers) + 1)):
        yield "The points keep the numbers that they have in our working papers."
    if document["content"] == "pdf":
        yield "Pages are counted from the first page of the PDF file."
    elif document["content"] == "word":
        yield "Tables and paragraphs are counted from the start of the file."


def prayer(document: Record, chosen: Selection) -> Iterator[str]:
    _, _, remedy, clarify = occasion(document)
    if numbers := [point.number for point in chosen.points if point.pinned]:
        figures, them = ("figures", "them") if numbers[1:] else ("figure", "it")
        yield remedy.format(f"the {figures} at {points(numbers)}, and all that follows from {them}")
    if numbers := [point.number for point in chosen.points if not point.pinned]:
        yield f"{clarify} the figures at {points(numbers)}, and correct any that is in error"
    if chosen.misprints:
        asked = not all(finding.pinned for finding in chosen.misprints)
        yield (
            "have the matters in the Annexe looked into, and corrected where need be"
            if asked
            else remedy.format("the misprints in the Annexe")
        )


def in_words(count: int, noun: str) -> str:
    """Such as "two points". Ten or more are given in digits."""
    digits, _, rest = counted(count, noun).partition(" ")
    return f"{_SMALL[count - 1] if 0 < count < 10 else digits} {rest}"


def points(numbers: Sequence[int]) -> str:
    """Such as "points 1, 2 and 5"."""
    return f"point{'s' * (len(numbers) > 1)} {listed([str(each) for each in sorted(numbers)])}"


def limits(counts: Record, chosen: Selection) -> str:
    """What was and was not looked at, so that the letter claims no more than was done."""
    said = []
    if not any(finding.flagged for finding in chosen.every) and counts["figures_checked"]:
        said.append("This letter concerns arithmetic and consistency only.")
    if unread := counts["unread_pages"]:
        pages = words.spans(unread, "page", most=len(unread))
        said.append(f"We could not read {pages}, and have checked nothing there.")
    if counts["amounts"] and counts["amounts_tied"]:
        said.append(
            f"Of the {counts['amounts']:,} amounts that we read, we could test"
            f" {counts['amounts_tied']:,} against other figures."
        )
    if chosen.below_floor:
        some = in_words(chosen.below_floor, "matter")
        said.append(f"We have left out {some} of less than {words.money(chosen.floor)}.")
    return " ".join([*said, "Our silence on a figure does not mean that we accept it."])
