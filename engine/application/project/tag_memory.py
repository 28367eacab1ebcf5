"""Count the tags that the user has given each word, so that the window can suggest them again."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from engine.application.project.document import OWNER, Document
from engine.data.corpus.normal_form import compose
from engine.models.supervision.annotation import Annotation

Tagged = list[tuple[str, str]]


class TagMemory:
    def __init__(self) -> None:
        self._counted: dict[int, tuple[Annotation, Tagged]] = {}
        self._by_word: dict[str, Counter[str]] = defaultdict(Counter)
        self._uses: Counter[str] = Counter()
        self._seen: Mapping[int, Annotation] | None = None

    def update(self, document: Document) -> None:
        """Bring the counts up to date, reading only the annotations that have changed."""
        annotations = document.annotations.get(OWNER, {})
        if annotations is self._seen:
            return
        for key, (said, tagged) in list(self._counted.items()):
            if annotations.get(key) is not said:
                self._count(tagged, -1)
                del self._counted[key]
        for key in annotations.keys() - self._counted.keys():
            tagged = _tagged_words(document, key, annotations[key])
            self._counted[key] = annotations[key], tagged
            self._count(tagged, 1)
        self._seen = annotations

    def earlier_tags(self, word: str) -> list[str]:
        """The tags given to this word in any case, commonest first."""
        return [tag for tag, _ in (+self._by_word[compose(word).casefold()]).most_common()]

    def all_tags(self) -> list[str]:
        """All tags that the user has given, commonest first."""
        return [tag for tag, _ in (+self._uses).most_common()]

    def _count(self, tagged: Tagged, step: int) -> None:
        for word, tag in tagged:
            self._by_word[compose(word).casefold()][tag] += step
            self._uses[tag] += step


def _tagged_words(document: Document, key: int, said: Annotation) -> Tagged:
    if tree := said.finished_tree:
        return [(tree.words[at], tree.tags[at]) for at in tree.overt_terminals() if tree.tags[at]]
    if not said.tags or (position := document.position(key)) < 0:
        return []
    words = document.corpus[position].words
    return [(words[word], tag) for word, tag in said.tags]
