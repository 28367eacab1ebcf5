"""The CCM, DMV and DMV+CCM methods (Klein and Manning 2002, 2004), trained by EM.

CCM is the constituent-context model, DMV the dependency model with valence, and DMV+CCM their
product. One trainer and one parser serve all three.
"""

from engine.models.induction.base import Method
from engine.models.induction.dmv_ccm.model import CcmModel, DmvCcmModel, DmvModel
from engine.models.induction.dmv_ccm.options import CcmOptions, DmvCcmOptions, DmvOptions
from engine.models.induction.dmv_ccm.training import learn

CCM = Method(
    "ccm",
    "CCM",
    CcmOptions,
    learn,
    CcmModel.from_data,
    learns_from_chunks=True,
    help="Klein and Manning's constituent-context model. For short, tagged sentences.",
)
DMV = Method(
    "dmv",
    "DMV",
    DmvOptions,
    learn,
    DmvModel.from_data,
    learns_from_chunks=True,
    help="Klein and Manning's dependency model. Use it when you want heads and arcs.",
)
DMV_CCM = Method(
    "dmv+ccm",
    "DMV+CCM",
    DmvCcmOptions,
    learn,
    DmvCcmModel.from_data,
    learns_from_chunks=True,
    help="DMV and CCM together. Slower. For short, tagged sentences, when you can wait.",
)
