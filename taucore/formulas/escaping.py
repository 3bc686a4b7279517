"""A user's text as mere text in LaTeX and in Mathematica."""


def latex_text(text: str) -> str:
    """Typewriter text in which nothing is a command."""

    def character(c: str) -> str:
        if not " " <= c <= "~":
            return f"<U+{ord(c):04X}>"
        return c if c.isalnum() or c in " .,:()[]=/*+-" else rf"\symbol{{{ord(c)}}}"

    return r"\texttt{" + "".join(map(character, text)) + "}"


def mathematica_string(text: str) -> str:
    """A string literal."""
    escaped = (
        c if " " <= c <= "~" and c not in '\\"' else "\\" + c if c in '\\"' else rf"\|{ord(c):06x}" for c in text
    )
    return '"' + "".join(escaped) + '"'
