"""The claims, a module for each part of the paper.

A claim's formulas are arguments of `@claim`, apart from its steps, so that a test can put a
slightly wrong formula through the same steps. An id is permanent once released.

A claim uses the checker's existing rules. An inference that they cannot check is entered with
`fact`, so that it is counted as trusted, and never only in the text of a step or a case.
"""
