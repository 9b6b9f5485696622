"""Reads manuscripts, and gives a verdict on each of their references."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from citeapi.formats.inputs import Input
from citeapi.formats.manuscripts.reading import read_manuscripts
from citeapi.formats.manuscripts.references import Manuscript, StatedReference
from citeapi.library.access.rate_limits import limit_keyless
from citeapi.library.core import Context
from citeapi.library.graph.answers import Answer, answer_of
from citeapi.library.graph.consulting import Consultation, consult_outside
from citeapi.library.graph.holdings import LibraryHoldings
from citeapi.library.graph.lookup import answer_claims, answer_references
from citeapi.library.graph.sharing import shared
from citeapi.library.replies import Lookup, Page
from citeapi.model.errors import InvalidArgument, TooLarge
from citeapi.model.limits import MAX_BATCH_REFERENCES
from citeapi.model.records import Record
from citeapi.model.settings import Settings
from citeapi.references.parsing import Parser
from citeapi.registry.shelf import registries
from citeapi.runtime.workers import WorkerPool
from citeapi.store import documents
from citeapi.verification.checked import Checked
from citeapi.verification.claims import claims_of

_BATCH = 500


@dataclass(kw_only=True)
class CheckedReference(Lookup):
    """`key` is its key or label in the manuscript, and `keys` the found record's. `error` is why it was not read."""

    reference: str
    key: str | None = None
    source: str | None = None
    line: int | None = None
    keys: list[str] = field(default_factory=list)
    error: str | None = None


@dataclass
class Consulted:
    name: str
    kind: Literal["library", "registry", "online"]
    records: int | None = None


@dataclass
class Verification:
    """`missingKeys` are cited, but in no bibliography. `errors` name the files that gave no references."""

    total: int
    items: list[CheckedReference]
    consulted: list[Consulted]
    missing_keys: list[str]
    warnings: list[str]
    errors: list[str]

    def as_page(self) -> Page[CheckedReference]:
        return Page(self.total, self.items)


class Verified(NamedTuple):
    """The reply, and what each of its items was made from."""

    reply: Verification
    pairs: list[tuple[StatedReference, Answer]]


def verify_references(
    context: Context,
    text: str | None = None,
    content: bytes | None = None,
    name: str = "",
    bibliography: bytes | None = None,
    parser: Parser = "crf",
) -> Verification:
    """A verdict on each reference in pasted `text`, or in the file `content`, with its .bib as `bibliography`."""
    if text and content:
        raise InvalidArgument("give either text or content, not both")
    inputs = [Input(name, content or (text or "").encode())]
    inputs += [Input("bibliography.bib", bibliography)] if bibliography else []
    return verify_sent(context, inputs, parser).reply


def verify_sent(context: Context, inputs: Sequence[Input], parser: Parser = "crf") -> Verified:
    """For what a caller sent, within the limits of one call."""
    settings = context.library.settings
    if not any(isinstance(given.content, bytes) and given.content.strip() for given in inputs):
        raise InvalidArgument("there is nothing to check; give references as text, or a file")
    if any(given.size > settings.max_file_mb << 20 for given in inputs):
        raise TooLarge(f"the file is larger than {settings.max_file_mb} MB")
    if not context.is_local:
        limit_keyless(context, "checks", settings.checks_per_hour)
    manuscripts = start_reading(context.library.workers, settings, inputs, MAX_BATCH_REFERENCES)()
    verified = verify_manuscripts(Sources.of(context), inputs, manuscripts, parser)
    if verified.reply.errors and not (verified.reply.items or verified.reply.missing_keys):
        raise InvalidArgument("; ".join(verified.reply.errors))
    return verified


def start_reading(
    workers: WorkerPool, settings: Settings, inputs: Sequence[Input], limit: int | None = None
) -> Callable[[], list[Manuscript]]:
    """Calling the result waits for a worker, which has the limits of time and memory for reading papers."""
    seconds = settings.extract_seconds * (1 if limit else len(inputs))
    return workers.submit(read_manuscripts, inputs, settings.max_file_mb << 20, limit, timeout=seconds).result


class Sources(NamedTuple):
    """What is consulted. Without a `context` there is no library, and no database is started."""

    folder: Path
    settings: Settings
    context: Context | None = None
    online: bool = False

    @classmethod
    def of(cls, context: Context) -> "Sources":
        return cls(context.library.folder, context.library.settings, context)

    def answers(self, references: Sequence[str | Record], parser: Parser) -> Iterator[Answer]:
        if self.context and not self.online:
            for answers in shared(self.context, answer_references, references, parser):
                yield from answers
            return
        for start in range(0, len(references), _BATCH):
            claims = claims_of(references[start : start + _BATCH], parser)
            if self.context:
                yield from answer_claims(self.context, claims, self.online)
            else:
                online = self.online or self.settings.online
                yield from map(answer_of, consult_outside(self.folder, self.settings, claims, online))

    def consulted(self) -> list[Consulted]:
        found = []
        if self.context:
            with self.context.library.database.read_one() as connection:
                found.append(Consulted(LibraryHoldings.name, "library", documents.estimated_count(connection)))
        found += [
            Consulted(one.name, "registry", one.records)
            for one in registries(self.folder, self.settings)
            if not one.problem
        ]
        if self.online or self.settings.online:
            from citeapi.online.asking import service_names

            found += [Consulted(name, "online") for name in service_names(self.settings)]
        return found


def verify_manuscripts(
    sources: Sources,
    inputs: Sequence[Input],
    manuscripts: Sequence[Manuscript],
    parser: Parser = "crf",
    report: Callable[[int], None] = lambda done: None,
) -> Verified:
    stated = [reference for manuscript in manuscripts for reference in manuscript.references]
    pairs: list[tuple[StatedReference, Answer]] = []
    answers = sources.answers([one.record or one.meant or one.text for one in stated if not one.error], parser)
    for one in stated:
        pairs.append((one, answer_of(Consultation(Checked())) if one.error else next(answers)))
        report(len(pairs))
    named = [(f"{given.name}: " if given.name else "", one) for given, one in zip(inputs, manuscripts, strict=True)]
    failures = {one.name: one.problem for one in registries(sources.folder, sources.settings) if one.problem}
    failures |= {name: cause for _, answer in pairs for name, cause in answer.consultation.failures.items()}
    reply = Verification(
        total=len(pairs),
        items=[_item(*pair) for pair in pairs],
        consulted=sources.consulted(),
        missing_keys=list(dict.fromkeys(key for manuscript in manuscripts for key in manuscript.missing_keys)),
        warnings=[name + warning for name, manuscript in named for warning in manuscript.warnings]
        + [f"{name} could not be consulted: {cause}" for name, cause in failures.items()],
        errors=[name + manuscript.error for name, manuscript in named if manuscript.error],
    )
    return Verified(reply, pairs)


def _item(stated: StatedReference, answer: Answer) -> CheckedReference:
    """Here a work that only a registry or service knows is found too."""
    where: dict[str, Any] = {
        "key": stated.key,
        "source": stated.source or None,
        "line": stated.line,
        "error": stated.error,
    }
    item = CheckedReference(**vars(answer.lookup) | where, reference=stated.text, keys=answer.keys)
    checked = answer.consultation.checked
    if checked.found and checked.work:
        item.found, item.score, item.nearest = True, checked.score, None
        item.keys = list(dict.fromkeys([*answer.keys, *checked.work.keys]))
    return item
