"""The table of corpora in the "Get a corpus" dialog, with each one's status and licence."""

from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from engine.data.catalogue import KNOWN_CORPORA, CorpusDescription, InstalledCorpus, PackageListing

_STATUS_COLUMN = 3


class CorpusList(QTreeWidget):
    """The corpora that are installed or can be downloaded."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Corpora")
        self.setHeaderLabels(["Corpus", "Language", "Annotation", "Status"])
        self.setRootIsDecorated(False)
        self.setAllColumnsShowFocus(True)
        self.setStyleSheet("QTreeView::item { padding: 3px 12px 3px 2px; }")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._rows: dict[str, tuple[CorpusDescription, QTreeWidgetItem]] = {}
        self._installed: dict[str, InstalledCorpus] = {}
        self._offers: dict[str, PackageListing] | None = None
        for description in KNOWN_CORPORA:
            self._add_row(description)
        self.select(KNOWN_CORPORA[0].id)

    def show_installed(self, corpora: tuple[InstalledCorpus, ...]) -> None:
        for corpus in corpora:
            self._installed[corpus.description.id] = corpus
            if corpus.description.id not in self._rows:
                self._add_row(corpus.description)
        self._show_statuses()

    def show_offers(self, offers: dict[str, PackageListing]) -> None:
        self._offers = offers
        self._show_statuses()

    def select(self, package_id: str) -> None:
        self.setCurrentItem(self._rows[package_id][1])

    def current_description(self) -> CorpusDescription:
        descriptions = [description for description, _ in self._rows.values()]
        return descriptions[max(self.currentIndex().row(), 0)]

    def current_installed(self) -> InstalledCorpus | None:
        return self._installed.get(self.current_description().id)

    def current_offer(self) -> PackageListing | None:
        return (self._offers or {}).get(self.current_description().id)

    def current_details(self) -> str:
        """Say, in plain text, where the selected corpus is and on what terms it comes."""
        paragraphs = []
        if offer := self.current_offer():
            paragraphs += _describe_licence(offer)
        if installed := self.current_installed():
            paragraphs.append(f"On this computer, in {installed.location}")
        elif self._offers is None:
            paragraphs.append(
                "Click “Check for downloads” to see this corpus’s licence and size. "
                "That connects to NLTK’s download site, and downloads no corpus yet."
            )
        elif offer is None:
            paragraphs.append("NLTK’s download site does not offer this corpus now.")
        return "\n\n".join(paragraphs)

    def _add_row(self, description: CorpusDescription) -> None:
        columns = [description.title, description.language, description.annotation]
        self._rows[description.id] = (description, QTreeWidgetItem(self, columns))

    def _show_statuses(self) -> None:
        for package_id, (_, row) in self._rows.items():
            row.setText(_STATUS_COLUMN, self._status(package_id))
            font = self.font()
            font.setBold(package_id in self._installed)
            row.setFont(_STATUS_COLUMN, font)

    def _status(self, package_id: str) -> str:
        if package_id in self._installed:
            return "Ready to open"
        if self._offers is None:
            return "Not downloaded"
        if offer := self._offers.get(package_id):
            return f"{max(offer.size_bytes / 1e6, 0.1):.1f} MB to download"
        return "Not offered"


def _describe_licence(offer: PackageListing) -> list[str]:
    licence = offer.licence or "NLTK’s list gives none. Ask the corpus’s makers how you may use it."
    credits = [f"Copyright: {offer.copyright or 'NLTK’s list gives none.'}"]
    if offer.author:
        credits.append(f"Made by: {offer.author}")
    if offer.webpage:
        credits.append(f"Web page: {offer.webpage}")
    return [f"Licence: {licence}", "\n".join(credits)]
