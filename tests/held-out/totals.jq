# Reads the whole document, and then groups it.
(map(.price) | add), (group_by(.tags[0]) | length)
