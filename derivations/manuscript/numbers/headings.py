"""What the headings of tables mean, in English, Portuguese, Spanish and French."""

from __future__ import annotations

import re
from collections.abc import Mapping

from lawsmith.derivations.manuscript.numbers.text import squeezed

_COEFFICIENT = "(?:coef(?:f|ficient|iciente)?(?:of|de|d')?)"
_QUARTILE = "(?:qu?|quart|[qc]uartile?|quantile)"
#: Of a sample or of a law. A key that `Summary` lacks is of a law only.
_DESCRIPTIVE = {
    "n": "n|size|samplesize|count|obs|(?:no|number)ofobs(?:ervations)?|tamanho|tamano|taille|effectif",
    "min": "min|minimum|minimo|minimumvalue",
    "max": "max|maximum|maximo|maximumvalue",
    "range": "range|amplitude|rango|etendue",
    "mean": "mean|average|media|moyenne|promedio|¯x|x¯|e[xyt]|expectation|esperanca|esperanza|esperance|μ",
    "median": f"median[ae]?|med|md|q2|2nd{_QUARTILE}|50%",
    "q1": f"q1|(?:1st|first|lower|1o?|1er|primeiro|primer|premier){_QUARTILE}|{_QUARTILE}1|25%",
    "q3": f"q3|(?:3rd|third|upper|3o?|3er?|3eme|terceiro|tercer|troisieme){_QUARTILE}|{_QUARTILE}3|75%",
    "sd": "sd[xyt]?|std|st(?:an)?d?(?:ard)?dev(?:iation)?|dp|desvio-?padrao|desviacion(?:estandar|tipica)"
    "|ecart-?type|σ",
    "variance": "var[xyt]?|v[xyt]|variance|variancia|varianza|σ2|s2",
    "cv": f"cv%?|{_COEFFICIENT}var(?:iation|iacao|iacion)?%?",
    "skewness": f"{_COEFFICIENT}?(?:skew(?:ness)?|ass?imetria|asymetrie)|skw?|cs|γ1|√β1|β1",
    "kurtosis": f"{_COEFFICIENT}?(?:excess)?(?:kurt(?:osis)?|curtose|curtosis|aplatissement)|ku|ck|γ2|β2",
    "dispersion": "(?:indexof|indicede)?dispers(?:ion|ao)(?:index)?|di|id|iod|vmr",
    "bowley_skewness": "(?:bowley|galton)(?:'?s)?(?:skewness)?|bsk?",
    "moors_kurtosis": "moors?(?:'s?)?(?:kurtosis)?|mku?",
    "shannon": "(?:shannon(?:'s)?)?entrop(?:y|ia|ie)(?:deshannon)?|shannon",
    "renyi": "renyi(?:'s)?(?:entropy)?|entropi[ae]derenyi",
    "tsallis": "tsallis(?:entropy)?|entropi[ae]detsallis",
    "gini": "gini(?:index|coefficient)?",
}
_LIKELIHOOD = re.compile(
    r"(-|neg(?:ative)?)?(2)?[×*]?(?:max(?:imi[sz]ed)?)?"
    r"(?:ll?|l(?:og|n)-?(?:l|lik|like|likelihood|veross?imilhanca|verosimilitud|vraisemblance))"
    r"(?:max|value|[θψφξ])?"
)
_OF_FIT = {
    "aic": "aic",
    "aicc": "aicc",
    "caic": "caic",
    "bic": "bic|sbc|sic",
    "hqic": "hqi?c?",
    "ks": "k-?s(?:stat(?:istics?)?|distance|test|d)?|kolmogorov(?:-+smirnov)?|dn",
    "ks_p": "(?:k-?s)?(?:p-?val(?:ue|or|eur)?s?|pv|val(?:or|eur)-?p)(?:k-?s)?|k-?sp",
    "W_star": r"(?:w2?|cv?m)\*",
    "A_star": r"(?:a2?|ad)\*",
    "W": "wn?2|c-?[vr]?-?m|cramer-?vonmises",
    "A": "an?2|a-?d|anderson-?darling",
    "estimate": "(?:ml|parameter)?(?:estimat(?:es?|ivas?|ions?)|estimacion(?:es)?|mles?|emvs?|est)"
    "(?:ofparameters)?(?:and)?(?:ses?|ep|st(?:andar)?derrors?)?|estimatedparameters?",
    "error": "ses?|ep|ee|st(?:andar)?d?err(?:ors?)?|erros?-?padrao|errorestandar|erreur-?type",
    "parameter": "param(?:eters?|etros?|etres?)?|par",
    "model": "model[oe]?s?|distribu(?:tions?|icao|icoes|cion|ciones)|dist|laws?|lois?",
}


def _compiled(patterns: Mapping[str, str]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{key}>{pattern})" for key, pattern in patterns.items()))


_DESCRIBES, _FITS = _compiled(_DESCRIPTIVE), _compiled(_OF_FIT)
_BRACKETED = re.compile(r"([^()]{3,}?) ?\(([^()]+)\)")


def descriptive_key(text: str) -> str | None:
    """Also for a heading with its symbol or unit, such as `Mean (μ)`."""
    if text == "VaR":
        return None
    found = _DESCRIBES.fullmatch(squeezed(text))
    if not found and (parts := _BRACKETED.fullmatch(text)):
        found = _DESCRIBES.fullmatch(squeezed(parts[1]))
    return found.lastgroup if found else None


def fit_key(text: str) -> str | None:
    """A log-likelihood is `loglik` with the factor that its heading gives it, as in `loglik*-2`."""
    if text in ("W", "A"):
        return text
    key = squeezed(text)
    if key in ("nll", "deviance"):
        return "loglik*-1" if key == "nll" else "loglik*-2"
    if found := _LIKELIHOOD.fullmatch(key):
        return f"loglik*{'-' if found[1] else ''}{found[2] or 1}"
    found = _FITS.fullmatch(key)
    return found.lastgroup if found else None
