"""A regular expression for every spelling within some edits of a word.

Lucene's own fuzzy search keeps the 50 nearest spellings and drops the rest. It has no such limit
for an expression.
"""


def within_edits(word: str, edits: int) -> str:
    """An edit adds, drops or changes a letter, or swaps two neighbours.

    The edits are shared out between the word's halves. Listing each choice of places instead gives
    an expression that Lucene refuses as too complex.
    """
    if not edits:
        return word
    if not word:
        return ".?" * edits
    if len(word) == 1:
        choices = [".?" * edits, *("." * n + word + "." * (edits - n) for n in range(edits + 1))]
    else:
        left, right = word[: len(word) // 2], word[len(word) // 2 :]
        choices = [within_edits(left, n) + within_edits(right, edits - n) for n in range(edits + 1)]
        choices += [
            within_edits(left[:-1], n) + right[0] + left[-1] + within_edits(right[1:], rest)
            for n, rest in enumerate(reversed(range(edits)))
        ]
    return f"({'|'.join(choices)})"
