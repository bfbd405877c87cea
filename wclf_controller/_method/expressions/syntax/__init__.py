"""From text to expressions: tokens, the parser, and the allowed functions and symbols."""
