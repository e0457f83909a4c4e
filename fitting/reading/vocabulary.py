"""The words by which a statistician knows a column, a code or a row. Each pattern is for folded text."""

import re


def _any(words: str) -> re.Pattern[str]:
    """Spaces part the alternatives, and ~ stands for a space within one."""
    return re.compile("|".join(words.split()).replace("~", " "))


UNIT = _any(
    r"""
    (in~)?(s|ms|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|wks?|weeks?|months?|yrs?|years?|cycles
    miles|[kcm]?m|[km]?g|[kmg]pa|psi|kv|%|units?)
    """
)

# Names of columns, without a unit in brackets.
TIME = _any(
    r"""
    ((survival|surv|failure|remission|follow-?~?up|life|repair|waiting|observed|event)[~.]?)?times?
    (life|lifetime|duration)s? futime ttf tbf time[~-]to[~-].+ zeit (lebens)?dauer temps durée tiempo tempo
    """
)
#: A label of any kind, and names that may also be those of values, which must then run 1, 2, 3, ...
LABEL = _any(
    r"""
    (\w+[~.]?)?id s[/.~]*n[or]?\.? s[rl]\.?~?no\.? serial(~n\w*\.?)? unnamed:~\d+(\.\d+)? \.{3}\d+
    row\.?names
    (patient|subject|specimen|case|item|unit|sample|obs\w*\.?|animal|rat|mouse)~?(no\.?|number|#) patient
    subject specimen
    """
)
SERIAL = _any(r"no?\.? nr\.? # i j k number index row obs\.? observation unit case item sample rank order")
COUNT = _any(
    r"""
    counts? freq\.? frequenc(y|ies|ia) (observed|obs\.?)~freq(uency|\.)? frecuencias? frequências?
    fréquences? effectifs? (h(ä|ae)ufigkeit) anzahl 频数 頻度 частота
    """
)
#: The usual heading of a frequency table, but a letter can stand for much else.
COUNT_LETTER = _any(r"f f~?[ijx] f\(x\)")
LIKE_COUNT = _any(
    r"""
    n n~?[ij] no\.? num(ber)? qty quantity multiplicity wt?s? weights .*(freq|count(?!r|y)).*
    number~in~state
    (n|no\.?|num|number|#)~of~.+
    ((n|no\.?|num|number|#)[~.]?)?(units|items|cases|patients|people|persons|observations|failures|deaths)
    devices specimens components parts subjects individuals animals
    (n|no\.?|num|number)[~.]?(obs|failed|dead|died|dying|events?)
    """
)
#: What stands beside the counts of a frequency table, and is worked out from them.
FROM_COUNTS = _any(r".*(cum|percent|relative|rel\.|expected|fitted|proportion|%).* c\.?f\.? e~?i?")
CUMULATIVE = _any(r".*cum.* c\.?f\.?")
OBSERVED = _any(r"observed obs\.? o~?i?")
#: The units of a life table that left it alive.
WITHDRAWN = _any(r".*(withdr|censor|lost|suspen|removed).*")
REMOVALS = _any(r"r~?i? removals? scheme")
CLASSES = _any(r".*(class|interval|group|range).*")
LIKE_STATUS = _any(
    r"""
    .*(cens|cnsr|status|event|delta|dead|death|died|alive|surviv(ed|ing)|observed|fail|suspen|outcome).*
    .*(indicator|relapse|recur|withdr|removed|run-?out|zensiert|ausfall|estado|statut|état|óbito|obito).*
    os pfs dfs rfs nd .*detect.* .*churn.* (failure~)?mode
    (fu)?stat state condition result flag ind type code seen exact complete(d)? [cdesδ] [cdδ]~?i 状态 结局
    """
)
LIKE_ENTRY = _any(r"(t\.?|time~?)?(start|entry|enter|begin).* .*(trunc|at~entry).* t(ime)?~?[01]")
#: What R, pandas and spreadsheets call a column that had no name.
DEFAULT_NAME = _any(r"(v|x|var|col|column|unnamed:|\.{3})~?\d+")
#: With such a name, "yes" says that the time was not seen. With the others it is said either way.
MEANS_CENSORED = _any(r"(?!.*(un|not~|non-?)cens).*(censored|censur|zensiert|alive|survived|suspen|cnsr).*")
MAY_MEAN_CENSORED = _any(r"(?!.*(un|not~|non-?)cens).*cens.*")

# Codes of a status.
SEEN = _any(
    r"""
    event observed seen exact complete (un|not~|non-?)censored dead died deceased death fail(ed|ure)? broken
    relapsed? recurr(ed|ence) progress(ed|ion) muert[oae] fallecid[oa] morto óbito mort décédée? tot
    verstorben ausfall ausgefallen fall[ao] falha panne 死亡 失效
    """
)
UNSEEN = _any(
    r"""
    (right[~-]?)?cens(or(ed|ing)?)? (still~)?(alive|living|running|working|operating) surviv(ed|ing|or)
    suspen(ded|sion) withdr(awn|ew|awal) lost(~to~follow-?~?up)? run[~-]?out no~(event|failure)
    (not~|un)failed viv[oa] vivant lebend zensiert censurad[oa] censuré 删失 存活 \+ \* †
    """
)
SEEN_LETTERS, UNSEEN_LETTERS = frozenset("fdeu"), frozenset("sca")
YES = _any("true t yes y wahr ja j vrai oui s[ií] sim verdade(i)?ro vero waar 是 да истина")
NO = _any("false f no n falsch nein faux non não nao falso nee onwaar 否 нет ложь")

# Rows and sentences that are not data.
SUMMARY = _any(
    r"""
    (grand~|sub-?~?)?totals? totale sum[ae]? summe gesamt somm?[ae] mean mittel(wert)? moyenne m[eé]dia
    promedio av(era)?ge? median[ae]? s\.?~?d\.? st(an)?d(ard)?\.?~?(dev\w*|err\w*)?\.? st\.?~?dev(\.[sp])?
    variance count (min|max)(imum|\.)? skewness kurtosis sample~size x̄ x-?~?bar
    合计 合計 平均值? итого среднее
    """
)
#: These are also the labels of units and the levels of factors.
SHORT_SUMMARY = _any(r"n s s\.?e\.?m?\.? c\.?v\.? var iqr q[13] mode range")
REMARK = _any(r"sources? notes? nb data name dtype length key legend ref(erence)? quelle fuente fonte")
#: A number after one of these is a label.
NUMBERED = _any(r"table tab set dataset data sample example group case no fig figure appendix")
#: The words with which a sentence leads up to its list.
LEADS_UP = _any("are were is follows following below namely viz by")
#: Words of a sentence, which a row of names does not have.
OF_A_SENTENCE = _any("in of the for to on from between and by data times de des der en du da do")
CENSORING = _any(
    r"""
    (?<!un)(?<!non-)(?<!non)(?<!not~)(?<!left.)(?<!interval.)cens alive still suspen surviv withdr lost
    unfailed not~fail
    """
)
