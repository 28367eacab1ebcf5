"""The options for reading files: format, encoding, tokenisation, tiers and so on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from engine.support.errors import SettingError

CHOICES = {
    "phrases": ("dependencies",),
    # "auto" is XPOS where a tagset profile fits it, and else UPOS.
    "tags": ("upos", "xpos", "auto"),
    "tokenise": ("rules", "spaces"),
    "leaves": ("words", "morphemes"),
}
# The encodings that the window offers. Any other can be named.
ENCODINGS = (
    "utf-8 utf-16 cp1252 latin-1 iso8859-15 mac-roman cp1250 iso8859-2 cp1251 koi8-r cp1253 "
    "cp1254 cp1255 cp1256 gb18030 big5 shift_jis euc-jp euc-kr"
).split()
# The roles that a marker, tier or column of glossed text can have, and their names in messages.
ROLES = {
    "text": "text",
    "words": "words",
    "morphemes": "morphemes",
    "gloss": "glosses",
    "class": "word classes",
    "translation": "translation",
    "speaker": "speaker",
    "start": "start time",
    "end": "end time",
    "id": "reference",
}
_OTHER_SPELLINGS = {"pos": "class", "tag": "class", "glosses": "gloss", "ref": "id"}


def validate_tiers(given: Mapping[str, str] | Iterable[str] | None) -> tuple[str, ...]:
    """Validate tier choices and return each as ROLE=NAME. An empty name leaves the role unused."""
    if isinstance(given, Mapping):
        given = [f"{role}={name}" for role, name in given.items()]
    tiers = []
    for each in [given] if isinstance(given, str) else given or ():
        role, sign, name = (part.strip() for part in each.partition("="))
        role = _OTHER_SPELLINGS.get(role.lower(), role.lower())
        if not sign or role not in ROLES:
            roles = ", ".join(ROLES)
            raise SettingError(f"a tier is given as ROLE=NAME, not {each!r}; the roles are {roles}")
        tiers.append(f"{role}={name}")
    return tuple(dict.fromkeys(tiers))


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """The options of ``read_corpus``, by the same names. None leaves a choice to the reader."""

    format: str | None = None
    encoding: str | None = None
    phrases: str | None = None
    tags: str | None = None
    letters: str = ""
    tokenise: str | None = None
    leaves: str | None = None
    tiers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "tiers", validate_tiers(self.tiers))
        # People list letters with spaces between them, and a space is never one.
        object.__setattr__(self, "letters", "".join(dict.fromkeys("".join(self.letters.split()))))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is None:
                continue
            if value.lower() not in choices:
                raise SettingError(f"{name} must be {' or '.join(choices)}, not {value!r}")
            object.__setattr__(self, name, value.lower())

    @property
    def names_by_role(self) -> dict[str, list[str]]:
        roles: dict[str, list[str]] = {}
        for role, _, name in (each.partition("=") for each in self.tiers):
            roles.setdefault(role, []).extend(filter(None, [name]))
        return roles

    def tiers_over(self, earlier: Iterable[str]) -> tuple[str, ...]:
        """These tiers, and the earlier ones for any other role."""
        roles = self.names_by_role
        return (*(each for each in earlier if each.partition("=")[0] not in roles), *self.tiers)
