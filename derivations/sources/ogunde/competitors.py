"""The competitors of Tables 6.2 and 6.4, all special cases of HEF.

The paper gives no cdfs for them; each restriction is read from the empty cells of the tables.
"""

from lawsmith.derivations.sources.ogunde.models import HEF

COMPETITORS = [HEF.submodel(label) for label in ("HIE", "HIW", "MIE", "MIW", "F", "IW", "IE")]
