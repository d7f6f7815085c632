"""What the page and the command both say."""

BASES = {
    "one source": "One source puts them there.",
    "same hour": "Each is there within an hour of another. They may not have met.",
    "same day": "Separate sources put them there that day. They may not have met.",
}
NOBODY = (
    "No source puts two people in the same place at the same time here. "
    "That takes sentences, or rows, with a person, a place and a date."
)
