"""Raw text in any script: where it is cut, and what is said when that is in doubt."""

import json
import re
import textwrap
import unicodedata
from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.data.formats import blocks, plain
from engine.data.formats.excerpts import read_excerpts, take_excerpts
from engine.data.formats.options import ReadingOptions
from engine.data.formats.orthography import suggest_letters
from engine.data.formats.tokeniser import Tokeniser

APOSTROPHES = (
    "Ri ak'wal xb'e pa tinamit chi'. 'Olelo ka 'ohana i ka hale. Xutz'et ri ja' ri ixoq. "
    "Na'e 'alu 'a Sione. Ma'a ta'm ka's ne'd.\n"
)
LENGTH_AND_CLICK = "Ha:lu ka:ka: ʔa:n. Ni=ka wa-ta=ni !Xóõ ǂʼAmkoe ma7 t'u7. Kʷə ɬaʔ·a x̌ʷəl̕.\n"

# The text, and its sentences between bars. The cuts are model-labelled.
SOUND = {
    "Amharic": (
        "ልጁ ወደ ቤት ሄደ። እናቱ ምግብ፣ ውሃ አመጣች። ነገ ትመጣለህ፧",
        "ልጁ ወደ ቤት ሄደ ።|እናቱ ምግብ ፣ ውሃ አመጣች ።|ነገ ትመጣለህ ፧",
    ),
    "wordspace": ("ልጁ፡ወደ፡ቤት፡ሄደ። እናቱ፡ምግብ፡አመጣች።", "ልጁ ወደ ቤት ሄደ ።|እናቱ ምግብ አመጣች ።"),
    "spaced danda": (
        "राम आया, और बैठा ।\nसीता आई, फिर गई ।\nहम घर गए ।\nवे सो गए ।",
        "राम आया , और बैठा ।|सीता आई , फिर गई ।|हम घर गए ।|वे सो गए ।",
    ),
    "no capitals": (
        "ni ka wata. su ma kine. ta no rima. ke lo.",
        "ni ka wata .|su ma kine .|ta no rima .|ke lo .",
    ),
    "French": (
        "L'homme qu'elle aime n'est pas là. Aujourd'hui, M. Dupont va-t-il jusqu'à l’école ? "
        "« C'est vrai », dit-il.",
        "L' homme qu' elle aime n' est pas là .|"
        "Aujourd'hui , M. Dupont va-t-il jusqu' à l’ école ?|« C' est vrai » , dit-il .",
    ),
    "French spaces": (
        "«\xa0Viens\u202f!\xa0» Il dit qu'il n'a pas l'«\xa0idée\xa0» de la chose.",
        "« Viens ! »|Il dit qu' il n' a pas l' « idée » de la chose .",
    ),
    "French questions": ("L'homme dort ?\nJ'arrive !", "L' homme dort ?|J' arrive !"),
    "Italian": (
        "C'è un po' d'acqua nell'olio. Non lo è. Dov'è l’uomo?",
        "C' è un po' d' acqua nell' olio .|Non lo è .|Dov' è l’ uomo ?",
    ),
    "Catalan": (
        "L'home s'ha col·locat amb els altres. Porta'l a l'escola.",
        "L' home s' ha col·locat amb els altres .|Porta 'l a l' escola .",
    ),
    "Dutch": (
        "'s Avonds zijn de auto's van Anna's vader in 't dorp.",
        "'s Avonds zijn de auto's van Anna's vader in 't dorp .",
    ),
    "Turkish": (
        "Ali'm 19. yüzyılda İzmir'e gitti. Ayşe'ye 'gel' dedi.",
        "Ali'm 19. yüzyılda İzmir'e gitti .|Ayşe'ye ' gel ' dedi .",
    ),
    "Czech": ("Žije v\xa0Praze s\xa010\xa0000 lidmi.", "Žije v Praze s 10\xa0000 lidmi ."),
    "Yucatec": ("Le máak ku t'anik maaya.", "Le máak ku t'anik maaya ."),
    "Hawaiian": ("ʻO Hawaiʻi koʻu ʻāina. Aloha ʻoe!", "ʻO Hawaiʻi koʻu ʻāina .|Aloha ʻoe !"),
    "Finnish": (
        "EU:n johtaja sanoi: ”Hyvä.” ”Niin”, hän vastasi.",
        "EU:n johtaja sanoi : ” Hyvä . ”|” Niin ” , hän vastasi .",
    ),
    "Greek": (
        "Τι είναι αυτό; Είναι απ' το σπίτι· το ξέρω. Πού\u037e Εδώ.",
        "Τι είναι αυτό ;|Είναι απ' το σπίτι · το ξέρω .|Πού \u037e|Εδώ .",
    ),
    "Armenian": (
        "Ո՞վ է նա։ Նա՝ եղբայրս է: Այո՛, եկավ․ գնաց։",
        "Ո՞վ է նա ։|Նա ՝ եղբայրս է :|Այո՛ , եկավ ․ գնաց ։",
    ),
    "Georgian": ("ბიჭი მოვიდა. გოგო წავიდა.", "ბიჭი მოვიდა .|გოგო წავიდა ."),
    "Urdu": ("وہ آیا،اور بیٹھا۔تم کہاں ہو؟ یہاں۔", "وہ آیا ، اور بیٹھا ۔|تم کہاں ہو ؟|یہاں ۔"),
    "Persian": ("من می\u200cروم.\u200f تو هم؟", "من می\u200cروم .|تو هم ؟"),
    "Hebrew": ("צה״ל וכו׳ הגיע. מה קרה?", "צה״ל וכו׳ הגיע .|מה קרה ?"),
    "bar for danda": ("राम आया| वह ई.पू. में था. ठीक है॥", "राम आया ||वह ई.पू. में था .|ठीक है ॥"),
    "two wordspaces": ("ልጁ በ2፡30 ሄደ፡፡ እናቱ መጣች:: ና.", "ልጁ በ2፡30 ሄደ ፡፡|እናቱ መጣች ::|ና ."),
    "only wordspaces": ("ልጁ፡ሄደ፡፡እናቱ፡መጣች፡፡", "ልጁ ሄደ ፡፡|እናቱ መጣች ፡፡"),
    "syllabics": ("ᓂᐸᐤ ᐊᐧᐋᐧᓯᐢ᙮ ᒦᒋᓱᐤ ᐃᐢᑫᐧᐤ᙮", "ᓂᐸᐤ ᐊᐧᐋᐧᓯᐢ ᙮|ᒦᒋᓱᐤ ᐃᐢᑫᐧᐤ ᙮"),
    "Korean": ("네. 비가 온다. 가자!", "네 .|비가 온다 .|가자 !"),
    "Burmese": ("သူ လာ ၍၊ ငါ သွား သည်။ သူ ၏ အိမ်။", "သူ လာ ၍ ၊ ငါ သွား သည် ။|သူ ၏ အိမ် ။"),
    "Khmer": ("ខ្ញុំ\u200bទៅ\u200bផ្សារ។ គាត់\u200bដេក។", "ខ្ញុំ ទៅ ផ្សារ ។|គាត់ ដេក ។"),
    "Tibetan": ("ང་ ཁྱིམ་ ལ་ འགྲོ། ཁོ་ ཉལ།", "ང་ ཁྱིམ་ ལ་ འགྲོ །|ཁོ་ ཉལ །"),
    "Chinese": ("他 说：“好。”“你 呢？”", "他 说 ： “ 好 。 ”|“ 你 呢 ？ ”"),
    "Japanese": ("「行く。」と 彼 は 言った。雨 だ。", "「 行く 。 」 と 彼 は 言った 。|雨 だ 。"),
    "short English": ("Kim's dog barks.", "Kim 's dog barks ."),
    "one English word": ("Don't!", "Do n't !"),
    "English names": ("D'Arcy and O'Neil can't go.", "D'Arcy and O'Neil ca n't go ."),
    "English measures": ("It is 5 ft. tall and 3 lb. net.", "It is 5 ft . tall and 3 lb . net ."),
    "English plurals": ("Dogs' bowls, cats' toys.", "Dogs ' bowls , cats ' toys ."),
    "German": ("Wie geht's? Er rief: »Halt!«", "Wie geht 's ?|Er rief : » Halt ! «"),
}


