"""Spells a query, which clingo does not read, as the `#show` statements that mean the same."""


def without_queries(program: str) -> str:
    """Each query and each `#show` must have a line of its own."""
    lines = program.splitlines()
    atoms = [line.removesuffix("?") for line in lines if line.endswith("?")]
    if not atoms:
        return program
    others = [line for line in lines if not line.endswith("?") and not line.startswith("#show")]
    return "\n".join([*others, "#show.", *(f"#show {atom} : {atom}." for atom in atoms)]) + "\n"
