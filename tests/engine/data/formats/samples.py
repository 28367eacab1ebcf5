"""A small sound file in every format. A format that is only read adds its own to ``READ_ONLY``."""

import io

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.formats.batches import WriterInput
from engine.data.formats.losses import ExportLosses
from engine.data.formats.registry import FORMATS

TAGS = ["DT", "NN", "VBD", "."]
HEADS = ["2", "3", "0", "3"]
SENTENCES = [
    text.split()
    for text in (
        *("The owl slept .", "A heron waded .", "That otter swam .", "Every frog sang ."),
        *("This mole dug .", "No hare ran .", "Some crow called .", "Each newt hid ."),
    )
]


def written(name):
    records = [
        Record(
            *(words, TAGS, [1, 1, 2, 0], [], ["S", "NP", "VP"], [-1, 0, 0]),
            word_fields={"lemma": [word.lower() for word in words], "head": HEADS},
            fields={"id": str(number)},
            chunks=[Chunk(0, 2, "NP"), Chunk(2, 3, "VP")],
        )
        for number, words in enumerate(SENTENCES, 1)
    ]
    out = io.StringIO()
    corpus, losses = build_corpus(records), ExportLosses()
    FORMATS[name].write(WriterInput(corpus, range(len(corpus)), losses), out, losses)
    return out.getvalue()


def each(template):
    """The template once for each sentence, with its words as {0} to {3} and its number as {n}."""
    return "".join(template.format(*words, n=n) for n, words in enumerate(SENTENCES, 1))


def eaf(*tiers):
    """Each tier is (name, attributes, annotations). An annotation is (value, start, end) in
    milliseconds, where a name stands for a slot with no time, or (value, the parent's position).
    """
    slots, body = {}, []
    for name, attributes, annotations in tiers:
        given = {"LINGUISTIC_TYPE_REF": "default-lt", "TIER_ID": name, **attributes}
        body.append("<TIER {}>".format(" ".join(f'{key}="{v}"' for key, v in given.items())))
        for at, (value, *place) in enumerate(annotations):
            if len(place) == 2:
                first, last = (slots.setdefault(each, f"ts{len(slots)}") for each in place)
                kind, link = "ALIGNABLE", f'TIME_SLOT_REF1="{first}" TIME_SLOT_REF2="{last}"'
            else:
                kind, link = "REF", f'ANNOTATION_REF="{given["PARENT_REF"]}.{place[0]}"'
                if at and annotations[at - 1][1] == place[0]:
                    link += f' PREVIOUS_ANNOTATION="{name}.{at - 1}"'
            body.append(
                f'<ANNOTATION><{kind}_ANNOTATION ANNOTATION_ID="{name}.{at}" {link}>'
                f"<ANNOTATION_VALUE>{value}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>"
            )
        body.append("</TIER>")
    times = [
        f'<TIME_SLOT TIME_SLOT_ID="{slot}"' + f' TIME_VALUE="{time}"' * (type(time) is int) + "/>"
        for time, slot in slots.items()
    ]
    head = '<?xml version="1.0" encoding="UTF-8"?>', "<ANNOTATION_DOCUMENT>", "<TIME_ORDER>"
    return "\n".join([*head, *times, "</TIME_ORDER>", *body, "</ANNOTATION_DOCUMENT>\n"])


def glossed_eaf(sentences):
    words = [(word, at) for at, each in enumerate(sentences) for word in each[:3]]
    glosses = [(word.upper(), at) for at, (word, _) in enumerate(words)]
    return eaf(
        ("tx", {}, [(" ".join(s[:3]), 900 * at, 900 * at + 800) for at, s in enumerate(sentences)]),
        ("words", {"PARENT_REF": "tx"}, words),
        ("gloss", {"PARENT_REF": "words"}, glosses),
    )


def flex_word(at, gloss):
    items = f'<item type="txt" lang="x">{{{at}}}</item>'
    morph = f'<morph type="stem">{items}<item type="gls" lang="en">{gloss}</item></morph>'
    return f"<word>{items}\n<morphemes>{morph}</morphemes></word>\n"