def cut(corpus):
    return "|".join(map(str, corpus))


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(("text", "expected"), SOUND.values(), ids=SOUND)
def test_sound_text_is_cut_with_no_warning(read, text, expected, form):
    corpus = read(unicodedata.normalize(form, text))
    assert (cut(corpus), corpus.warnings) == (unicodedata.normalize(form, expected), ())


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        (APOSTROPHES, "'"),
        (APOSTROPHES.replace("'", "’"), "’"),
        (LENGTH_AND_CLICK, ":!"),
        ("‘O ka ‘ohana ma ka hale. He ‘ono ka ‘ai.\n", "‘"),
        ("?ana wa?a mita. su ?i kine.\n", "?"),
    ],
)
def test_a_warning_offers_the_letters_that_keep_words_whole(read, text, letters):
    (warning,) = read("\n" + text).warnings
    assert warning.line == 2 and f'--letters "{letters}"' in warning.message
    corpus = read(text, letters=letters)
    assert [w for s in corpus for w in s.words] == text.replace(".", " .").split()
    assert (len(corpus), corpus.warnings) == (text.count("."), ())


def test_without_capitals_only_even_lines_are_taken_as_wrapped(read):
    sentence = "राम सुबह घर से निकला और बाज़ार जाकर फल लाया फिर वह अपने मित्र के साथ देर तक बैठा रहा"
    wrapped = textwrap.fill(f"{sentence} और {sentence} और {sentence}।", 45)
    assert len(read(wrapped)) == 1
    turns = [" ".join(["ni ka wata"] * size) for size in (3, 9, 4, 12, 3)]
    assert len(read("\n".join([*turns, "su ma?"]))) == 6


