"""Systems written as text. Nothing outside this package imports sympy."""
