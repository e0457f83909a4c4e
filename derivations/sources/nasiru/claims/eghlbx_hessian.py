"""Appendix A3: the second derivatives of the EGHLBX log-likelihood."""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.claims.eghlbx_likelihood import A, B, C, D, printed, z, zbar
from lawsmith.derivations.sources.nasiru.likelihood import CLASHING, SUPPLIED
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam

#: The brackets with their powers lowered by 1 and by 2.
A_1 = A ** (d - 1)
A_2 = A ** (d - 2)
B_1 = B ** (c - 1)
B_2 = B ** (c - 2)
C_1 = C ** (lam - 1)
C_2 = C ** (lam - 2)
#: The factors that come of differentiating zbar**beta once and twice.
w_1 = x**2 * z * zbar ** (beta - 1)
w_2 = x**4 * z**2 * zbar ** (beta - 2)
#: The factor of the mixed derivatives in alpha and beta.
w_mixed = x**2 * z * zbar ** (2 * beta - 1)

claims = [
    printed.hessian(
        "L3546",
        lam,
        lam,
        -n / lam**2 + 2 * total(C ** (2 * lam) * log(C) ** 2 / D**2) - 2 * total(C**lam * log(C) ** 2 / D),
    ),
    printed.hessian(
        "L3548",
        lam,
        c,
        -total(B**c * log(B) / C)
        + 2 * total(B**c * C_1 * log(B) / D)
        - 2 * total(lam * B**c * C ** (2 * lam - 1) * log(B) * log(C) / D**2)
        + 2 * total(lam * B**c * C_1 * log(B) * log(C) / D),
    ),
    printed.hessian(
        "L3550",
        lam,
        d,
        total(c * A**d * B_1 * log(A) / C)
        - 2 * total(c * A**d * B_1 * C_1 * log(A) / D)
        + 2 * total(lam * c * A**d * B_1 * C ** (2 * lam - 1) * log(A) * log(C) / D**2)
        - 2 * total(lam * c * A**d * B_1 * C_1 * log(A) * log(C) / D),
    ),
    printed.hessian(
        "L3552",
        lam,
        beta,
        -total(c * d * zbar**beta * A_1 * B_1 * log(zbar) / C)
        + 2 * total(c * d * zbar**beta * A_1 * B_1 * C_1 * log(zbar) / D)
        - 2 * total(lam * c * d * zbar**beta * A_1 * B_1 * C ** (2 * lam - 1) * log(zbar) * log(C) / D**2)
        + 2 * total(lam * c * d * zbar**beta * A_1 * B_1 * C_1 * log(zbar) * log(C) / D),
    ),
    printed.hessian(
        "L3559",
        lam,
        alpha,
        -2 * total(c * d * alpha * beta * w_1 * A_1 * B_1 / C)
        + 4 * total(c * d * alpha * beta * w_1 * A_1 * B_1 * C_1 / D)
        - 4
        * total(
            c
            * d
            * alpha
            * beta
            * lam
            * z
            * zbar ** (beta - 1)
            * A_1
            * B_1
            * C ** (2 * lam - 1)
            * log(C)
            / D**2
        )
        + 4 * total(c * d * alpha * beta * lam * w_1 * A_1 * B_1 * C_1 * log(C) / D),
    ),
    printed.hessian(
        "L3566",
        c,
        c,
        -n / c**2
        - (lam - 1) * total(B ** (2 * c) * log(B) ** 2 / C**2)
        - (lam - 1) * total(B**c * log(B) ** 2 / C)
        + 2 * total(lam * B**c * C_1 * log(B) ** 2 / D)
        - 2 * total(lam * (lam - 1) * B ** (2 * c) * C_2 * log(B) ** 2 / D)
        + 2 * total(lam**2 * B ** (2 * c) * C_1**2 * log(B) ** 2 / D**2),
    ),
    printed.hessian(
        "L3574",
        c,
        d,
        -total(A**d * log(A) / B)
        + (lam - 1) * total(A**d * B_1 * log(A) / C)
        + (lam - 1) * total(c * A**d * B ** (2 * c - 1) * log(A) * log(B) / C**2)
        + (lam - 1) * total(c * A**d * B_1 * log(A) * log(B) / C)
        - 2 * total(lam * A**d * B_1 * C_1 * log(A) / D)
        - 2 * total(c * lam * A**d * B_1 * C_1 * log(A) * log(B) / D)
        + 2 * total(c * lam * (lam - 1) * A**d * B ** (2 * c - 1) * C_2 * log(A) * log(B) / D)
        - 2 * total(c * lam**2 * A**d * B ** (2 * c - 1) * C_1**2 * log(A) * log(B) / D**2),
    ),
    printed.hessian(
        "L3584",
        c,
        beta,
        total(d * zbar**beta * A_1 * log(zbar) / B)
        - (lam - 1) * total(d * zbar**beta * A_1 * B_1 * log(zbar) / C)
        - (lam - 1) * total(c * d * zbar**beta * A_1 * B ** (2 * c - 1) * log(zbar) * log(B) / C**2)
        - (lam - 1) * total(c * d * zbar**beta * A_1 * B_1 * log(zbar) * log(B) / C)
        + 2 * total(d * lam * zbar**beta * A_1 * B_1 * C_1 * log(zbar) / D)
        + 2 * total(c * d * lam * zbar**beta * A_1 * B_1 * C_1 * log(zbar) * log(B) / D)
        - 2
        * total(c * d * lam * (lam - 1) * zbar**beta * A_1 * B ** (2 * c - 1) * C_2 * log(zbar) * log(B) / D)
        + 2
        * total(c * d * lam**2 * zbar**beta * A_1 * B ** (2 * c - 1) * C_1**2 * log(zbar) * log(B) / D**2),
    ),
    printed.hessian_with_signs(
        "L3594",
        c,
        alpha,
        lambda sign_1, sign_2, sign_3, sign_4: (
            2 * total(d * alpha * beta * w_1 * A_1 / B)
            - 2 * (lam - 1) * total(d * alpha * beta * w_1 * A_1 * B_1 / C)
            + sign_1
            * 2
            * (lam - 1)
            * total(c * d * alpha * beta * w_1 * A_1 * B ** (2 * c - 1) * log(B) / C**2)
            + sign_2 * 2 * (lam - 1) * total(c * d * alpha * beta * w_1 * A_1 * B_1 * log(B) / C)
            + 4 * total(d * alpha * beta * lam * w_1 * A_1 * B_1 * C_1 / D)
            + 4 * total(c * d * alpha * beta * lam * z * zbar ** (beta - 1) * A_1 * B_1 * C_1 * log(B) / D)
            + sign_3
            * 4
            * total(c * d * alpha * beta * lam * (lam - 1) * w_1 * A_1 * B ** (2 * c - 1) * C_2 * log(B) / D)
            + sign_4
            * 4
            * total(c * d * alpha * beta * lam**2 * w_1 * A_1 * B ** (2 * c - 1) * C_1**2 * log(B) / D**2)
        ),
        signs=["+++-", "---+"],
        reading=CLASHING,
        repair=SUPPLIED,
    ),
    printed.hessian_with_signs(
        "L3604",
        d,
        d,
        lambda sign_1, sign_2, sign_3, sign_4: (
            -n / d**2
            - (c - 1) * total(A ** (2 * d) * log(A) ** 2 / B**2)
            - (c - 1) * total(A**d * log(A) ** 2 / B)
            + sign_1 * (lam - 1) * total(c**2 * A ** (2 * d) * B_1**2 * log(A) ** 2 / C**2)
            + sign_2 * (lam - 1) * total(c * (c - 1) * A ** (2 * d) * B_2 * log(A) ** 2 / C)
            + (lam - 1) * total(c * A**d * B_1 * log(A) ** 2 / C)
            + 2 * total(c * (c - 1) * lam * A ** (2 * d) * B_2 * C_1 * log(A) ** 2 / D)
            + sign_3 * 2 * total(c * lam * A**d * B_1 * C_1 * log(A) ** 2 / D)
            + sign_4 * 2 * total(c**2 * lam * (lam - 1) * A ** (2 * d) * B_1**2 * C_2 * log(A) ** 2 / D)
            + 2 * total(c**2 * lam**2 * A ** (2 * d) * B_1**2 * C_1**2 * log(A) ** 2 / D**2)
        ),
        signs=["++++", "----"],
        reading=CLASHING,
        repair=SUPPLIED,
    ),
    printed.hessian(
        "L3615",
        d,
        beta,
        -total(zbar**beta * log(zbar) / A)
        + (c - 1) * total(zbar**beta * A_1 * log(zbar) / B)
        + (c - 1) * total(d * zbar**beta * A ** (2 * d - 1) * log(zbar) * log(A) / B**2)
        + (c - 1) * total(d * zbar**beta * A_1 * log(zbar) * log(A) / B)
        - (lam - 1) * total(c * zbar**beta * A_1 * B_1 * log(zbar) / C)
        + (lam - 1) * total(c**2 * d * zbar**beta * A ** (2 * d - 1) * B_1**2 * log(zbar) * log(A) / C**2)
        + (lam - 1) * total(c * (c - 1) * d * zbar**beta * A ** (2 * d - 1) * B_2 / C)
        - (lam - 1) * total(c * d * zbar**beta * A_1 * B_1 * log(zbar) * log(A) / C)
        + 2 * total(c * lam * zbar**beta * A_1 * B_1 * C_1 * log(zbar) / D)
        - 2
        * total(c * (c - 1) * d * lam * zbar**beta * A ** (2 * d - 1) * B_2 * C_1 * log(zbar) * log(A) / D)
        + 2 * total(c * d * lam * zbar**beta * A_1 * B_1 * C_1 * log(zbar) * log(A) / D)
        + 2
        * total(
            c**2 * d * lam * (lam - 1) * zbar**beta * A ** (2 * d - 1) * B_1**2 * C_2 * log(zbar) * log(A) / D
        )
        - 2
        * total(
            c**2 * d * lam**2 * zbar**beta * A ** (2 * d - 1) * B_1**2 * C_1**2 * log(zbar) * log(A) / D**2
        ),
    ),
    printed.hessian(
        "L3629",
        d,
        alpha,
        -2 * total(alpha * beta * w_1 / A)
        + 2 * (c - 1) * total(alpha * beta * w_1 * A_1 / B)
        + 2 * (c - 1) * total(d * alpha * beta * w_1 * A ** (2 * d - 1) * log(A) / B**2)
        + 2 * (c - 1) * total(d * alpha * beta * w_1 * A_1 * log(A) / B)
        - 2 * (lam - 1) * total(c * alpha * beta * w_1 * A_1 * B_1 / C)
        + 2 * (lam - 1) * total(c**2 * d * alpha * beta * w_1 * A ** (2 * d - 1) * B_1**2 * log(A) / C**2)
        + 2 * (lam - 1) * total(c * (c - 1) * d * alpha * beta * w_1 * A ** (2 * d - 1) * B_2 * log(A) / C)
        - 2 * (lam - 1) * total(c * d * alpha * beta * w_1 * A_1 * B_1 * log(A) / C)
        + 4 * total(c * alpha * beta * lam * w_1 * A_1 * B_1 * C_1 / D)
        - 4 * total(c * (c - 1) * d * alpha * beta * lam * w_1 * A ** (2 * d - 1) * B_2 * C_1 * log(A) / D)
        + 4 * total(c * d * alpha * beta * lam * w_1 * A_1 * B_1 * C_1 / D)
        + 4
        * total(
            c**2
            * d
            * alpha
            * beta
            * lam
            * (lam - 1)
            * z
            * zbar ** (beta - 1)
            * A ** (2 * d - 1)
            * B_1**2
            * C_2
            * log(A)
            / D
        )
        - 4
        * total(c**2 * d * alpha * beta * lam**2 * w_1 * A ** (2 * d - 1) * B_1**2 * C_1**2 * log(A) / D**2),
    ),
    printed.hessian_with_signs(
        "L3643",
        beta,
        beta,
        lambda sign_1, sign_2, sign_3, sign_4, sign_5: (
            -n / beta**2
            - (d - 1) * total(zbar ** (2 * beta) * log(zbar) ** 2 / A**2)
            - (d - 1) * total(zbar**beta * log(zbar) ** 2 / A)
            - (c - 1) * total(d**2 * zbar ** (2 * beta) * A_1**2 * log(zbar) ** 2 / B**2)
            - (c - 1) * total(d * (d - 1) * zbar ** (2 * beta) * A_2 * log(zbar) ** 2 / B)
            + (c - 1) * total(d * zbar**beta * A_1 * log(zbar) ** 2 / B)
            - (lam - 1) * total(c**2 * d**2 * zbar ** (2 * beta) * A_1**2 * B_1**2 * log(zbar) ** 2 / C**2)
            - (lam - 1) * total(c * (c - 1) * d**2 * zbar ** (2 * beta) * A_1**2 * B_2 * log(zbar) ** 2 / C)
            + sign_1
            * (lam - 1)
            * total(c * d * (d - 1) * zbar ** (2 * beta) * A_2 * B_1 * log(zbar) ** 2 / C)
            - (lam - 1) * total(c * d * zbar**beta * A_1 * B_1 * log(zbar) ** 2 / C)
            + sign_2
            * 2
            * total(c * (c - 1) * d**2 * lam * zbar ** (2 * beta) * A_1**2 * B_2 * C_1 * log(zbar) ** 2 / D)
            - 2 * total(c * d * (d - 1) * lam * zbar ** (2 * beta) * A_2 * B_1 * C_1 * log(zbar) ** 2 / D)
            + sign_3 * 2 * total(c * d * lam * zbar**beta * A_1 * B_1 * C_1 * log(zbar) ** 2 / D)
            + sign_4
            * 2
            * total(
                c**2
                * d**2
                * lam
                * (lam - 1)
                * zbar ** (2 * beta)
                * A_1**2
                * B_1**2
                * C_2
                * log(zbar) ** 2
                / D
            )
            + sign_5
            * 2
            * total(
                c**2 * d**2 * lam**2 * zbar ** (2 * beta) * A_1**2 * B_1**2 * C_1**2 * log(zbar) ** 2 / D**2
            )
        ),
        signs=["-----", "+++-+"],
        reading=CLASHING,
        repair=SUPPLIED,
    ),
    printed.hessian(
        "L3657",
        beta,
        alpha,
        2 * total(alpha * x**2 * z / zbar)
        - 2 * (d - 1) * total(alpha * z * zbar ** (beta - 1) / A)
        - 2 * (d - 1) * total(alpha * beta * w_mixed * log(zbar) / A**2)
        - 2 * (d - 1) * total(alpha * beta * w_1 * log(zbar) / A)
        + 2 * (c - 1) * total(d * alpha * w_1 * A_1 / B)
        - 2 * (c - 1) * total(d**2 * alpha * beta * w_mixed * A_1**2 * log(zbar) / B**2)
        - 2 * (c - 1) * total(d * (d - 1) * alpha * beta * w_mixed * A_2 * log(zbar) / B)
        + 2 * (c - 1) * total(d * alpha * beta * w_1 * A_1 * log(zbar) / B)
        - 2 * (lam - 1) * total(c * d * alpha * w_1 * A_1 * B_1 / C)
        - 2 * (lam - 1) * total(c**2 * d**2 * alpha * beta * w_mixed * A_1**2 * log(zbar) / C**2)
        - 2 * (lam - 1) * total(c * (c - 1) * d**2 * alpha * beta * w_mixed * A_1**2 * B_2 * log(zbar) / C)
        + 2 * (lam - 1) * total(c * d * (d - 1) * alpha * beta * w_mixed * A_2 * B_1 * log(zbar) / C)
        - 2 * (lam - 1) * total(c * d * alpha * beta * w_1 * A_1 * B_1 * log(zbar) / C)
        + 4 * total(c * d * alpha * lam * w_1 * A_1 * B_1 * C_1 / D)
        + 4 * total(c * (c - 1) * d**2 * alpha * beta * lam * w_mixed * A_1**2 * B_2 * C_1 * log(zbar) / D)
        - 4 * total(c * d * (d - 1) * alpha * beta * lam * w_mixed * A_2 * B_1 * C_1 * log(zbar) / D)
        + 4 * total(c * d * alpha * beta * lam * w_1 * A_1 * B_1 * C_1 * log(zbar) / D)
        - 4
        * total(
            c**2 * d**2 * alpha * beta * lam * (lam - 1) * w_mixed * A_1**2 * B_1**2 * C_2 * log(zbar) / D
        )
        + 4
        * total(
            c**2
            * d**2
            * alpha
            * beta
            * lam**2
            * z
            * zbar ** (2 * beta - 1)
            * A_1**2
            * B_1**2
            * C_1**2
            * log(zbar)
            / D**2
        ),
    ),
    printed.hessian(
        "L3675",
        alpha,
        alpha,
        -2 * n / alpha**2
        - 2 * total(x**2)
        + 2 * (beta - 1) * total(x**2 * z / zbar)
        - 4 * (beta - 1) * total(alpha**2 * x**4 * z**2 / zbar**2)
        - 4 * (beta - 1) * total(alpha**2 * x**4 * z / zbar)
        - 2 * (d - 1) * total(beta * w_1 / A)
        + 4 * (d - 1) * total(alpha**2 * beta * x**4 * z * zbar ** (beta - 1) / A)
        - 4 * (d - 1) * total(alpha**2 * beta * (beta - 1) * w_2 / A)
        - 4 * (d - 1) * total(alpha**2 * beta**2 * w_1**2 / A**2)
        + 2 * (c - 1) * total(d * beta * w_1 * A_1 / B)
        - 4 * (c - 1) * total(d * alpha**2 * beta * x**4 * z * zbar ** (beta - 1) * A_1 / B)
        + 4 * (c - 1) * total(d * alpha**2 * beta * (beta - 1) * w_2 * A_1 / B)
        - 4 * (c - 1) * total(d**2 * alpha**2 * beta**2 * w_1**2 * A_1**2 / B**2)
        - 4 * (c - 1) * total(d * (d - 1) * alpha**2 * beta**2 * w_1**2 * A_2 / B)
        - 2 * (lam - 1) * total(c * d * beta * w_1 * A_1 * B_1 / C)
        + 4 * (lam - 1) * total(c * d * alpha**2 * beta * x**4 * z * zbar ** (beta - 1) * A_1 * B_1 / C)
        - 4 * (lam - 1) * total(c * d * alpha**2 * beta * (beta - 1) * w_2 * A_1 * B_1 / C)
        - 4 * (lam - 1) * total(c**2 * d**2 * alpha**2 * beta**2 * w_1**2 * A_1**2 * B_1**2 / C**2)
        - 4 * (lam - 1) * total(c * (c - 1) * d**2 * alpha**2 * beta**2 * w_1**2 * A_1**2 * B_2 / C)
        + 4 * (lam - 1) * total(c * d * (d - 1) * alpha**2 * beta**2 * w_1**2 * A_2 * B_1 / C)
        + 4 * total(c * d * beta * lam * w_1 * A_1 * B_1 * C_1 / D)
        - 8 * total(c * d * alpha**2 * beta * lam * x**4 * z * zbar ** (beta - 1) * A_1 * B_1 * C_1 / D)
        + 8 * total(c * d * alpha**2 * beta * (beta - 1) * lam * w_2 * A_1 * B_1 * C_1 / D)
        + 8 * total(c * (c - 1) * d**2 * alpha**2 * beta**2 * lam * w_1**2 * A_1**2 * B_2 * C_1 / D)
        - 8 * total(c * d * (d - 1) * alpha**2 * beta**2 * lam * w_1**2 * A_2 * B_1 * C_1 / D)
        - 8 * total(c**2 * d**2 * alpha**2 * beta**2 * lam * (lam - 1) * w_1**2 * A_1**2 * B_1**2 * C_2 / D)
        + 8 * total(c**2 * d**2 * alpha**2 * beta**2 * lam**2 * w_1**2 * A_1**2 * B_1**2 * C_1**2 / D**2),
    ),
]
