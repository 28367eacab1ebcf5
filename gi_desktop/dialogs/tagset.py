"""The dialog that edits the tagset profile: which tags are nouns, verbs, punctuation and so on."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.profiles import known_profiles, save_profile
from engine.data.corpus.tagset import Tagset
from engine.support.formatting import truncate
from gi_desktop.session import Session
from gi_desktop.widgets import ValueComboBox, column, label

Button = QDialogButtonBox.StandardButton
_TAG_LISTS = {
    "nouns": "&Noun tags",
    "verbs": "&Verb tags",
    "possessives": "P&ossessive markers",
    "punctuation": "P&unctuation tags",
    "empty_elements": "&Empty elements",
}
_HELP = (
    "Separate names with spaces; V* stands for every name that starts with V. With no punctuation "
    "tags, a token with no letter or digit is punctuation. Empty elements are leaves such as pro "
    "or t_..., where ... is any text. To apply them, keep the profile and open the files again."
)


class TagsetDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, corpus: Corpus) -> None:
        super().__init__(parent)
        self.setWindowTitle("Tagset")
        self._session = session
        others = [known for known in known_profiles()[0].values() if known != corpus.tagset]
        items = [(corpus.tagset, f"{corpus.tagset.title} (in use)", "")]
        self.profile = ValueComboBox(
            "Profile", items + [(o, o.title, "") for o in others], self._show
        )
        form = QFormLayout()
        form.addRow("&Profile", self.profile)
        self.fields: dict[str, QLineEdit] = {}
        for key, title in {
            **_TAG_LISTS,
            **{kind: f"Labels of {kind}s" for kind in PHRASE_KINDS},
        }.items():
            self.fields[key] = QLineEdit()
            self.fields[key].setAccessibleName(title.replace("&", ""))
            form.addRow(title, self.fields[key])
        self.keep = QCheckBox("&Keep this profile for other corpora with these tags")
        self.message = label(wrap=True, bold=True)
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        tags = truncate("  ".join(corpus.text.tag_names).strip() or "none", 700)
        present = label(f"Tags in this corpus:  {tags}", wrap=True)
        parts = (present, form, label(_HELP, wrap=True), self.keep, self.message, None)
        self.setLayout(column(*parts, self.buttons, margin=12))
        self.setMinimumWidth(600)
        self._show(corpus.tagset)

    def _show(self, tagset: Tagset) -> None:
        for key, field in self.fields.items():
            names = tagset.phrases.get(key, ()) if key in PHRASE_KINDS else getattr(tagset, key)
            field.setText(" ".join(names))

    def _apply(self) -> None:
        names = {key: tuple(field.text().split()) for key, field in self.fields.items()}
        phrases = {kind: names.pop(kind) for kind in PHRASE_KINDS}
        tagset: Tagset = replace(self.profile.value, phrases=phrases, guessed=False, **names)
        if self.profile.value.guessed and self._session.opened:
            title = self._session.opened.title
            tagset = replace(tagset, name=title.lower(), title=f"Tags of {title}")
        try:
            if self.keep.isChecked():
                save_profile(tagset)
        except OSError as error:
            self.message.setText(f"The profile could not be kept: {error.strerror}.")
            return
        self._session.use_tagset(tagset)
        self.accept()