def test_a_word_of_extra_letters_is_no_punctuation(read):
    corpus = read("ni @ ka, ?@ su.", letters="@ ?")
    assert corpus.text.punctuation.tolist() == [False, False, False, True, False, False, True]


@pytest.mark.parametrize(
    "text",
    [
        "小猫在睡觉。我们明天去北京，你来吗？他说：“好。”",
        "我爱你。你好吗？",
        "小猫在睡觉,我们明天去北京,你来吗?",
        "猫が寝ています。私は明日東京へ行きます。",
        "แมวนอนหลับอยู่บนโต๊ะ พรุ่งนี้เราจะไปกรุงเทพ",
        "ຂ້ອຍໄປຕະຫຼາດມື້ນີ້",
        "ខ្ញុំទៅផ្សារថ្ងៃនេះ។",
        "ကျွန်တော်ကျောင်းသွားမယ်။",
        "ང་ཁྱིམ་ལ་འགྲོ་གི་ཡིན།",
    ],
)
def test_text_without_spaces_is_warned_of(run, saved, text):
    status, out, _ = run("info", saved(text), "--json")
    (warning,) = json.loads(out)["warnings"]
    assert (status, warning["line"]) == (0, 1) and "no spaces" in warning["message"]


def test_a_text_with_no_sentence_ends_is_warned_of(read):
    assert "300 words" in read("ni ka wata " * 100).warnings[0].message


def test_cutting_at_spaces_only(read):
    corpus = read("Don't stop. Go, now!\n\nልጁ፡ሄደ  ni:\n", tokenise="spaces")
    assert [(s.line, s.words) for s in corpus] == [
        (1, ("Don't", "stop.", "Go,", "now!")),
        (3, ("ልጁ፡ሄደ", "ni:")),
    ]


