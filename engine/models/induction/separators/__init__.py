"""The separator method (Santamaría and Araujo 2010): unsupervised parsing from tag bigrams.

It learns which tags separate phrases and which open or close them, and brackets by those classes.
"""

from engine.models.induction.base import Method
from engine.models.induction.separators.learning import SeparatorOptions, learn
from engine.models.induction.separators.model import SeparatorModel

METHOD = Method(
    "separators",
    "Separators",
    SeparatorOptions,
    learn,
    SeparatorModel.from_data,
    help="The published method, from tags that part phrases. Use it to repeat the paper.",
)
