"""List the tiers of glossed files with their guessed roles, so that a user can correct them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.glossed import elan, flex, table, toolbox
from engine.data.formats.glossed.document import GlossedDocument
from engine.data.formats.glossed.roles import Roles
from engine.data.formats.options import ROLES, ReadingOptions
from engine.support.errors import InputError

DOCUMENTS: dict[str, type[GlossedDocument]] = {
    flex.FORMAT.name: flex.FlexDocument,
    elan.FORMAT.name: elan.ElanDocument,
    toolbox.FORMAT.name: toolbox.ToolboxDocument,
    table.FORMAT.name: table.TableDocument,
}


class TierSurvey(NamedTuple):
    """The tiers of some files. ``tiers`` has each one's name as written and its first value.

    ``roles`` has every role that the formats know, and ``chosen`` the user's choices that fit.
    """

    tiers: dict[str, tuple[str, str]]
    roles: Roles
    chosen: Roles


def parse_documents(texts: Iterable[tuple[str, str]]) -> list[GlossedDocument]:
    """Parse pairs of a format's name and a text. Errors are left for the reader to report."""
    documents = []
    for format, text in texts:
        with suppress(InputError):
            documents += [DOCUMENTS[format](text, CorpusBuilder())] if format in DOCUMENTS else []
    return documents


def survey_tiers(documents: Iterable[GlossedDocument], options: ReadingOptions) -> TierSurvey:
    """Collect the tiers of several documents, and the roles chosen or guessed for them."""
    survey = TierSurvey({}, {}, {})
    for document in documents:
        for name, example in document.tiers.items():
            survey.tiers.setdefault(name, (document.prefix + name, example))
        roles = chosen = document.choose(options)[0]
        with suppress(InputError):
            roles = document.guess(chosen) if document.tiers else chosen
        survey.chosen.update(chosen)
        for role in (role for role in ROLES if role in document.roles):
            names = [*survey.roles.get(role, ()), *roles.get(role, ())]
            survey.roles[role] = list(dict.fromkeys(names))
    return survey