READ_ONLY = {
    "flex": '<document version="2">\n<interlinear-text><paragraphs><paragraph><phrases>\n'
    + each(
        f"<phrase><words>\n{flex_word(0, 'DET')}{flex_word(1, 'beast')}{flex_word(2, 'act')}"
        '<word><item type="punct" lang="x">{3}</item></word>\n</words></phrase>\n'
    )
    + "</phrases></paragraph></paragraphs></interlinear-text>\n</document>\n",
    "elan": glossed_eaf(SENTENCES),
    "toolbox": "\\_sh v3.0  400  Text\n"
    + each(
        "\n\\ref a.{n}\n\\tx {0:6}{1:10}{2}{3}\n\\mb {0:6}{1:6}-s  {2}\n"
        "\\ge DET   beast -PL act\n\\ps det   n     -nx v\n\\ft It is number {n}.\n"
    ),
    "cldf": "ID,Primary_Text,Analyzed_Word,Gloss,Translated_Text\n"
    + each('{n},{0} {1} {2}{3},{0}\\t{1}-s\\t{2},DET\\tbeast-PL\\tact,"Yes, {n}."\n'),
    "brackets-unlabelled": each("(({0} {1}) ({2} {3}))\n"),
    "square-brackets": each("[S [NP [DT {0}] [NN {1}]] [VP [VBD {2}]] [. {3}]]\n"),
    "sinica": each("#{n}:1.[0] S(agent:NP(det:DT:{0}|Head:NN:{1})|Head:VBD:{2})#{3}(PERIOD)\n"),
    "alpino": each(
        '<alpino_ds id="{n}">\n<node cat="top">\n<node cat="np">\n'
        '<node begin="0" word="{0}" pt="lid"/>\n<node begin="1" word="{1}" pt="n"/>\n</node>\n'
        '<node begin="2" word="{2}" pt="ww"/>\n</node>\n<sentence>{0} {1} {2}</sentence>\n'
        "</alpino_ds>\n"
    ),
    "conllx": each(
        "1\t{0}\t_\tD\tDT\t_\t2\tdet\t_\t_\n2\t{1}\t_\tN\tNN\t_\t3\tsbj\t_\t_\n"
        "3\t{2}\t_\tV\tVBD\t_\t0\troot\t_\t_\n\n"
    ),
    "corenlp": each(
        "1\t{0}\t{0}\tDT\tO\t2\tdet\n2\t{1}\t{1}\tNN\tO\t3\tnsubj\n3\t{2}\t{2}\tVBD\tO\t0\tROOT\n\n"
    ),
    "webanno": "#FORMAT=WebAnno TSV 3.3\n"
    "#T_SP=de.tudarmstadt.ukp.dkpro.core.api.lexmorph.type.pos.POS|PosValue\n"
    "#T_SP=de.tudarmstadt.ukp.dkpro.core.api.syntax.type.chunk.Chunk|chunkValue\n\n"
    + each(
        "\n#Text={0} {1} {2}\n{n}-1\t0-3\t{0}\tDT\tNP[{n}]\t\n{n}-2\t4-7\t{1}\tNN\tNP[{n}]\t\n"
        "{n}-3\t8-13\t{2}\tVBD\tVP\t\n"
    ),
    "treetagger": each(
        "<NC>\n{0}\tDT\t{0}\n{1}\tNN\t{1}\n</NC>\n<VC>\n{2}\tVBD\t{2}\n</VC>\n{3}\tSENT\t{3}\n"
    ),
    "underscores": each("{0}_DT {1}_NN {2}_VBD {3}_.\n"),
    "text": each("{0} {1} {2}{3}\n"),
}
# Layouts of a format that take another path through its reader.
VARIANTS = {
    "toolbox/no-references": each(
        "\\t {0} {1} {2}{3}\n\\m {0} {1}-s {2}\n\\g DET beast-PL act\n\\l It is number {n}.\n\n"
    ),
    "brackets/indented": each(
        "( (S\n    (NP (DT {0}) (NN {1}))\n    (VP (VBD {2}))\n    (. .)))\n"
    ),
    "brackets/commented": each("#{n} 1) {0} {1}\n(S (NP (DT {0}) (NN {1}))\n  (VBD {2}) (.))\n\n"),
    "brackets/bracketed-words": each("(S (NP (DT ({0})) (NN ({1}))) (VP (VB ({2}))) (Z (.)))\n"),
    "brackets/chunk-trees": each("(S\n  (NP {0}/DT {1}/NN)\n  {2}/VBD\n  ./.)\n"),
    "psd/commented": each("/*\n{1} :-)\n*/\n( (S (NP (D {0}) (N {1})) (V {2})) (ID a,{n}))\n\n"),
    "tagged/one-word-a-line": each("{0}/DT\n{1}/NN\n{2}/VBD\n{3}/.\n"),
    "conll/tags-only": each("{0}\tDT\n{1}\tNN\n{2}\tVBD\n{3}\t.\n\n"),
}


def sample(name):
    """The text for a format or a variant."""
    return {**READ_ONLY, **VARIANTS}.get(name) or written(name)
