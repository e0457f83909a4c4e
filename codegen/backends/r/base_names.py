"""The functions that R 4.2 attaches at its start, as far as a model's functions could mask one.

They are the names in `search()` that match `^[dpqrh.][a-z][a-z0-9_]*$`.
"""

_NAMES = """
.amatch_bounds .amatch_costs .bincode .cache_class .class2 .col .decode_numeric_version .detach .difftime
.encode_numeric_version .gt .gtn .kappa_tri .kronecker .make_numeric_version .mapply .mask .packages .popath
.pretty .rmpkg .romans .row .row_names_info .set_row_names .standard_regexps .subset .subset2 .traceback
data dataentry date dbeta dbinom dcauchy dchisq de debug debugcall debugger debugonce decompose deltat demo
dendrapply density deparse deparse1 deriv deriv3 det detach determinant dev2bitmap deviance dexp df dfbeta
dfbetas dffits dgamma dgeom dget dhyper diag diff diffinv difftime digamma dim dimnames dir dirname
discoveries dist dlnorm dlogis dmultinom dnbinom dnorm dotchart double dpois dput drop drop1 droplevels
dsignrank dt dump dunif duplicated dweibull dwilcox hashtab hat hatvalues hcl hclust head heatmap help hist
history hsearch_db hsearch_db_concepts hsearch_db_keywords hsv pacf package_version page pairlist pairs
palette par parse paste paste0 pbeta pbinom pbirthday pcauchy pchisq pcre_config pdf person persp pexp pf
pgamma pgeom phyper pi pico pictex pie pipe plclust plnorm plogis plot pmatch pmax pmin pnbinom png pnorm
points poisson poly polygon polym polypath polyroot postscript power ppoints ppois ppr prcomp precip predict
preplot presidents pressure pretty princomp print prmatrix prod profile proj promax prompt proportions
prototype psigamma psignrank psmirnov pt ptukey punif pweibull pwilcox qbeta qbinom qbirthday qcauchy qchisq
qexp qf qgamma qgeom qhyper qlnorm qlogis qnbinom qnorm qpois qqline qqnorm qqplot qr qsignrank qsmirnov qt
qtukey quakes quantile quarters quartz quasi quasibinomial quasipoisson quit qunif quote qweibull qwilcox
rainbow randu range rank rapply raw rbeta rbind rbind2 rbinom rcauchy rchisq rcond readline recover rect
reformulate regexec regexpr regmatches relevel relist remhash remove reorder rep rep_len repeat replace
replicate replications representation require reshape resid residuals retracemem return rev rexp rf rgamma
rgb rgb2hsv rgeom rhyper rivers rle rlnorm rlogis rm rmultinom rnbinom rnorm rock round row rownames rowsum
rpois rsignrank rsmirnov rstandard rstudent rt rtags rug runif runmed rweibull rwilcox
"""
BASE_NAMES = frozenset(_NAMES.split())
