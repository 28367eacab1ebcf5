"""Any edit at all, chosen at random and often impossible, and a project's state to compare."""

from engine import Chunk, corpus_from_trees, sample_corpus
from engine.data.editing.nodes import terminals_of

LABELS, TAGS = ("NP", "VP", "S-TPC", "Mine"), ("NN", "VBD", ",", "NEW")
MORE = [sentence.tree for sentence in sample_corpus()[:2]]


def state_of(project):
    """Each sentence by its id, with everyone's annotation."""
    people = project.document.by_annotator
    return [
        (
            sentence.id,
            project.corpus.record(sentence.index),
            sentence.file,
            {
                who: said.annotations[sentence.index]
                for who, said in people.items()
                if sentence.index in said.annotations
            },
        )
        for sentence in project.corpus
    ]


def choose_edit(project, random):
    """A name, a function that makes the edit, and the ids of the sentences that it may change."""
    at = random.randrange(len(project.corpus))
    edit, pick = project.edit(at), random.choice
    tree, length = edit.working_tree(), len(edit.words)

    def node():
        return random.randrange(-len(tree.words), len(tree.labels))

    def phrase():
        return random.randrange(len(tree.labels))

    def nodes():
        return [node() for _ in range(random.randint(1, 3))]

    def span():
        start = random.randrange(length)
        return start, start + random.randint(1, 3)

    def chunk():
        return pick(edit.chunks or [Chunk(0, 1, "")])[:2]

    def paste():
        source = phrase()
        size = sum(not tree.empty[each] for each in terminals_of(tree, [source]))
        words = tree.overt_terminals()[random.randrange(length) :][: max(size, 1)]
        edit.paste([~each for each in words], edit.copy(source))

    def several():
        with project.one_step("Several"):
            edit.set_tag(0, pick(TAGS))
            edit.insert_words(0, ["first"])
            edit.wrap([~0], pick(LABELS))
            edit.delete_words(*span())

    word = random.randrange(length + 1)
    of_one = {
        "wrap": lambda: edit.wrap(nodes(), pick(LABELS)),
        "bracket": lambda: edit.bracket(range(*span()), pick(LABELS), force=pick([True, False])),
        "remove": lambda: edit.remove(nodes()[:2]),
        "move": lambda: edit.move(nodes(), phrase()),
        "relabel": lambda: edit.relabel(node(), pick(LABELS)),
        "set_functions": lambda: edit.set_functions(node(), pick([[], ["SBJ"], ["A", "B"]])),
        "set_edge": lambda: edit.set_edge(node(), pick(["", "HD"])),
        "insert_empty": lambda: edit.insert_empty(word, "*T*", parent=pick([None, phrase()])),
        "coindex": lambda: edit.coindex(node(), phrase()),
        "link": lambda: edit.link(node(), phrase(), "SB"),
        "unlink": lambda: edit.unlink(pick(tree.links or [(0,)])[0]),
        "paste": paste,
        "edit_brackets": lambda: edit.edit_brackets(edit.brackets.replace("(NP", "(DP")),
        "start_from": lambda: edit.start_from(pick(["words", "gold", "proposal", "B"])),
        "remove_proposals": edit.remove_proposals,
        "add_chunk": lambda: edit.add_chunk(*span(), pick(LABELS), force=True),
        "delete_chunk": lambda: edit.delete_chunk(*chunk()),
        "move_chunk": lambda: edit.move_chunk(*chunk(), *span()),
        "reject": lambda: edit.reject(*span()),
        "set_tag": lambda: edit.set_tag(word, pick(TAGS)),
        "set_status": lambda: edit.set_status(pick(["done", "done", "flagged", "edited"])),
        "finish": edit.finish,
        "set_note": lambda: edit.set_note(str(word)),
        "clear": edit.clear,
        "set_word": lambda: edit.set_word(word, pick(["new", "", "(", "a b", "0"])),
        "split_word": lambda: edit.split_word(word, ["a", "b", "c"][: random.randint(2, 3)]),
        "join_words": lambda: edit.join_words(*span()),
        "insert_words": lambda: edit.insert_words(word, ["x", "y"][: random.randint(1, 2)]),
        "delete_words": lambda: edit.delete_words(*span()),
        "several": several,
        "split_sentence": lambda: project.split_sentence(at, word),
        "remove_sentences": lambda: project.remove_sentences([at] * (len(project.corpus) > 3)),
    }
    ids = [sentence.id for sentence in project.corpus]
    edits = [(name, act, ids[at : at + 1]) for name, act in of_one.items()]
    edits += [
        ("join_sentences", lambda: project.join_sentences(at), ids[at : at + 2]),
        ("add_sentences", lambda: project.add_sentences(corpus_from_trees(MORE[:word])), []),
        ("rename", lambda: project.rename(*pick([("label", "NP", "N2"), ("tag", "NN", "N")])), ids),
    ]
    return pick(edits)