@pytest.mark.parametrize("choice", [{"tokenise": "spaces"}, {"letters": "12345"}])
def test_a_choice_opens_text_that_does_not_look_like_prose(read, choice):
    tones = "a341 n2345 k112 i453.\nt3412 u5532.\n"
    with pytest.raises(InputError):
        read(tones)
    corpus = read(tones, **choice)
    assert corpus[0].words[:2] == ("a341", "n2345")
    assert not ("letters" in choice and corpus.warnings)
    assert read("(S (N ni) (V ka))", **choice).has_tree.all()
    assert "markup" in read("<p> ni ka </p>", **choice).warnings[0].message


def test_tone_digits_are_suggested_together():
    text = "ka1 ni32 ta4. su1 ma3."
    (digits,) = suggest_letters(text, Tokeniser(text))
    assert (digits.letters, digits.examples) == ("1234", ["ka1", "ni32", "ta4"])


def test_the_pieces_of_a_large_file_are_cut_alike_and_warned_of_once(read, monkeypatch):
    text = APOSTROPHES * 60 + "The dog's bowl isn't on the mat. It is in the house.\n" * 3
    whole = read(text)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 1500)
    pieces = read(text)
    assert cut(pieces) == cut(whole) and [w.line for w in pieces.warnings] == [1]


def test_an_excerpt_reads_as_its_file_does(read, saved, tmp_path):
    options = ReadingOptions(letters="'")
    saved(APOSTROPHES.encode("utf-16"), "texts/a.txt")
    excerpts = take_excerpts([tmp_path / "texts"], options, ["text"])
    assert cut(read_excerpts(excerpts, options)) == cut(read(APOSTROPHES, letters="'"))
    saved("(S (N ni) (V ka))", "texts/b.mrg")
    assert take_excerpts([tmp_path / "texts"], options, ["text"]) == []


@given(
    st.text("aLé\u0301ል小ก1 \n.,!:;'’\"«»()-።。།|", max_size=40), st.sampled_from(["", "':!", "."])
)
def test_every_character_is_kept_in_order(text, letters):
    corpus = plain.read(text, "file", ReadingOptions(letters=letters))
    assert "".join(word for s in corpus for word in s.words) == "".join(text.split())


def _tokens(block):
    """A CoNLL-U sentence's tokens as they are written, and not the words inside them."""
    tokens, covered = [], 0
    for number, last, form in re.findall(r"^(\d+)(?:-(\d+))?\t([^\t]+)", block, re.MULTILINE):
        if int(number) > covered:
            tokens.append(form.replace(" ", ""))
            covered = int(last or number)
    return tokens


def _agreement(ours, theirs):
    one, other = (set(pairwise(accumulate(map(len, each), initial=0))) for each in (ours, theirs))
    return 200 * len(one & other) / (len(one) + len(other))


@pytest.mark.parametrize(
    ("name", "words", "sentences"),
    [
        ("ud/hi_pud-ud-test", 99, 98),
        ("ud/tr_pud-ud-test", 99, 98),
        ("ud/wo_wtb-ud-test", 99.9, 94),
        ("ud-german-gsd/de_gsd-ud-dev", 98.9, 96),
    ],
)
def test_agreement_with_universal_dependencies(corpora, read, name, words, sentences):
    source = (corpora / f"{name}.conllu").read_text("utf-8")
    texts = re.findall(r"^# text = (.*)", source, re.MULTILINE)
    corpus = read("\n".join(" ".join(texts[at : at + 5]) for at in range(0, len(texts), 5)))
    ours = [[word.replace("\xa0", "") for word in sentence.words] for sentence in corpus]
    gold = list(map(_tokens, source.strip().split("\n\n")))
    assert _agreement(*([w for s in each for w in s] for each in (ours, gold))) >= words
    assert _agreement(*(map("".join, each) for each in (ours, gold))) >= sentences
    assert not corpus.warnings
