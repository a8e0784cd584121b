"""The claims that the Coq proof assistant confirms in full, each with its theorems.

The theorems are in tools/coq/Appendix.v in the source repository. CI compiles them, and a test
keeps this list equal to the table in tools/coq/README.md, so the package itself needs no Coq.
"""

THEOREMS = {
    "normal-cdf": ("normal_distribution",),
    "gaussian-interval": ("shortest_credible",),
    "gaussian-conditional-cdf": ("conditional_error",),
    "gaussian-conditional-coverage": ("first_theorem_exact",),
    "gaussian-conditional-shortest": ("first_theorem_shortest",),
    "gaussian-ends-rise": ("ends_rise",),
    "gaussian-coverage": ("ends_unique", "coverage_formula"),
    "gaussian-coverage-bound": ("zero_signal", "second_theorem"),
    "gaussian-conservative-limit": ("modified_limit",),
    "gaussian-conservative-coverage": ("third_theorem", "third_theorem_at_zero"),
    "poisson-credible-level": ("poisson_credible_level",),
    "poisson-incomplete-gamma": ("incomplete_gamma",),
    "poisson-conditional-cdf": ("poisson_conditional_cdf",),
    "poisson-conditional-uniform": ("poisson_nearly_uniform",),
    "poisson-conditional-pivot": ("poisson_pivot",),
    "poisson-conditional-coverage": ("poisson_conditional_coverage",),
}

#: What Coq proves beyond any claim, under the claim that comes nearest: the result, its theorems.
FURTHER = {
    "poisson-level-set": (
        "the Poisson interval of Eqs. 10 and 11 exists, is unique and is shortest",
        ("poisson_interval_exists", "poisson_interval_unique", "poisson_interval_shortest"),
    ),
}
