"""Corpus-wide edits, each built as one ``Change``: tagging, proposing normal forms, renaming."""

from collections.abc import Mapping
from dataclasses import replace

from engine.application.project.base_corpus import REVISIONS, extract_tag_column
from engine.application.project.document import OWNER, SCHEME, TAGSET, Change, Document
from engine.application.project.editor.base import with_own_tree
from engine.application.project.editor.realignment import tags_of
from engine.application.project.serialization import tagset_as_json
from engine.application.project.storage import NORMS, TAGS
from engine.data.corpus.builder import build_corpus
from engine.data.editing.renaming import Renaming
from engine.data.editing.scheme import Scheme
from engine.models.spelling.norm_field import record_with_proposals
from engine.models.supervision.annotation import Annotation, Status
from engine.models.tagging.tagger import Tagger
from engine.support.progress import Report


def tag_text(document: Document, tagger: Tagger, report: Report) -> Change:
    """Build the change that retags the text. The user's own tags and finished trees are kept."""
    base, tagset = document.base, document.corpus.tagset
    tagged = tagger.tag(base.revised.with_tagset(tagset), report)
    texts = {}
    if document.texts:
        edited = tagger.tag(build_corpus(document.texts.values()).with_tagset(tagset), report)
        pairs = zip(document.texts.items(), edited.records(), strict=True)
        texts = {key: replace(text, tags=new.tags) for (key, text), new in pairs}
    annotations = {}
    for key, said in document.annotations.get(OWNER, {}).items():
        if said.own_tree:
            report("")
            text = texts.get(key)
            tags = tags_of(text) if text else tagged[int(base.rows_of([key])[0])].tags
            annotations[OWNER, key] = _with_given_tags(said, tags)
    role = f"{TAGS} {len(base.revisions)}"
    facts = {REVISIONS: [*base.revisions, {"tags": role}], TAGSET: tagset_as_json(tagged.tagset)}
    return Change(annotations, texts, None, facts, {role: extract_tag_column(tagged)})


def _with_given_tags(said: Annotation, tags: tuple[str, ...]) -> Annotation:
    assert said.tree
    tree, own = said.tree.copy(), dict(said.tags)
    for word, terminal in (
        enumerate(tree.overt_terminals()) if said.status is not Status.DONE else ()
    ):
        tree.tags[terminal] = own.get(word, tags[word])
    return with_own_tree(said, tree, tags)


def propose_norms(document: Document, forms: Mapping[str, str]) -> Change:
    """Build the change that proposes normal forms. Those from the user or a file are kept.

    Args:
        forms: The proposed normal form of each distinct word.
    """
    base = document.base
    texts = {key: record_with_proposals(text, forms) for key, text in document.texts.items()}
    annotations = {
        (who, key): replace(said, tree=record_with_proposals(said.tree, forms))
        for who, by_key in document.annotations.items()
        for key, said in by_key.items()
        if said.tree
    }
    role = f"{NORMS} {len(base.revisions)}"
    facts = {REVISIONS: [*base.revisions, {"norms": role, "sentences": len(base.original)}]}
    changed = {key: text for key, text in texts.items() if text != document.texts[key]}
    return Change(annotations, changed, None, facts, {role: dict(forms)})


def rename(document: Document, renaming: Renaming, scheme: Scheme) -> Change:
    """Build the change that renames a label, function or tag.

    It applies to the corpus, every annotator's work, the scheme and the tagset profile.
    """
    renaming.check()
    base = document.base
    annotations = {
        (who, key): replace(
            said,
            chunks=renaming.chunks(said.chunks),
            confirmed=renaming.chunks(said.confirmed),
            tags=tuple((word, renaming.tag(tag)) for word, tag in said.tags),
            tree=said.tree and renaming.record(said.tree),
        )
        for who, by_key in document.annotations.items()
        for key, said in by_key.items()
    }
    texts = {key: renaming.record(text) for key, text in document.texts.items()}
    revision = {"rename": list(renaming), "sentences": len(base.original)}
    facts = {
        REVISIONS: [*base.revisions, revision],
        SCHEME: scheme.with_renamed(*renaming).as_text(),
        TAGSET: tagset_as_json(renaming.tagset(document.corpus.tagset)),
    }
    changed = {key: text for key, text in texts.items() if text != document.texts[key]}
    return Change(annotations, changed, None, facts)
