"""Appendix A1: the second derivatives of the EGED log-likelihood."""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.claims.eged_likelihood import A, B, C, printed, z
from lawsmith.derivations.sources.nasiru.likelihood import CLASHING, DROPPED, LOST, REPEATED, SUPPLIED
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam, theta

#: The brackets with their powers lowered by 1 and by 2.
A_1 = A ** (d - 1)
A_2 = A ** (d - 2)
B_1 = B ** (c - 1)
B_2 = B ** (c - 2)
#: The factors that come of differentiating z**-beta once and twice.
w_1 = x**-theta * z ** (-beta - 1)
w_2 = x ** (-2 * theta) * z ** (-beta - 2)
#: The factor of the mixed derivatives in beta and in alpha or theta.
w_mixed = x**-theta * z ** (-2 * beta - 1)

claims = [
    printed.hessian("L3357", lam, lam, -n / lam**2),
    printed.hessian("L3359", lam, c, -total(B**c * log(B) / C)),
    printed.hessian("L3361", lam, d, total(c * A**d * B_1 * log(A) / C)),
    printed.hessian("L3363", lam, beta, total(c * d * z ** (-beta) * A_1 * B_1 * log(z) / C)),
    printed.hessian("L3365", lam, theta, -total(alpha * beta * c * d * w_1 * A_1 * B_1 * log(x) / C)),
    printed.hessian("L3367", lam, alpha, total(beta * c * d * w_1 * A_1 * B_1 / C)),
    printed.hessian_with_signs(
        "L3369",
        c,
        c,
        lambda sign_1: (
            -n / c**2
            - (lam - 1) * total(B ** (2 * c) * log(B) ** 2 / C**2)
            + sign_1 * (lam - 1) * total(B**c * log(B) ** 2 / C)
        ),
        signs=["-", "+"],
        reading=LOST,
        repair=SUPPLIED,
    ),
    printed.hessian(
        "L3371",
        c,
        d,
        -total(A**d * log(A) / B)
        + (lam - 1) * total(c * A**d * B ** (2 * c - 1) * log(A) * log(B) / C**2)
        + (lam - 1) * total(A**d * B_1 * log(A) / C)
        + (lam - 1) * total(c * A**d * B_1 * log(A) * log(B) / C),
    ),
    printed.hessian(
        "L3378",
        c,
        beta,
        -total(d * z ** (-beta) * A_1 * log(z) / B)
        + (lam - 1) * total(c * d * z ** (-beta) * A_1 * B ** (2 * c - 1) * log(z) * log(B) / C**2)
        + (lam - 1) * total(d * z ** (-beta) * A_1 * B_1 * log(z) / C)
        + (lam - 1) * total(c * d * z ** (-beta) * A_1 * B_1 * log(z) * log(B) / C),
    ),
    printed.hessian(
        "L3385",
        c,
        theta,
        total(alpha * beta * d * w_1 * A_1 * log(x) / B)
        - (lam - 1) * total(alpha * beta * c * d * w_1 * A_1 * B ** (2 * c - 1) * log(x) * log(B) / C**2)
        - (lam - 1) * total(alpha * beta * d * w_1 * A_1 * B_1 * log(x) / C)
        - (lam - 1) * total(alpha * beta * c * d * w_1 * A_1 * B_1 * log(x) * log(B) / C),
    ),
    printed.hessian(
        "L3392",
        c,
        alpha,
        -total(beta * d * w_1 * A_1 / B)
        + (lam - 1) * total(beta * c * d * w_1 * A_1 * B ** (2 * c - 1) * log(B) / C**2)
        + (lam - 1) * total(beta * d * w_1 * A_1 * B_1 / C)
        + (lam - 1) * total(beta * c * d * w_1 * A_1 * B_1 * log(B) / C),
    ),
    printed.hessian(
        "L3399",
        d,
        d,
        -n / d**2
        - (c - 1) * total(A ** (2 * d) * log(A) ** 2 / B**2)
        - (c - 1) * total(A**d * log(A) ** 2 / B**2)
        - (lam - 1) * total(c**2 * A ** (2 * d) * B_1**2 * log(A) ** 2 / C**2)
        - (lam - 1) * total(c * (c - 1) * A ** (2 * d) * B_2 * log(A) ** 2 / C)
        + (lam - 1) * total(c * A**d * B_1 * log(A) ** 2 / C),
    ),
    printed.hessian(
        "L3406",
        d,
        beta,
        total(z ** (-beta) * log(z) / A)
        - (c - 1) * total(d * z ** (-beta) * A ** (2 * d - 1) * log(z) * log(A) / B**2)
        - (c - 1) * total(z ** (-beta) * A_1 * log(z) / B)
        - (c - 1) * total(d * z ** (-beta) * A_1 * log(z) * log(A) / B)
        - (lam - 1) * total(c**2 * d * z ** (-beta) * A ** (2 * d - 1) * B_1**2 * log(z) * log(A) / C**2)
        - (lam - 1) * total(c * (c - 1) * d * z ** (-beta) * A ** (2 * d - 1) * B_2 * log(z) * log(A) / C)
        + (lam - 1) * total(c * z ** (-beta) * A_1 * B_1 * log(z) / C)
        + (lam - 1) * total(c * d * z ** (-beta) * A_1 * B_1 * log(z) * log(A) / C),
    ),
    printed.hessian_with_signs(
        "L3415",
        d,
        alpha,
        lambda sign_1, sign_2: (
            total(beta * w_1 / A)
            - (c - 1) * total(beta * d * x ** (-theta) * A ** (2 * d - 1) * log(A) / B**2)
            + sign_1 * (c - 1) * total(beta * w_1 * A_1 / B)
            - (c - 1) * total(beta * d * w_1 * A_1 * log(A) / B)
            + sign_2 * (lam - 1) * total(beta * c**2 * d * w_1 * A ** (2 * d - 1) * B_1**2 * log(A) / C**2)
            - (lam - 1) * total(beta * c * (c - 1) * d * w_1 * A ** (2 * d - 1) * B_2 * log(A) / C)
            + (lam - 1) * total(beta * c * w_1 * A_1 * B_1 / C)
            + (lam - 1) * total(beta * c * d * w_1 * A_1 * B_1 * log(A) / C)
        ),
        signs=["--", "-+", "+-", "++"],
        reading=LOST,
        repair=f"{DROPPED} {SUPPLIED}",
    ),
    printed.hessian(
        "L3424",
        beta,
        beta,
        -n / beta**2
        - (d - 1) * total(z ** (-2 * beta) * log(z) ** 2 / A**2)
        - (d - 1) * total(z ** (-beta) * log(z) ** 2 / A)
        + (c - 1) * total(d * z ** (-beta) * A_1 * log(z) ** 2 / B)
        - (c - 1) * total(d**2 * z ** (-2 * beta) * A_1**2 * log(z) ** 2 / B**2)
        - (c - 1) * total(d * (d - 1) * z ** (-2 * beta) * A_2 * log(z) ** 2 / B)
        - (lam - 1) * total(c**2 * d**2 * z ** (-2 * beta) * A_1**2 * B_1**2 * log(z) ** 2 / C**2)
        - (lam - 1) * total(c * (c - 1) * d**2 * z ** (-2 * beta) * A_1**2 * B_2 * log(z) ** 2 / C)
        + (lam - 1) * total(c * d * (d - 1) * z ** (-2 * beta) * A_2 * B_1 * log(z) ** 2 / C)
        - (lam - 1) * total(c * d * z ** (-beta) * A_1 * B_1 * log(z) ** 2 / C),
        repair=DROPPED,
    ),
    printed.hessian(
        "L3434",
        beta,
        theta,
        total(alpha * x ** (-theta) * log(x) / z)
        + (d - 1) * total(alpha * beta * w_mixed * log(x) * log(z) / A**2)
        - (d - 1) * total(alpha * w_1 * log(x) / A)
        + (d - 1) * total(alpha * beta * w_1 * log(x) * log(z) / A)
        - (c - 1) * total(alpha * beta * d * w_1 * A_1 * log(x) * log(z) / B)
        + (c - 1) * total(alpha * d * w_1 * A_1 * log(x) / B)
        + (c - 1) * total(alpha * beta * d**2 * w_mixed * A_1**2 * log(x) * log(z) / B**2)
        + (c - 1) * total(alpha * beta * d * (d - 1) * w_mixed * A_2 * log(x) * log(z) / B)
        - (lam - 1) * total(alpha * c * d * w_1 * A_1 * B_1 * log(x) / C)
        + (lam - 1) * total(alpha * beta * c**2 * d**2 * w_mixed * A_1**2 * B_1**2 * log(x) * log(z) / C**2)
        + (lam - 1) * total(alpha * beta * c * (c - 1) * d**2 * w_mixed * A_1**2 * B_2 * log(x) * log(z) / C)
        - (lam - 1) * total(alpha * beta * c * d * (d - 1) * w_mixed * A_2 * B_1 * log(x) * log(z) / C)
        + (lam - 1) * total(alpha * beta * c * d * w_1 * A_1 * B_1 * log(x) * log(z) / C),
    ),
    printed.hessian(
        "L3446",
        beta,
        alpha,
        -total(x ** (-theta) / z)
        - (d - 1) * total(beta * w_mixed * log(z) / A**2)
        + (d - 1) * total(w_1 / A)
        - (d - 1) * total(beta * w_1 * log(z) / A)
        - (c - 1) * total(beta * d**2 * w_mixed * A_1**2 * log(z) / B**2)
        - (c - 1) * total(beta * d * (d - 1) * w_mixed * A_2 * log(z) / B)
        - (c - 1) * total(d * w_1 * A_1 / B)
        + (c - 1) * total(beta * d * w_1 * A_1 * log(z) / B)
        + (lam - 1) * total(c * d * w_1 * A_1 * B_1 / C)
        - (lam - 1) * total(beta * c**2 * d**2 * w_mixed * A_1**2 * B_1**2 * log(z) / C**2)
        - (lam - 1) * total(beta * c * (c - 1) * d**2 * w_mixed * A_1**2 * B_2 * log(z) / C)
        + (lam - 1) * total(beta * c * d * (d - 1) * w_mixed * A_2 * B_1 * log(z) / C)
        - (lam - 1) * total(beta * c * d * w_1 * A_1 * B_1 * log(z) / C),
        reading=REPEATED,
    ),
    printed.hessian_with_signs(
        "L3457",
        theta,
        theta,
        lambda sign_1, sign_2, sign_3, sign_4: (
            -n / theta**2
            + (beta + 1) * total(alpha**2 * x ** (-2 * theta) * log(x) ** 2 / z**2)
            - (beta + 1) * total(alpha * x ** (-theta) * log(x) ** 2 / z)
            + sign_1 * (d - 1) * total(alpha**2 * beta**2 * w_1**2 * log(x) ** 2 / A**2)
            + (d - 1) * total(alpha**2 * beta * (-beta - 1) * w_2 * log(x) ** 2 / A)
            + (d - 1) * total(alpha * beta * w_1 * log(x) ** 2 / A)
            - (c - 1) * total(alpha**2 * beta**2 * d**2 * w_1**2 * A_1**2 * log(x) ** 2 / B**2)
            + sign_2 * (c - 1) * total(alpha**2 * beta**2 * d * (d - 1) * w_1**2 * A_2 * log(x) ** 2 / B)
            + sign_3 * (c - 1) * total(alpha**2 * beta * (-beta - 1) * d * w_2 * A_1 * log(x) ** 2 / B)
            - (c - 1) * total(alpha * beta * d * w_1 * A_1 * log(x) ** 2 / B)
            - (lam - 1)
            * total(alpha**2 * beta**2 * c**2 * d**2 * w_1**2 * A_1**2 * B_1**2 * log(x) ** 2 / C**2)
            + sign_4
            * (lam - 1)
            * total(alpha**2 * beta**2 * c * (c - 1) * d**2 * w_1**2 * A_1**2 * B_2 * log(x) ** 2 / C)
            + (lam - 1) * total(alpha**2 * beta**2 * c * d * (d - 1) * w_1**2 * A_2 * B_1 * log(x) ** 2 / C)
            + (lam - 1) * total(alpha**2 * beta * (-beta - 1) * c * d * w_2 * A_1 * B_1 * log(x) ** 2 / C)
            + (lam - 1) * total(alpha * beta * c * d * w_1 * A_1 * B_1 * log(x) ** 2 / C)
        ),
        signs=["++++", "----"],
        reading=CLASHING,
        repair=SUPPLIED,
    ),
    printed.hessian(
        "L3470",
        theta,
        alpha,
        -(beta + 1) * total(alpha * x ** (-2 * theta) * log(x) / z**2)
        + (beta + 1) * total(x ** (-theta) * log(x) / z)
        + (d - 1) * total(alpha * beta**2 * w_1**2 * log(x) / A**2)
        - (d - 1) * total(alpha * beta * (-beta - 1) * w_2 * log(x) / A)
        - (d - 1) * total(beta * w_1 * log(x) / A)
        + (c - 1) * total(alpha * beta**2 * d**2 * w_1**2 * A_1**2 * log(x) / B**2)
        + (c - 1) * total(alpha * beta**2 * d * (d - 1) * w_1**2 * A_2 * log(x) / B)
        + (c - 1) * total(alpha * beta * (-beta - 1) * d * w_1**2 * A_1 * log(x) / B)
        + (c - 1) * total(beta * d * w_1 * A_1 * log(x) / B)
        + (lam - 1) * total(alpha * beta**2 * c**2 * d**2 * w_1**2 * A_1**2 * B_1**2 * log(x) / C**2)
        + (lam - 1) * total(alpha * beta**2 * c * (c - 1) * d**2 * w_1**2 * A_1**2 * B_2 * log(x) / C)
        - (lam - 1)
        * total(
            alpha
            * beta**2
            * c
            * d
            * (d - 1)
            * x ** (-2 * theta)
            * z ** (-2 * (beta - 1))
            * A_2
            * B_1
            * log(x)
            / C
        )
        - (lam - 1) * total(alpha * beta * (-beta - 1) * c * d * w_2 * A_1 * B_1 * log(x) / C)
        - (lam - 1) * total(beta * c * d * w_1 * A_1 * B_1 * log(x) / C),
        repair=DROPPED,
    ),
    printed.hessian(
        "L3483",
        alpha,
        alpha,
        -n / alpha**2
        + (beta + 1) * total(x ** (-2 * theta) / z**2)
        - (d - 1) * total(beta**2 * w_1**2 / A**2)
        + (d - 1) * total(beta * (-beta - 1) * w_2 / A)
        - (c - 1) * total(beta**2 * d**2 * w_1**2 * A_1**2 / B**2)
        - (c - 1) * total(beta**2 * d * (d - 1) * w_1**2 * A_2 / B)
        - (c - 1) * total(beta * (-beta - 1) * d * w_2 * A_1 / B)
        - (lam - 1) * total(beta**2 * c**2 * d**2 * w_1**2 * A_1**2 * B_1**2 / C**2)
        - (lam - 1) * total(beta**2 * c * (c - 1) * d**2 * w_1**2 * A_1**2 * B_2 / C)
        + (lam - 1) * total(beta**2 * c * d * (d - 1) * w_1**2 * A_2 * B_1 / C)
        + (lam - 1) * total(beta * (-beta - 1) * c * d * w_2 * A_1 * B_1 / C),
        repair=DROPPED,
    ),
]
